using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>The reductions that follow from one column. One that looks unbounded stays, for the solver to certify.</summary>
internal static class ColumnReductions
{
    public static void Reduce(WorkingProblem work, int j)
    {
        if (work.IsRemoved[j])
        {
            return;
        }

        (Bound lower, Bound upper) = (work.BoundOf(j, -1), work.BoundOf(j, 1));
        if (lower.Exists && upper.Exists && upper.Value - lower.Value <= WorkingProblem.Rounding * Math.Abs(lower.Value))
        {
            // Bounds that cross leave the upper one as an empty row that cannot hold.
            work.Undo.Joined(lower.Row, upper.Row, upper.Coefficient / lower.Coefficient);
            work.Fix(j, lower);
        }
        else if (work.MayGoOn() && OwnCurvature(work, j) is { } curvature
            && !TryMove(work, j, -1, curvature) && !TryMove(work, j, 1, curvature)
            && work.Columns.Counts[j] == 0 && (curvature > 0 || work.Q[j] == 0))
        {
            work.Fix(j, new Bound(-1, 1, work.Q[j] == 0 ? 0 : -work.Q[j] / curvature));
        }
    }

    /// <summary>
    /// Drops one of a variable's two bounds, if its rows make that one needless. A variable with fewer rows is cheaper in every
    /// iteration, and may now dominate a parallel one.
    /// </summary>
    public static void DropNeedlessBound(WorkingProblem work, int j)
    {
        if (work.IsLinear[j] && work.BoundOf(j, -1).Exists && work.BoundOf(j, 1).Exists)
        {
            foreach (double direction in (ReadOnlySpan<double>)[1, -1])
            {
                if (work.Activities.Implies(j, direction) || GainsNothingBeyond(work, j, direction))
                {
                    DropBound(work, j, direction);
                    return;
                }
            }
        }
    }

    /// <summary>Drops a bound that the solution will keep to anyway, up to its errors.</summary>
    public static void DropBound(WorkingProblem work, int j, double direction)
    {
        if (work.BoundOf(j, direction).Exists)
        {
            work.Undo.Bounded(j, work.BoundOf(j, direction));
            work.SetBound(j, Bound.None(direction));
        }
    }

    /// <summary>Whether moving a variable in a direction can violate a row in which it has this entry.</summary>
    public static bool Blocks(WorkingProblem work, int row, double entry, double direction) =>
        work.Kinds[row] != RowKind.Inequality || entry * direction > 0;

    /// <summary>A variable's diagonal entry of P; null if P couples it to another that remains.</summary>
    private static double? OwnCurvature(WorkingProblem work, int j)
    {
        SparseMatrix p = work.Original.P;
        double curvature = 0;
        for (int at = p.Starts[j]; at < p.Starts[j + 1]; at++)
        {
            curvature = p.Indices[at] == j ? p.Entries[at] : curvature;
            if (p.Indices[at] != j && !work.IsRemoved[p.Indices[at]])
            {
                return null;
            }
        }

        return curvature;
    }

    /// <summary>A variable that no row and no cost holds back goes to its bound, or as far as its rows need.</summary>
    private static bool TryMove(WorkingProblem work, int j, double direction, double curvature)
    {
        Bound bound = work.BoundOf(j, direction);
        if (bound.Exists ? direction * (work.Q[j] + (curvature * bound.Value)) > 0 : work.Q[j] != 0 || !work.IsLinear[j])
        {
            return false;
        }

        Line column = work.Columns[j];
        foreach ((int i, double a) in column)
        {
            if (Blocks(work, i, a, direction))
            {
                return false;
            }
        }

        if (!bound.Exists)
        {
            foreach ((int i, double a) in column)
            {
                work.Undo.Relaxed(j, a, work.B[i], work.Rows[i]);
                work.Drop(i);
            }

            bound = work.BoundOf(j, -direction);
        }

        work.Fix(j, bound.Exists ? bound : bound with { Value = 0 });
        return true;
    }

    /// <summary>Whether going beyond a bound would save no cost and help no row, as in a covering problem.</summary>
    private static bool GainsNothingBeyond(WorkingProblem work, int j, double direction)
    {
        if (direction * work.Q[j] <= 0)
        {
            return false;
        }

        foreach ((int i, double a) in work.Columns[j])
        {
            if (Blocks(work, i, a, -direction) && (work.Kinds[i] == RowKind.Equality
                || work.Activities.Room(i, -1, j, a, work.BoundOf(j, direction).Value).Room > 0))
            {
                return false;
            }
        }

        return true;
    }
}
