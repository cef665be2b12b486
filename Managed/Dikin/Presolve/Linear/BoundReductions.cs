using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// The reductions that follow from one row or one column and the variables' bounds. A bound is an inequality with one entry
/// left. Anything that looks infeasible or unbounded stays, for the solver to certify.
/// </summary>
internal sealed class BoundReductions
{
    private const int MostPasses = 30;

    private readonly WorkingProblem work;
    private readonly double[] lower, upper;
    private readonly int[] lowerRow, upperRow;
    private int changes;

    public BoundReductions(WorkingProblem work)
    {
        this.work = work;
        int n = work.Q.Length;
        (lower, upper, lowerRow, upperRow) = (new double[n], new double[n], new int[n], new int[n]);
        Array.Fill(lower, double.NegativeInfinity);
        Array.Fill(upper, double.PositiveInfinity);
        Array.Fill(lowerRow, -1);
        Array.Fill(upperRow, -1);
    }

    /// <summary>Reduces until a pass finds little more.</summary>
    public void Run()
    {
        int pass = 0;
        do
        {
            changes = 0;
            ReduceShortRows();
            for (int i = 0; i < work.Kinds.Length; i++)
            {
                if (work.RowCounts[i] > 1 && work.Kinds[i] is RowKind.Equality or RowKind.Inequality)
                {
                    ReduceByActivity(i);
                }
            }

            for (int j = 0; j < lower.Length; j++)
            {
                if (!work.IsRemoved[j])
                {
                    ReduceColumn(j);
                }
            }
        }
        while (changes > lower.Length / 500 && ++pass < MostPasses);
        ReduceShortRows();
    }

    private void ReduceShortRows()
    {
        for (int i = 0; i < work.Kinds.Length; i++)
        {
            RowKind kind = work.Kinds[i];
            if (work.RowCounts[i] > 1 || kind is RowKind.Dropped or RowKind.Conic)
            {
                continue;
            }

            if (work.RowCounts[i] == 0)
            {
                double violation = kind == RowKind.Equality ? Math.Abs(work.B[i]) : -work.B[i];
                work.Kinds[i] = violation <= 1e3 * WorkingProblem.Rounding * work.BSize[i] ? RowKind.Dropped : kind;
                continue;
            }

            (int j, double a) = work.Row(i).First();
            if (kind == RowKind.Equality)
            {
                work.Kinds[i] = RowKind.Dropped;
                Fix(j, work.B[i] / a, i, i);
            }
            else if (i != lowerRow[j] && i != upperRow[j])
            {
                AddBound(i, j, a);
            }
        }
    }

    private void AddBound(int i, int j, double a)
    {
        ref double bound = ref a > 0 ? ref upper[j] : ref lower[j];
        ref int row = ref a > 0 ? ref upperRow[j] : ref lowerRow[j];
        int looser = i;
        if (row < 0 || a * bound > work.B[i])
        {
            looser = row;
            row = i;
            bound = work.B[i] / a;
        }

        if (looser >= 0)
        {
            work.Kinds[looser] = RowKind.Dropped;
        }
    }

    /// <summary>The extremes of a row over the bounds, leaving one variable out, and the size of their finite terms.</summary>
    private (double Least, double Most, double LeastSize, double MostSize) Activity(int i, int without = -1)
    {
        double least = 0, most = 0, leastSize = work.BSize[i], mostSize = leastSize;
        foreach ((int j, double a) in work.Row(i))
        {
            if (j != without)
            {
                (double low, double high) = a > 0 ? (a * lower[j], a * upper[j]) : (a * upper[j], a * lower[j]);
                least = least + low;
                most = most + high;
                leastSize = leastSize + Math.Abs(low);
                mostSize = mostSize + Math.Abs(high);
                if (double.IsInfinity(least) && double.IsInfinity(most))
                {
                    break;
                }
            }
        }

        return (least, most, double.IsFinite(least) ? leastSize : 0, double.IsFinite(most) ? mostSize : 0);
    }

    private void ReduceByActivity(int i)
    {
        (double least, double most, double leastSize, double mostSize) = Activity(i);
        bool isEquality = work.Kinds[i] == RowKind.Equality;
        double sign = Math.Abs(least - work.B[i]) <= WorkingProblem.Rounding * leastSize ? 1
            : isEquality && Math.Abs(most - work.B[i]) <= WorkingProblem.Rounding * mostSize ? -1 : 0;
        if (sign != 0)
        {
            // The row holds only with every variable at a bound.
            int count = work.RowCounts[i];
            foreach ((int j, double a) in work.Row(i))
            {
                FixAtBound(j, atLower: sign * a > 0);
            }

            work.Undo.Forced(i, count, sign);
        }

        if (sign != 0 || (!isEquality && most <= work.B[i]))
        {
            work.Kinds[i] = RowKind.Dropped;
            changes++;
        }
    }

    private void ReduceColumn(int j)
    {
        if (double.IsFinite(upper[j] - lower[j]) && Math.Abs(upper[j] - lower[j]) <= WorkingProblem.Rounding * Math.Abs(lower[j]))
        {
            Fix(j, lower[j], lowerRow[j], upperRow[j]);
            return;
        }

        (SparseMatrix a, SparseMatrix p) = (work.Original.A, work.Original.P);
        double curvature = 0, cost = work.Q[j];
        for (int at = p.Starts[j]; at < p.Starts[j + 1]; at++)
        {
            curvature = p.Indices[at] == j ? p.Entries[at] : curvature;
            if (p.Indices[at] != j && !work.IsRemoved[p.Indices[at]])
            {
                return;
            }
        }

        int rows = 0;
        int last = -1;
        bool blockedUp = false;
        bool blockedDown = false;
        for (int at = a.Starts[j]; at < a.Starts[j + 1] && !(rows > 1 && blockedUp && blockedDown); at++)
        {
            int i = a.Indices[at];
            if (work.Kinds[i] != RowKind.Dropped && i != lowerRow[j] && i != upperRow[j] && a.Entries[at] != 0)
            {
                rows = rows + 1;
                last = at;
                blockedUp |= work.Kinds[i] != RowKind.Inequality || a.Entries[at] > 0;
                blockedDown |= work.Kinds[i] != RowKind.Inequality || a.Entries[at] < 0;
            }
        }

        if (!blockedDown && lowerRow[j] >= 0 && cost + (curvature * lower[j]) >= 0)
        {
            FixAtBound(j, atLower: true);
        }
        else if (!blockedUp && upperRow[j] >= 0 && cost + (curvature * upper[j]) <= 0)
        {
            FixAtBound(j, atLower: false);
        }
        else if (rows == 0 && (curvature > 0 || cost == 0))
        {
            Fix(j, cost == 0 ? 0 : -cost / curvature, -1, -1);
        }
        else if (rows == 1 && curvature == 0 && work.RowCounts[a.Indices[last]] > 1)
        {
            TrySubstitute(j, a.Indices[last], a.Entries[last]);
        }
    }

    /// <summary>
    /// A variable in one row only, whose bounds that row implies, takes the row with it and fixes its multiplier.
    /// </summary>
    private void TrySubstitute(int j, int i, double a)
    {
        const int LongestImplyingRow = 200;
        double multiplier = -work.Q[j] / a;
        bool isFree = lowerRow[j] < 0 && upperRow[j] < 0;
        if (work.Kinds[i] == RowKind.Conic || (work.Kinds[i] == RowKind.Inequality && !(isFree && multiplier >= 0)))
        {
            return;
        }

        if (!isFree)
        {
            (double least, double most, _, _) = work.RowCounts[i] <= LongestImplyingRow
                ? Activity(i, without: j)
                : (double.NaN, double.NaN, 0, 0);
            (double first, double second) = ((work.B[i] - least) / a, (work.B[i] - most) / a);
            if (!(Math.Min(first, second) >= lower[j] && Math.Max(first, second) <= upper[j]))
            {
                return;
            }
        }

        foreach ((int other, double coefficient) in work.Row(i))
        {
            work.Q[other] = WorkingProblem.Sum(work.Q[other], multiplier * coefficient, Math.Abs(work.Q[other]));
        }

        work.Constant -= multiplier * work.B[i];
        work.IsRemoved[j] = true;
        foreach (int row in (ReadOnlySpan<int>)[i, lowerRow[j], upperRow[j]])
        {
            work.Kinds[row < 0 ? i : row] = RowKind.Dropped;
        }

        work.Undo.Substituted(j, i, multiplier);
        changes++;
    }

    private void FixAtBound(int j, bool atLower) =>
        Fix(j, atLower ? lower[j] : upper[j], atLower ? lowerRow[j] : -1, atLower ? -1 : upperRow[j]);

    private void Fix(int j, double value, int rowIfPositive, int rowIfNegative)
    {
        work.Fix(j, value, rowIfPositive, rowIfNegative);
        changes++;
    }
}
