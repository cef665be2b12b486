using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The orthant scaled like any barrier cone, by μF''(z) = diag(μ/z²), which keeps its rows sparse.</summary>
internal sealed class BarrierOrthant(int dimension) : Cone(dimension, least: 0)
{
    internal override bool IsSeparable => true;

    internal override ConeBlock CreateBlock(ConeContext context) => new Block(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => s.IsEmpty ? 0 : Math.Max(0, -TensorPrimitives.Min(s));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    private sealed class Block(int dimension) : DiagonalBlock(dimension, dimension)
    {
        private readonly double[] inverse = new double[dimension], diagonal = new double[dimension];
        private double mu;

        public override bool HasPrimalDualScaling => false;

        public override void Centre(Span<double> s, Span<double> z)
        {
            s.Fill(1);
            z.Fill(1);
        }

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
        {
            this.mu = mu;
            TensorPrimitives.Divide(1.0, z, inverse);
            Vectors.Multiply(inverse, inverse, diagonal);
            Vectors.Scale(mu, diagonal, diagonal);
            return z.IsEmpty || TensorPrimitives.Min(z) > 0;
        }

        public override void ScaledDual(ReadOnlySpan<double> s, Span<double> result) => Vectors.Scale(mu, inverse, result);

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            Vectors.AddScaled(-target, inverse, s, r);

        public override double MaxStep(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
        {
            for (int i = 0; i < s.Length; i++)
            {
                limit = -1 / Math.Min(-1 / limit, Math.Min(ds[i] / s[i], dz[i] / z[i]));
            }

            return limit;
        }

        public override void Diagonal(Span<double> d) => diagonal.CopyTo(d);

        public override void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds)
        {
            TensorPrimitives.MultiplyAddEstimate(diagonal, dz, r, ds);
            TensorPrimitives.Negate(ds, ds);
        }
    }
}
