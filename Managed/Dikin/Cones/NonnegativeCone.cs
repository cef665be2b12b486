using System.Numerics;
using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The cone s ≥ 0: its rows are inequalities Ax ≤ b.</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class NonnegativeCone(int dimension) : Cone(dimension, least: 0)
{
    internal override bool IsSeparable => true;

    internal override Cone Dual => this;

    internal override ConeBlock CreateBlock(ConeContext context) => new Block(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => Math.Max(0, -Least(s));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    private static double Least(ReadOnlySpan<double> v) => v.IsEmpty ? double.PositiveInfinity : TensorPrimitives.Min(v);

    /// <summary>F(z) = -Σ log zᵢ, with H = diag(s/z).</summary>
    private sealed class Block(int dimension) : DiagonalBlock(dimension, dimension)
    {
        private readonly double[] ratio = new double[dimension], inverseS = new double[dimension], inverseZ = new double[dimension];

        public override void Centre(Span<double> s, Span<double> z)
        {
            s.Fill(1);
            z.Fill(1);
        }

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
        {
            TensorPrimitives.Divide(1.0, s, inverseS);
            TensorPrimitives.Divide(1.0, z, inverseZ);
            Vectors.Multiply(s, inverseZ, ratio);
            return Least(s) > 0 && Least(z) > 0;
        }

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            Vectors.AddScaled(-target, inverseZ, s, r);

        public override void AddCorrection(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double weight, Span<double> r)
        {
            for (int i = 0; i < r.Length; i++)
            {
                r[i] += weight * ds[i] * dz[i] * inverseZ[i];
            }
        }

        public override void AddCentrality(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, CentralityBand band, Span<double> r)
        {
            for (int i = 0; i < r.Length; i++)
            {
                r[i] -= band.Shortfall((s[i] + (band.Step * ds[i])) * (z[i] + (band.Step * dz[i]))) * inverseZ[i];
            }
        }

        public override double Margin(ReadOnlySpan<double> v) => Least(v);

        public override double MaxStep(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit) =>
            -1 / Math.Min(-1 / limit, Math.Min(LeastProduct(ds, inverseS), LeastProduct(dz, inverseZ)));

        public override void Diagonal(Span<double> d) => ratio.CopyTo(d);

        public override void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds)
        {
            TensorPrimitives.MultiplyAddEstimate(ratio, dz, r, ds);
            TensorPrimitives.Negate(ds, ds);
        }

        private static double LeastProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
        {
            Vector<double> lanes = Vector<double>.Zero;
            int i = 0;
            for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                lanes = Vector.MinNative(lanes, new Vector<double>(x[i..]) * new Vector<double>(y[i..]));
            }

            double least = 0;
            for (int lane = 0; lane < Vector<double>.Count; lane++)
            {
                least = double.MinNative(least, lanes[lane]);
            }

            for (; i < x.Length; i++)
            {
                least = double.MinNative(least, x[i] * y[i]);
            }

            return least;
        }
    }
}
