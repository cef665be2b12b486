using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The orthant scaled like any barrier cone, by μF''(z) = diag(μ/z²), which keeps its rows sparse.</summary>
internal sealed class BarrierOrthant(int dimension) : Cone(dimension, least: 0)
{
    internal override bool IsSeparable => true;

    internal override ConeBlock CreateBlock(ConeContext context) => new Block(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => new NonnegativeCone(Dimension).Violation(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    private sealed class Block(int dimension) : OrthantBlock(dimension)
    {
        private readonly double[] inverse = new double[dimension];

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
        {
            TensorPrimitives.Divide(1.0, z, inverse);
            Vectors.Multiply(inverse, inverse, Scaling);
            Vectors.Scale(mu, Scaling, Scaling);
            return Adopt(s, z);
        }

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            Vectors.AddScaled(-target, inverse, s, r);
    }
}
