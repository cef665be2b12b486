using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>Bounds how far below a stationary point the true optimum can be, for a matrix convex only up to rounding.</summary>
internal static class RoundingBound
{
    /// <summary>An equality may take any weight. This one outweighs a deficit, and leaves the factorization its digits.</summary>
    private const double EqualityWeight = 1e3;

    /// <summary>A longer row would make the matrix too dense, and is left out, which only weakens the bound.</summary>
    private const int LongestRow = 2000;

    /// <summary>The largest deficit of the objective's matrix and of those behind the cones.</summary>
    public static double Deficit(Problem problem)
    {
        double deficit = problem.P.Deficit;
        foreach (Cone cone in problem.ConeArray)
        {
            deficit = Math.Max(deficit, cone.Repair?.Deficit ?? 0);
        }

        return deficit;
    }

    /// <summary>The bound for an optimum, or with an empty x for the contradiction in a certificate.</summary>
    public static double Of(Problem problem, ReadOnlySpan<double> x, ReadOnlySpan<double> z)
    {
        var ranges = new Ranges(problem);
        return OfConstraints(problem, ranges, z) + (problem.P.Deficit > 0 && !x.IsEmpty ? OfObjective(problem, ranges, x, z) : 0);
    }

    /// <summary>A repair tightens a row by at most its squares' largest sum, which is worth the row's multiplier.</summary>
    private static double OfConstraints(Problem problem, Ranges ranges, ReadOnlySpan<double> z)
    {
        double bound = 0;
        for (int k = 0, first = 0; k < problem.ConeArray.Length; first += problem.ConeArray[k++].Dimension)
        {
            foreach (int row in problem.ConeArray[k].Repair?.Rows ?? [])
            {
                double most = Math.Max(ranges.LargestSlack(first + row, 1), ranges.LargestSlack(first + row, -1));
                bound += z[first] > 0 ? z[first] * most * most / problem.RightSide[first + 1] : 0;
            }
        }

        return bound;
    }

    /// <summary>
    /// A step d gains at least Σ zᵢtᵢ + ½dᵀPd, where the slack tᵢ lies in [0, Rᵢ], so zᵢtᵢ ≥ (zᵢ/Rᵢ)(aᵢᵀd)². The rows that hold
    /// thus add curvature to P. What deficit is left can gain no more than the variables' reach allows.
    /// </summary>
    private static double OfObjective(Problem problem, Ranges ranges, ReadOnlySpan<double> x, ReadOnlySpan<double> z)
    {
        (SparseMatrix p, SparseMatrix byRow) = (problem.P, ranges.ByRow);
        var entries = new TripletList(p.Entries.Length);
        double reach = 0;
        for (int j = 0, at = 0; j < p.Columns; j++)
        {
            reach += p[j, j] > 0 ? p[j, j] * Math.Pow(ranges.Reach(j, x[j]), 2) : 0;
            for (; at < p.Starts[j + 1]; at++)
            {
                entries.Add(p.Indices[at], j, p.Entries[at]);
            }
        }

        int i = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            for (int end = i + cone.Dimension; i < end; i++)
            {
                (int from, int to) = (byRow.Starts[i], byRow.Starts[i + 1]);
                double length = 0;
                for (int at = from; at < to; at++)
                {
                    double diagonal = p[byRow.Indices[at], byRow.Indices[at]];
                    length += diagonal > 0 ? byRow.Entries[at] * byRow.Entries[at] / diagonal : 0;
                }

                double weight = !cone.IsSeparable || length == 0 || to - from > LongestRow ? 0
                    : Math.Min(EqualityWeight / length, cone.IsEquality ? double.MaxValue : 2 * z[i] / ranges.LargestSlack(i, 1));
                for (int at = from; at < to && weight > 0; at++)
                {
                    for (int other = from; other < to; other++)
                    {
                        entries.Add(byRow.Indices[at], byRow.Indices[other], weight * byRow.Entries[at] * byRow.Entries[other]);
                    }
                }
            }
        }

        SparseMatrix curved = entries.ToMatrix(p.Rows, p.Columns);
        double deficit = Math.Min(p.Deficit, new Convexity(curved).Deficit(curved, units: p));
        return deficit > 0 ? deficit * reach / 2 : 0;
    }
}
