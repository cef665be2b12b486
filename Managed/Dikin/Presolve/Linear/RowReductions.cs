namespace Dikin.Presolve;

/// <summary>The reductions that follow from one row and its variables' bounds.</summary>
internal static class RowReductions
{
    /// <summary>
    /// A row that fails by more than this many times its rounding is a contradiction. Files give about twelve digits, and one
    /// unit in 10⁹ is well beyond it.
    /// </summary>
    private const double Contradicts = 10;

    public static void Reduce(WorkingProblem work, int row)
    {
        if (!work.IsGeneral(row))
        {
            return;
        }

        if (work.Rows.Counts[row] == 0)
        {
            ReduceEmpty(work, row);
        }
        else if (work.Rows.Counts[row] == 1)
        {
            ReduceSingleton(work, row);
        }
        else if (work.MayGoOn() && !TryForce(work, row, 1))
        {
            if (work.Kinds[row] == RowKind.Equality)
            {
                TryForce(work, row, -1);
            }
            else if (work.Activities.Room(row, -1).Room <= 0)
            {
                work.Drop(row);
            }
        }
    }

    private static void ReduceEmpty(WorkingProblem work, int row)
    {
        double violation = work.Kinds[row] == RowKind.Equality ? Math.Abs(work.B[row]) : -work.B[row];
        if (violation <= Contradicts * WorkingProblem.Rounding * work.BSize[row])
        {
            work.Drop(row);
        }
        else
        {
            work.Contradiction ??= row;
        }
    }

    private static void ReduceSingleton(WorkingProblem work, int row)
    {
        (int j, double a) = work.Rows[row][0];
        var bound = new Bound(row, a, work.B[row] / a);
        if (!double.IsFinite(bound.Value))
        {
            return;
        }

        if (work.Kinds[row] == RowKind.Equality)
        {
            work.Drop(row);
            work.Fix(j, bound);
        }
        else if (a * work.BoundOf(j, a).Value > work.B[row])
        {
            work.SetBound(j, bound);
        }
        else
        {
            work.Drop(row);
        }
    }

    /// <summary>
    /// Fixes the variables of a row that holds only with each at a bound. If it fails even then, it stays, as the contradiction.
    /// </summary>
    private static bool TryForce(WorkingProblem work, int row, double sign)
    {
        (double room, double noise) = work.Activities.Room(row, sign);
        if (room > noise)
        {
            return false;
        }

        Line entries = work.Rows[row];
        if (room >= -Contradicts * noise)
        {
            foreach ((int j, double a) in entries)
            {
                Bound bound = work.BoundOf(j, -sign * a);
                work.Undo.Add(bound.Row, a / bound.Coefficient);
            }

            work.Undo.Forced(row, sign);
            work.Drop(row);
        }
        else
        {
            work.Contradiction ??= row;
        }

        foreach ((int j, double a) in entries)
        {
            work.Fix(j, work.BoundOf(j, -sign * a));
        }

        return true;
    }
}
