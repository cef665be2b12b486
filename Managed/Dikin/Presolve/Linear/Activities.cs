namespace Dikin.Presolve;

/// <summary>
/// The extremes of the rows over the variables' bounds, each computed when it is needed and kept until it changes.
/// </summary>
internal sealed class Activities(WorkingProblem work)
{
    private readonly Extreme[] known = new Extreme[2 * work.Original.Rows];

    /// <summary>Whether no extreme has been asked for yet.</summary>
    public bool IsUnused { get; private set; } = true;

    /// <summary>Takes note that the least value of sign·aᵀx may have changed.</summary>
    public void Forget(int row, double sign) => known[Index(row, sign)].IsCurrent = false;

    /// <summary>The most of sign·(b - aᵀx), for a sign of ±1, and its rounding error.</summary>
    public (double Room, double Noise) Room(int row, double sign) => Room(row, sign, Known(row, sign));

    /// <summary>The same with one variable, whose entry in the row is given, held at a value.</summary>
    public (double Room, double Noise) Room(int row, double sign, int variable, double entry, double value)
    {
        Extreme least = Known(row, sign);
        double own = sign * entry * work.BoundOf(variable, -sign * entry).Value;
        if (double.IsInfinity(own))
        {
            least.Unbounded -= least.Unbounded == 1 ? 1 : 0;
        }
        else if (least.Unbounded == 0 && Math.Abs(own) > 0.5 * least.Size)
        {
            // Subtracting the largest term could leave only rounding.
            least = Sum(row, sign, without: variable);
        }
        else
        {
            least.Value -= own;
        }

        least.Value += sign * entry * value;
        least.Size += Math.Abs(entry * value);
        return Room(row, sign, least);
    }

    /// <summary>Whether a variable has no bound in a direction, or one that some row keeps it within anyway.</summary>
    public bool Implies(int variable, double direction)
    {
        Bound bound = work.BoundOf(variable, direction);
        if (!bound.Exists)
        {
            return true;
        }

        foreach ((int i, double a) in work.Columns[variable])
        {
            double sign = a * direction > 0 ? 1 : -1;
            if ((work.Kinds[i] == RowKind.Equality || (work.Kinds[i] == RowKind.Inequality && sign > 0))
                && Room(i, sign, variable, a, bound.Value) is var (room, noise) && room <= noise)
            {
                return true;
            }
        }

        return false;
    }

    private static int Index(int row, double sign) => (2 * row) + (sign > 0 ? 1 : 0);

    private (double Room, double Noise) Room(int row, double sign, Extreme least) => least.Unbounded > 0
        ? (double.PositiveInfinity, 0)
        : ((sign * work.B[row]) - least.Value, WorkingProblem.Rounding * (work.BSize[row] + least.Size));

    private Extreme Known(int row, double sign)
    {
        ref Extreme least = ref known[Index(row, sign)];
        if (!least.IsCurrent)
        {
            least = Sum(row, sign, without: -1);
            IsUnused = false;
        }

        return least;
    }

    /// <summary>Two unbounded terms make the rest useless, so the sum ends there.</summary>
    private Extreme Sum(int row, double sign, int without)
    {
        var least = new Extreme { IsCurrent = true };
        foreach ((int j, double a) in work.Rows[row])
        {
            double term = j == without ? 0 : sign * a * work.BoundOf(j, -sign * a).Value;
            if (double.IsFinite(term))
            {
                least.Value += term;
                least.Size += Math.Abs(term);
            }
            else if (++least.Unbounded == 2)
            {
                break;
            }
        }

        return least;
    }

    /// <summary>The sum of the finite terms, the sum of their sizes, and the number of the others.</summary>
    private record struct Extreme(double Value, double Size, int Unbounded, bool IsCurrent);
}
