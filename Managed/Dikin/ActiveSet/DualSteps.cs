using Dikin.Dense;

namespace Dikin.ActiveSet;

/// <summary>
/// The dual active-set method of Goldfarb and Idnani, for the step from a point that has given residuals. The multipliers stay
/// feasible, and the most violated row enters. The slacks are d + Gδ for a change δ in the multipliers, so x is not needed
/// until the end. All is in differences, so a second round refines the first.
/// </summary>
internal sealed unsafe class DualSteps<T>(Arena arena, Layout layout, Responses<T> responses, WorkingSet<T> working)
    where T : unmanaged, ISimd<T>
{
    /// <summary>A slack must be this share of its terms below zero to count as violated, so ties at a vertex stay ties.</summary>
    private const double Rounding = 1e-13;

    /// <summary>A member with less than this share in the entering row cannot make room for it.</summary>
    private const double LeastPivot = 1e-9;

    /// <summary>The slack of a row that is off. It is finite, so that it gives no NaN.</summary>
    private const double Far = 1e300;

    /// <summary>The fixed part of the work of one change.</summary>
    private const int Overhead = 60;

    private readonly int rows = layout.PaddedInequalities, order = layout.InequalityStart;

    // For each member: its multiplier at the point, δ, its share in the entering row, and the leaving member's column of H.
    private readonly double* held = arena.Zeros(layout.MostWorking), change = arena.Zeros(layout.MostWorking);
    private readonly double* shares = arena.Zeros(layout.MostWorking), column = arena.Zeros(layout.MostWorking);

    // For each inequality: d, the rounding in it, and d + Gδ.
    private readonly double* free = arena.Zeros(layout.PaddedInequalities), allowance = arena.Zeros(layout.PaddedInequalities);
    private readonly double* slacks = arena.Zeros(layout.PaddedInequalities);

    private readonly double* sums = arena.Zeros(layout.Length), sizes = arena.Zeros(layout.Length);
    private double* point, step;

    /// <summary>The registers that the last round went through.</summary>
    public long Work { get; private set; }

    /// <summary>Moves a point to the optimum of the proximal problem round it.</summary>
    /// <param name="from">The point (x, z), whose z is zero outside the working set.</param>
    /// <param name="freeStep">The step that would be right without inequalities; it is overwritten.</param>
    /// <param name="residuals">The point's residuals.</param>
    /// <param name="mostWork">The work after which to give up.</param>
    /// <returns>False if a violated row is left, since there was no room for it or no time.</returns>
    public bool TryRound(double* from, double* freeStep, Residuals<T> residuals, long mostWork)
    {
        point = from;
        step = freeStep;
        Work = 0;
        Kernels<T>.Clear(change, layout.MostWorking);
        Kernels<T>.Clear(shares, layout.MostWorking);
        Kernels<T>.Clear(column, layout.MostWorking);
        FindFreeSlacks(residuals);
        RestoreSigns();
        int entering;
        do
        {
            entering = MostViolated();
        }
        while (entering >= 0 && Work < mostWork && TryEnter(entering));
        Move();
        return entering < 0;
    }

    private void FindFreeSlacks(Residuals<T> residuals)
    {
        residuals.A.MultiplyAfterCut(step, sums, sizes);
        for (nint i = 0, at = order; i < rows; i += T.Count, at += T.Count)
        {
            T slack = T.Min(T.Load(residuals.Slack + at), T.Broadcast(Far)) - T.Load(residuals.Error + at);
            T.Store(slack - T.Load(sums + at), free + i);
            T.Store(T.Broadcast(Rounding) * (T.Load(residuals.Size + at) + T.Load(sizes + at)), allowance + i);
        }
    }

    /// <summary>Closes the members' slacks, and lets members go until no multiplier is negative.</summary>
    private void RestoreSigns()
    {
        for (int k = working.Count - 1; k >= 0; k--)
        {
            if (free[working.Rows[k]] > Far / 2)
            {
                working.RemoveAt(k, column);
            }
        }

        for (nint k = 0, count = working.Count; k < count; k++)
        {
            held[k] = point[order + working.Rows[k]];
            change[k] = -free[working.Rows[k]];
        }

        working.Solve(change, change);
        for (int leaving; (leaving = MostNegative()) >= 0;)
        {
            Release(leaving);
        }
    }

    private int MostNegative()
    {
        T worst = default, where = default;
        double* norms = working.Norms, multipliers = held, changes = change;
        for (nint k = 0, count = working.Count; k < count; k += T.Count)
        {
            T deficit = (default(T) - T.Load(multipliers + k) - T.Load(changes + k)) * T.Load(norms + k);
            where = T.IfGreater(deficit, worst, T.Broadcast(k), where);
            worst = T.IfGreater(deficit, worst, deficit, worst);
        }

        return T.GreaterBits(worst, default) == 0 ? -1 : Kernels<T>.PlaceOf(Kernels<T>.Largest(worst), worst, where);
    }

    /// <summary>Brings the slacks up to date, and finds the row that is furthest from holding; -1 if all hold.</summary>
    private int MostViolated()
    {
        int count = working.Count;
        double* prices = working.Prices, slack = slacks, room = allowance;
        Kernels<T>.Combine(responses.Gram, rows, working.Rows, change, count, free, slack, rows);
        Work += Overhead + ((count + 2) * rows / T.Count);
        T noise = T.Broadcast(Rounding * Kernels<T>.LargestProduct(change, working.Norms, count));
        T worst = noise, where = default, at = default, width = T.Broadcast(T.Count);
        for (nint i = 0, end = rows; i < end; i += T.Count, at += width)
        {
            T violation = (default(T) - T.Load(slack + i) - T.Load(room + i)) * T.Load(prices + i);
            where = T.IfGreater(violation, worst, at, where);
            worst = T.Max(violation, worst);
        }

        return T.GreaterBits(worst, noise) == 0 ? -1 : Kernels<T>.PlaceOf(Kernels<T>.Largest(worst), worst, where);
    }

    /// <summary>Raises a row's multiplier until its slack closes. Members whose multipliers reach zero first leave.</summary>
    private bool TryEnter(int row)
    {
        double violation = -slacks[row], multiplier = 0, distance = Math.Max(0, working.Project(row, shares));
        Work += Overhead + (working.Count * ((2 * working.Count / T.Count) + 4));
        bool isIndependent = working.IsIndependent(row, shares, distance);
        if (!isIndependent && IsTie(row))
        {
            allowance[row] = 2 * violation;
            return true;
        }

        for (; ; isIndependent = working.IsIndependent(row, shares, distance))
        {
            double length = isIndependent ? violation / distance : double.PositiveInfinity;
            int leaving = FirstToVanish(LeastPivot * responses.Norms[row], ref length);
            if (!double.IsFinite(length))
            {
                return false;
            }

            Kernels<T>.AddScaled(-length, shares, change, working.Count);
            multiplier += length;
            if (leaving < 0)
            {
                break;
            }

            violation = Math.Max(0, violation - (length * distance));
            double share = shares[leaving];
            Release(leaving);
            distance += share * share / column[leaving];
            Eliminate(shares, leaving, share);
        }

        held[working.Count] = 0;
        change[working.Count] = multiplier;
        working.Add(row, shares, distance);
        return true;
    }

    /// <summary>Whether a row that depends on the members is violated only by the errors in their slacks.</summary>
    private bool IsTie(int row)
    {
        double slack = slacks[row] + allowance[row];
        for (int k = 0; k < working.Count; k++)
        {
            slack += (Math.Abs(shares[k]) * allowance[working.Rows[k]]) + (2 * Math.Abs(shares[k] * slacks[working.Rows[k]]));
        }

        return slack >= 0;
    }

    /// <summary>The ratio test, which shortens the length if a multiplier reaches zero within it; -1 if none does.</summary>
    private int FirstToVanish(double leastPivot, ref double length)
    {
        // Lengths are negated, so that the shortest is the largest.
        T limit = T.Broadcast(-length), best = limit, where = default;
        double* norms = working.Norms, multipliers = held, changes = change, rates = shares;
        for (nint k = 0, count = working.Count; k < count; k += T.Count)
        {
            T rate = T.Load(rates + k), room = T.Min(default(T) - T.Load(multipliers + k) - T.Load(changes + k), default);
            T ratio = T.IfGreater(rate * T.Load(norms + k), T.Broadcast(leastPivot), room / rate, limit);
            where = T.IfGreater(ratio, best, T.Broadcast(k), where);
            best = T.IfGreater(ratio, best, ratio, best);
        }

        if (T.GreaterBits(best, limit) == 0)
        {
            return -1;
        }

        length = -Kernels<T>.Largest(best);
        return Kernels<T>.PlaceOf(-length, best, where);
    }

    /// <summary>Takes a member's multiplier to zero while the others' slacks stay closed, and lets it go.</summary>
    private void Release(int position)
    {
        int row = working.Rows[position];
        double had = held[position];
        if (had != 0)
        {
            Kernels<T>.AddScaled(-had, responses.StepOf(row), step, order);
            Kernels<T>.AddScaled(-had, responses.GramRow(row), free, rows);
            point[order + row] = 0;
        }

        working.RemoveAt(position, column);
        Eliminate(change, position, had + change[position]);
        held[position] = held[working.Count];
        Work += Overhead + (working.Count * ((2 * working.Count / T.Count) + 4));
    }

    /// <summary>Follows a member's leaving in a vector over the members, in which its own entry falls by an amount.</summary>
    private void Eliminate(double* vector, int position, double amount)
    {
        Kernels<T>.AddScaled(-amount / column[position], column, vector, working.Count + 1);
        vector[position] = vector[working.Count];
        vector[working.Count] = 0;
    }

    private void Move()
    {
        Kernels<T>.Combine(responses.Steps, order, working.Rows, change, working.Count, step, step, order);
        Kernels<T>.AddScaled(1, step, point, order);
        Work += working.Count * ((order / T.Count) + (2 * working.Count / T.Count) + 8);
        for (nint k = 0, count = working.Count; k < count; k++)
        {
            point[order + working.Rows[k]] = double.MaxNative(0, held[k] + change[k]);
        }
    }
}
