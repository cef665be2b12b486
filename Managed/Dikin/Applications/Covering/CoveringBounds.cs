using System.Numerics.Tensors;
using Dikin.Dense;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>Makes any guess at a cover or at prices feasible, improves it greedily, and keeps the best of each.</summary>
internal sealed class CoveringBounds
{
    private readonly SparseMatrix a, byRow;
    private readonly double[] costs, x, prices, coverage, loads, keys;
    private readonly int[] order;
    private double cost = double.PositiveInfinity, worth = -1;

    public CoveringBounds(CoveringModel model)
    {
        (a, byRow, costs) = (model.Matrix, model.ByRow, model.Costs);
        (Cover, x, loads, keys) = (new double[a.Columns], new double[a.Columns], new double[a.Columns], new double[a.Columns]);
        (Prices, prices, coverage) = (new double[a.Rows], new double[a.Rows], new double[a.Rows]);
        order = new int[a.Columns];
        OfferPrices(Prices);
        OfferCover(Cover);
    }

    public double[] Cover { get; }

    public double[] Prices { get; }

    public Bracket Bracket => Bracket.Relative(cost, worth);

    public void OfferCover(ReadOnlySpan<double> guess, double scale = 1)
    {
        Clean(guess, scale, x);
        MeasureCoverage();
        for (int i = 0; i < a.Rows; i++)
        {
            if (coverage[i] < 1)
            {
                int p = Cheapest(i);
                Move(byRow.Indices[p], (1 - coverage[i]) / byRow.Entries[p]);
            }
        }

        // A barrier leaves a little in every column, so give back what is spare, from the least used columns first.
        for (int j = 0; j < a.Columns; j++)
        {
            order[j] = j;
            keys[j] = x[j] * costs[j];
        }

        Array.Sort(keys, order);
        foreach (int j in order)
        {
            double spare = x[j];
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                spare = Math.Min(spare, (coverage[a.Indices[p]] - 1) / a.Entries[p]);
            }

            Move(j, -Math.Max(0, spare));
        }

        MeasureCoverage();
        Vectors.Scale(a.Rows == 0 ? 0 : 1 / TensorPrimitives.Min<double>(coverage), x, x);
        if (Vectors.Dot(costs, x) is double total && total < cost)
        {
            cost = total;
            x.CopyTo(Cover, 0);
        }
    }

    public void OfferPrices(ReadOnlySpan<double> guess, double scale = 1)
    {
        Clean(guess, scale, prices);
        MeasureLoads();
        for (int i = 0; i < a.Rows; i++)
        {
            double excess = 1;
            for (int p = byRow.Starts[i]; p < byRow.Starts[i + 1]; p++)
            {
                excess = Math.Max(excess, loads[byRow.Indices[p]] / costs[byRow.Indices[p]]);
            }

            prices[i] /= excess;
        }

        MeasureLoads();
        for (int i = 0; i < a.Rows; i++)
        {
            double room = double.PositiveInfinity;
            for (int p = byRow.Starts[i]; p < byRow.Starts[i + 1]; p++)
            {
                room = Math.Min(room, Math.Max(0, costs[byRow.Indices[p]] - loads[byRow.Indices[p]]) / byRow.Entries[p]);
            }

            prices[i] += room;
            for (int p = byRow.Starts[i]; p < byRow.Starts[i + 1]; p++)
            {
                loads[byRow.Indices[p]] += room * byRow.Entries[p];
            }
        }

        MeasureLoads();
        TensorPrimitives.Divide(loads, costs, loads);
        Vectors.Scale(1 / Math.Max(1, Vectors.MaxAbs(loads)), prices, prices);
        if (TensorPrimitives.Sum<double>(prices) is double total && total > worth)
        {
            worth = total;
            prices.CopyTo(Prices, 0);
        }
    }

    private static void Clean(ReadOnlySpan<double> guess, double scale, Span<double> target)
    {
        for (int k = 0; k < target.Length; k++)
        {
            double value = scale * guess[k];
            target[k] = value > 0 && double.IsFinite(value) ? value : 0;
        }
    }

    /// <summary>The entry of a row whose column covers it at the least cost.</summary>
    private int Cheapest(int row)
    {
        int best = byRow.Starts[row];
        for (int p = best + 1; p < byRow.Starts[row + 1]; p++)
        {
            best = costs[byRow.Indices[p]] * byRow.Entries[best] < costs[byRow.Indices[best]] * byRow.Entries[p] ? p : best;
        }

        return best;
    }

    private void Move(int column, double amount)
    {
        x[column] += amount;
        for (int p = a.Starts[column]; p < a.Starts[column + 1]; p++)
        {
            coverage[a.Indices[p]] += amount * a.Entries[p];
        }
    }

    private void MeasureCoverage()
    {
        Array.Clear(coverage);
        byRow.TransposeMultiplyAdd(1, x, coverage);
    }

    private void MeasureLoads()
    {
        Array.Clear(loads);
        a.TransposeMultiplyAdd(1, prices, loads);
    }
}
