using System.Numerics;
using System.Runtime.InteropServices;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>
/// Solves the relaxation on short vectors, as Burer and Monteiro proposed: each sweep turns every vector to, and a little past,
/// its best direction given the others. The rank grows if the sweeps stall before the bound is met.
/// </summary>
internal sealed class LowRankAscent(SparseMatrix a, RelaxationBounds bounds, RouteRun run)
{
    /// <summary>Ranks are multiples of this, and so of every SIMD width.</summary>
    private const int Block = 8, FirstRank = 24;

    private readonly double unit = Dense.Vectors.MaxAbs(a.Entries);
    private RandomStream random = new RandomStream((ulong)run.Settings.Solver.Seed).Fork(1);
    private UnitVectors vectors = new(0, a.Rows);
    private double[] pull = [];

    public (Status Status, int Sweeps) Solve()
    {
        // Some optimum has a rank r with r(r + 1)/2 ≤ n.
        int fullRank = Block * (1 + ((int)Math.Sqrt(2.0 * a.Rows) / Block));
        Widen(Math.Min(FirstRank, fullRank));
        double value = double.NegativeInfinity;
        for (int sweeps = 0; ;)
        {
            // Slow modes, as on a large grid, need ever more over-relaxation.
            double overshoot = 1 - (10 / (sweeps + 30.0));
            long due = Math.Min(run.Settings.MaxSteps, sweeps + 50L + (sweeps / 2));
            for (; sweeps < due && !run.Budget.ShouldStop(); sweeps++)
            {
                Sweep(overshoot);
            }

            double[] y = bounds.OfferVectors(vectors);
            double gain = y.Sum() - value;
            value = y.Sum();
            Tighten(y);
            run.Report(bounds.Bracket, sweeps);
            bool stalled = gain <= 1e-4 * (bounds.Bracket.Bound - value);
            bool stuck = vectors.Rank == fullRank && gain <= 1e-15 * Math.Abs(value);
            Status? stop =
                bounds.Bracket.Gap <= run.Gap ? Status.Optimal
                : sweeps >= run.Settings.MaxSteps ? Status.IterationLimit
                : run.Budget.Exhausted ?? (stuck ? Status.NumericalTrouble : null);
            if (stop is Status status)
            {
                return (status, sweeps);
            }

            if (stalled && vectors.Rank < fullRank)
            {
                Widen(Math.Min(2 * vectors.Rank, fullRank));
            }
        }
    }

    /// <summary>Cuts the gap, by large factors and then by small ones, for as long as a Cholesky factor confirms it.</summary>
    private void Tighten(double[] y)
    {
        double value = y.Sum(), goal = 0.9 * run.Gap * Math.Max(unit, Math.Abs(value)), cut = 1.0 / 27;
        while (bounds.Bracket.Gap > run.Gap && cut < 0.5 && run.Budget.Exhausted != Status.Cancelled)
        {
            double shift = Math.Max(goal, cut * (bounds.Bracket.Bound - value)) / y.Length;
            cut = bounds.TryDiagonal(y, shift) ? (run.Budget.ShouldStop() ? 1 : cut) : 9 * cut;
        }
    }

    private void Widen(int rank)
    {
        var wider = new UnitVectors(rank, a.Rows);
        for (int i = 0; i < a.Rows; i++)
        {
            vectors[i].CopyTo(wider[i]);
            foreach (ref double entry in wider[i][vectors.Rank..])
            {
                entry = 0.01 * (random.NextDouble() - 0.5);
            }
        }

        wider.Normalize();
        vectors = wider;
        pull = new double[rank];
    }

    private void Sweep(double overshoot)
    {
        Span<Vector<double>> all = MemoryMarshal.Cast<double, Vector<double>>(vectors.Data.AsSpan());
        Span<Vector<double>> sum = MemoryMarshal.Cast<double, Vector<double>>(pull.AsSpan());
        int[] starts = a.Starts, indices = a.Indices;
        double[] entries = a.Entries;
        double scale = 1 / unit;
        for (int i = 0; i < a.Rows; i++)
        {
            sum.Clear();
            for (int p = starts[i]; p < starts[i + 1]; p++)
            {
                var weight = new Vector<double>(indices[p] == i ? 0 : scale * entries[p]);
                Span<Vector<double>> other = all.Slice(indices[p] * sum.Length, sum.Length);
                for (int k = 0; k < sum.Length; k++)
                {
                    sum[k] = Vector.MultiplyAddEstimate(weight, other[k], sum[k]);
                }
            }

            Span<Vector<double>> own = all.Slice(i * sum.Length, sum.Length);
            Vector<double> squares = default, products = default, lengths = default;
            for (int k = 0; k < sum.Length; k++)
            {
                squares += sum[k] * sum[k];
                products += sum[k] * own[k];
                lengths += own[k] * own[k];
            }

            // v becomes (1 + ω)g - ωv for the unit pull g, scaled to length 1.
            double norm = Math.Sqrt(Vector.Sum(squares)), along = Vector.Sum(products) / norm;
            double shrink = 1 / Math.Sqrt(
                ((1 + overshoot) * (1 + overshoot - (2 * overshoot * along))) + (overshoot * overshoot * Vector.Sum(lengths)));
            double ofPull = shrink * (1 + overshoot) / norm, ofOwn = shrink * overshoot;
            for (int k = 0; k < sum.Length && norm > 0; k++)
            {
                own[k] = (ofPull * sum[k]) - (ofOwn * own[k]);
            }
        }
    }
}
