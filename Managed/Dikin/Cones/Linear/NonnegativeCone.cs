using System.Numerics;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The cone s ≥ 0: its rows are inequalities Ax ≤ b.</summary>
/// <param name="dimension">The number of rows.</param>
public sealed class NonnegativeCone(int dimension) : Cone(dimension, least: 0)
{
    internal override bool IsSeparable => true;

    internal override Cone Dual => this;

    internal override ConeBlock CreateBlock(ConeContext context) => new Block(Dimension);

    internal override Cone ByBarrier() => new BarrierOrthant(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => Math.Max(0, -Least(s));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    private static double Least(ReadOnlySpan<double> v)
    {
        double least = double.PositiveInfinity;
        foreach (double entry in v)
        {
            least = entry < least || double.IsNaN(entry) ? entry : least;
        }

        return least;
    }

    /// <summary>F(z) = -Σ log zᵢ, with H = diag(s/z).</summary>
    private sealed class Block(int dimension) : DiagonalBlock(dimension, dimension)
    {
        private readonly double[] ratio = new double[dimension];
        private readonly double[] inverseS = new double[dimension], inverseZ = new double[dimension];

        public override void Centre(Span<double> s, Span<double> z)
        {
            s.Fill(1);
            z.Fill(1);
        }

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
        {
            Vector<double> least = Vector<double>.One;
            int i = 0;
            for (; i <= s.Length - Vector<double>.Count; i += Vector<double>.Count)
            {
                Vector<double> slack = new(s[i..]), dual = new(z[i..]), toDual = Vector<double>.One / dual;
                (Vector<double>.One / slack).CopyTo(inverseS, i);
                toDual.CopyTo(inverseZ, i);
                (slack * toDual).CopyTo(ratio, i);
                least = Vector.MinNative(least, Vector.MinNative(slack, dual));
            }

            bool inside = Vector.GreaterThanAll(least, Vector<double>.Zero);
            for (; i < s.Length; i++)
            {
                (inverseS[i], inverseZ[i]) = (1 / s[i], 1 / z[i]);
                ratio[i] = s[i] * inverseZ[i];
                inside &= s[i] > 0 && z[i] > 0;
            }

            return inside;
        }

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            Vectors.AddScaled(-target, inverseZ, s, r);

        public override void AddCorrection(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            double weight, Span<double> r)
        {
            for (int i = 0; i < r.Length; i++)
            {
                r[i] += weight * ds[i] * dz[i] * inverseZ[i];
            }
        }

        public override void AddCentrality(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            CentralityBand band, Span<double> r)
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
            Vectors.Multiply(ratio, dz, ds);
            Vectors.AddScaled(1, r, ds);
            Vectors.Scale(-1, ds, ds);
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
