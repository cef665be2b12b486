using Dikin.Dense;

namespace Dikin.Presolve;

/// <summary>
/// Solves equalities for variables whose bounds are no obstacle: in an equation of two variables they pass to the other one, the
/// one bound of a slack takes its row's place, and implied bounds are dropped.
/// </summary>
internal static class Substitutions
{
    /// <summary>A pivot must have this share of the largest entry in its row.</summary>
    private const double PivotShare = 1e-3;

    /// <summary>The entries that the matrix may gain in exchange for a row and a variable.</summary>
    private const int MostFill = 4;

    public static void Sweep(WorkingProblem work)
    {
        for (int j = 0; j < work.IsLinear.Length && work.MayGoOn(); j++)
        {
            if (work.IsLinear[j] && !TrySubstitute(work, j) && TightRow(work, j) is { } row)
            {
                work.Kinds[row] = RowKind.Equality;
                if (!TrySubstitute(work, j))
                {
                    work.Kinds[row] = RowKind.Inequality;
                }
            }
        }
    }

    /// <summary>
    /// The only inequality that holds a variable back from where its cost would take it; null if there is no such.
    /// </summary>
    private static int? TightRow(WorkingProblem work, int j)
    {
        foreach (double direction in (ReadOnlySpan<double>)[1, -1])
        {
            if (direction * work.Q[j] <= 0 && OnlyBlockingRow(work, j, direction) is { } row
                && work.Kinds[row] == RowKind.Inequality && work.Activities.Implies(j, direction))
            {
                return row;
            }
        }

        return null;
    }

    private static int? OnlyBlockingRow(WorkingProblem work, int j, double direction)
    {
        int? found = null;
        foreach ((int i, double a) in work.Columns[j])
        {
            if (ColumnReductions.Blocks(work, i, a, direction))
            {
                if (found is not null)
                {
                    return null;
                }

                found = i;
            }
        }

        return found;
    }

    private static bool TrySubstitute(WorkingProblem work, int j)
    {
        if (ShortestEquality(work, j) is not var (row, pivot))
        {
            return false;
        }

        // Beside curved cones, rows that change save little time, and cost digits that such problems cannot spare.
        int height = work.Columns.Counts[j], width = work.Rows.Counts[row];
        bool mayChangeRows = work.IsPolyhedral, isDoubleton = width == 2 && mayChangeRows, isSlack = height == 1 && mayChangeRows;
        if ((height > 1 && !mayChangeRows) || (height - 1L) * (width - 1) > height + width - 1 + MostFill
            || (isDoubleton && HasShorterVariable(work, row, height)))
        {
            return false;
        }

        bool below = work.Activities.Implies(j, -1);
        bool above = (below || isSlack || isDoubleton) && work.Activities.Implies(j, 1);
        if (!(isDoubleton || (isSlack ? below || above : below && above)) || !IsStable(work, j, row, pivot))
        {
            return false;
        }

        if (below)
        {
            ColumnReductions.DropBound(work, j, -1);
        }

        if (above)
        {
            ColumnReductions.DropBound(work, j, 1);
        }

        work.Substitute(j, row, pivot);
        return true;
    }

    private static (int Row, double Pivot)? ShortestEquality(WorkingProblem work, int j)
    {
        (int Row, double Pivot)? best = null;
        int least = int.MaxValue;
        foreach ((int i, double a) in work.Columns[j])
        {
            if (work.Kinds[i] == RowKind.Equality && work.Rows.Counts[i] < least)
            {
                least = work.Rows.Counts[i];
                best = (i, a);
            }
        }

        return best;
    }

    private static bool HasShorterVariable(WorkingProblem work, int row, int height)
    {
        foreach (int j in work.Rows[row].Indices)
        {
            if (work.IsLinear[j] && 2 * work.Columns.Counts[j] < height)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A slack without a cost adds its row to nothing, so any pivot will do.</summary>
    private static bool IsStable(WorkingProblem work, int j, int row, double pivot) =>
        (work.Columns.Counts[j] == 1 && work.Q[j] == 0)
        || Math.Abs(pivot) >= PivotShare * Vectors.MaxAbs(work.Rows[row].Values);
}
