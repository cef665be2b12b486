using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The orthant for the primal barrier method, whose Newton step is ds + (s²/μ)(z + dz - μ/s) = 0 whatever z is.
/// </summary>
internal sealed class PrimalOrthant(int dimension) : Cone(dimension, least: 0)
{
    internal override bool IsSeparable => true;

    internal override ConeBlock CreateBlock(ConeContext context) => new Block(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => new NonnegativeCone(Dimension).Violation(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    /// <summary>An update sets the primal-dual scaling s/z, which stands until <see cref="ScaleByBarrier"/>.</summary>
    internal sealed class Block(int dimension) : OrthantBlock(dimension)
    {
        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
        {
            TensorPrimitives.Divide(s, z, Scaling);
            return Adopt(s, z);
        }

        /// <summary>H = s²/μ.</summary>
        public void ScaleByBarrier(ReadOnlySpan<double> s, double mu)
        {
            Vectors.Multiply(s, s, Scaling);
            Vectors.Scale(1 / mu, Scaling, Scaling);
        }

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r)
        {
            for (int i = 0; i < r.Length; i++)
            {
                r[i] = Scaling[i] * (z[i] - (target / s[i]));
            }
        }
    }
}
