using Dikin.Dense;
using Dikin.Sampling;
using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>
/// Goemans and Williamson's rounding by random hyperplanes, and then local search by flipping one sign at a time.
/// </summary>
internal sealed class SignSearch(SparseMatrix a, RouteRun run)
{
    private const int Hyperplanes = 64, AnnealingSweeps = 2000;

    /// <summary>fields[i] = Σⱼ Aᵢⱼxⱼ over j ≠ i, so that flipping xᵢ gains -4xᵢ·fields[i].</summary>
    private readonly double[] signs = new double[a.Rows], fields = new double[a.Rows], best = new double[a.Rows];
    private readonly double noise = 1e-12 * Vectors.MaxAbs(a.Entries);
    private RandomStream random = new RandomStream((ulong)run.Settings.Solver.Seed).Fork(2);
    private double bestValue = double.NegativeInfinity;

    public (int[] Signs, double Value) Round(UnitVectors vectors)
    {
        var normal = new double[vectors.Rank];
        for (int trial = 0; trial == 0 || (trial < Hyperplanes && !run.Budget.ShouldStop()); trial++)
        {
            foreach (ref double entry in normal.AsSpan())
            {
                entry = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
            }

            for (int i = 0; i < signs.Length; i++)
            {
                signs[i] = Vectors.Dot(normal, vectors[i]) > 0 ? 1 : -1;
            }

            MeasureFields();
            Climb();
        }

        best.CopyTo(signs, 0);
        MeasureFields();
        Anneal();
        Climb();
        return (Array.ConvertAll(best, sign => (int)sign), best.Select((sign, i) => sign * a.ColumnDot(i, best)).Sum());
    }

    /// <summary>Flips while that gains, and keeps the result if it is the best.</summary>
    private void Climb()
    {
        for (bool moved = true; moved;)
        {
            moved = false;
            for (int i = 0; i < signs.Length; i++)
            {
                if (signs[i] * fields[i] < -noise)
                {
                    Flip(i);
                    moved = true;
                }
            }
        }

        KeepIfBest();
    }

    private void KeepIfBest()
    {
        double value = Vectors.Dot(signs, fields);
        if (value > bestValue)
        {
            bestValue = value;
            signs.CopyTo(best, 0);
        }
    }

    /// <summary>
    /// Accepts losses too, ever more rarely. The temperature starts at half the field that random signs would give.
    /// </summary>
    private void Anneal()
    {
        const double Hot = 0.5, Cold = 0.05, Hopeless = 12;
        double squares = Vectors.Dot(a.Entries, a.Entries) - Enumerable.Range(0, a.Rows).Sum(i => a[i, i] * a[i, i]);
        double spread = Math.Sqrt(squares / a.Rows);
        for (int sweep = 0; sweep < AnnealingSweeps && !run.Budget.ShouldStop(); sweep++)
        {
            double temperature = spread * (Hot + ((Cold - Hot) * sweep / AnnealingSweeps));
            for (int i = 0; i < signs.Length; i++)
            {
                double loss = signs[i] * fields[i] / temperature;
                if (loss <= 0 || (loss < Hopeless && random.NextDouble() < Math.Exp(-loss)))
                {
                    Flip(i);
                }
            }

            KeepIfBest();
        }
    }

    private void MeasureFields()
    {
        for (int i = 0; i < signs.Length; i++)
        {
            fields[i] = a.ColumnDot(i, signs) - (a[i, i] * signs[i]);
        }
    }

    private void Flip(int i)
    {
        double change = 2 * (signs[i] = -signs[i]), own = fields[i];
        for (int p = a.Starts[i]; p < a.Starts[i + 1]; p++)
        {
            fields[a.Indices[p]] += change * a.Entries[p];
        }

        fields[i] = own;
    }
}
