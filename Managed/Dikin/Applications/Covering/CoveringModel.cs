using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>
/// A covering problem with demands of 1 and positive costs: the rows that ask nothing, or are covered for free, are gone.
/// </summary>
internal sealed class CoveringModel
{
    private readonly double[] demands, freeCover;
    private readonly List<int> kept = [];

    public CoveringModel(SparseMatrix matrix, ReadOnlySpan<double> costs, double[] demands)
    {
        if (costs.Length != matrix.Columns || demands.Length != matrix.Rows)
        {
            throw new ArgumentException(
                $"A {matrix.Rows} × {matrix.Columns} matrix needs as many demands and costs, "
                + $"not {demands.Length} and {costs.Length}.");
        }

        RequireNonnegative(matrix.Entries, "matrix entry");
        RequireNonnegative(costs, "cost");
        RequireNonnegative(demands, "demand");
        this.demands = demands;
        freeCover = new double[costs.Length];
        SparseMatrix rows = matrix.Transpose();
        List<int> starts = [0], indices = new(rows.Indices.Length);
        List<double> entries = new(rows.Indices.Length);
        for (int i = 0; i < demands.Length; i++)
        {
            if (demands[i] == 0 || CoverForFree(rows, i, costs))
            {
                continue;
            }

            for (int p = rows.Starts[i]; p < rows.Starts[i + 1]; p++)
            {
                if (rows.Entries[p] > 0)
                {
                    indices.Add(rows.Indices[p]);
                    entries.Add(rows.Entries[p] / demands[i]);
                }
            }

            UncoveredRow = UncoveredRow < 0 && indices.Count == starts[^1] ? i : UncoveredRow;
            starts.Add(indices.Count);
            kept.Add(i);
        }

        ByRow = new SparseMatrix(costs.Length, kept.Count, [.. starts], [.. indices], [.. entries]);
        Matrix = ByRow.Transpose();

        // A free column is empty now, so any cost serves.
        Costs = Array.ConvertAll(costs.ToArray(), cost => cost > 0 ? cost : 1);
    }

    public SparseMatrix Matrix { get; }

    /// <summary>The transpose of <see cref="Matrix"/>.</summary>
    public SparseMatrix ByRow { get; }

    public double[] Costs { get; }

    /// <summary>A row of the original problem that has a demand and no entry, or -1.</summary>
    public int UncoveredRow { get; } = -1;

    public double[] RestoreCover(double[] x) => [.. x.Zip(freeCover, Math.Max)];

    public double[] RestorePrices(double[] prices)
    {
        var restored = new double[demands.Length];
        for (int k = 0; k < kept.Count; k++)
        {
            restored[kept[k]] = prices[k] / demands[kept[k]];
        }

        return restored;
    }

    public double[] Infeasibility()
    {
        var ray = new double[demands.Length];
        ray[UncoveredRow] = 1;
        return ray;
    }

    private static void RequireNonnegative(ReadOnlySpan<double> values, string what)
    {
        foreach (double value in values)
        {
            if (!(value >= 0 && double.IsFinite(value)))
            {
                throw new ArgumentException($"A {what} is {value}; covering needs finite numbers that are not negative.");
            }
        }
    }

    private bool CoverForFree(SparseMatrix rows, int row, ReadOnlySpan<double> costs)
    {
        for (int p = rows.Starts[row]; p < rows.Starts[row + 1]; p++)
        {
            int j = rows.Indices[p];
            if (costs[j] == 0 && rows.Entries[p] > 0)
            {
                freeCover[j] = Math.Max(freeCover[j], demands[row] / rows.Entries[p]);
                return true;
            }
        }

        return false;
    }
}
