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

    internal override Cone ByBarrier() => new BarrierOrthant(Dimension);

    internal override double Violation(ReadOnlySpan<double> s) => Math.Max(0, -Least(s));

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    /// <summary>NaN if there is one.</summary>
    private static double Least(ReadOnlySpan<double> v) => v.IsEmpty ? double.PositiveInfinity : TensorPrimitives.Min(v);

    /// <summary>F(z) = -Σ log zᵢ, with H = diag(s/z).</summary>
    private sealed class Block(int dimension) : DiagonalBlock(dimension, dimension)
    {
        private readonly double[] ratio = new double[dimension];
        private readonly double[] inverseS = new double[dimension], inverseZ = new double[dimension];
        private bool isInside;

        public override void Centre(Span<double> s, Span<double> z)
        {
            s.Fill(1);
            z.Fill(1);
        }

        public override bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu)
        {
            isInside = true;
            Passes.Run(s.Length, new Updating(this, s, z));
            return isInside;
        }

        public override void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r) =>
            Vectors.AddScaled(-target, inverseZ, s, r);

        public override void AddCorrection(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            double weight, Span<double> r) => Passes.Run(r.Length, new Correcting(ds, dz, weight, inverseZ, r));

        public override void AddCentrality(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            CentralityBand band, Span<double> r) => Passes.Run(r.Length, new Centring(s, z, ds, dz, band, inverseZ, r));

        public override double Margin(ReadOnlySpan<double> v) => Least(v);

        public override double MaxStep(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit) =>
            -1 / Math.Min(-1 / limit, Math.Min(LeastProduct(ds, inverseS), LeastProduct(dz, inverseZ)));

        public override void Diagonal(Span<double> d) => Vectors.Copy(ratio, d);

        public override void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds) =>
            Vectors.NegatedMultiplyAdd(ratio, dz, r, ds);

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

        private readonly ref struct Updating(Block block, ReadOnlySpan<double> s, ReadOnlySpan<double> z) : IPass
        {
            private readonly ReadOnlySpan<double> s = s, z = z;

            public void Run(int from, int to)
            {
                (double[] ratio, double[] inverseS, double[] inverseZ) = (block.ratio, block.inverseS, block.inverseZ);
                Vector<double> least = Vector<double>.One;
                int i = from;
                for (; i <= to - Vector<double>.Count; i += Vector<double>.Count)
                {
                    Vector<double> slack = new(s[i..]), dual = new(z[i..]), toDual = Vector<double>.One / dual;
                    (Vector<double>.One / slack).CopyTo(inverseS, i);
                    toDual.CopyTo(inverseZ, i);
                    (slack * toDual).CopyTo(ratio, i);
                    least = Vector.MinNative(least, Vector.MinNative(slack, dual));
                }

                bool inside = Vector.GreaterThanAll(least, Vector<double>.Zero);
                for (; i < to; i++)
                {
                    (inverseS[i], inverseZ[i]) = (1 / s[i], 1 / z[i]);
                    ratio[i] = s[i] * inverseZ[i];
                    inside &= s[i] > 0 && z[i] > 0;
                }

                if (!inside)
                {
                    block.isInside = false;
                }
            }
        }

        private readonly ref struct Correcting(
            ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double weight, double[] inverseZ, Span<double> r) : IPass
        {
            private readonly ReadOnlySpan<double> ds = ds, dz = dz;
            private readonly Span<double> r = r;

            public void Run(int from, int to)
            {
                int i = from;
                for (; i <= to - Vector<double>.Count; i += Vector<double>.Count)
                {
                    Vector<double> product = weight * new Vector<double>(ds[i..]) * new Vector<double>(dz[i..]);
                    (new Vector<double>(r[i..]) + (product * new Vector<double>(inverseZ, i))).CopyTo(r[i..]);
                }

                for (; i < to; i++)
                {
                    r[i] += weight * ds[i] * dz[i] * inverseZ[i];
                }
            }
        }

        private readonly ref struct Centring(
            ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
            CentralityBand band, double[] inverseZ, Span<double> r) : IPass
        {
            private readonly ReadOnlySpan<double> s = s, z = z, ds = ds, dz = dz;
            private readonly Span<double> r = r;

            public void Run(int from, int to)
            {
                int i = from;
                for (; i <= to - Vector<double>.Count; i += Vector<double>.Count)
                {
                    Vector<double> slack = new Vector<double>(s[i..]) + (band.Step * new Vector<double>(ds[i..]));
                    Vector<double> dual = new Vector<double>(z[i..]) + (band.Step * new Vector<double>(dz[i..]));
                    Vector<double> change = band.Shortfall(slack * dual) * new Vector<double>(inverseZ, i);
                    (new Vector<double>(r[i..]) - change).CopyTo(r[i..]);
                }

                for (; i < to; i++)
                {
                    r[i] -= band.Shortfall((s[i] + (band.Step * ds[i])) * (z[i] + (band.Step * dz[i]))) * inverseZ[i];
                }
            }
        }
    }
}
