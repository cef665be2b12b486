namespace Dikin.Presolve;

/// <summary>
/// Of two variables whose columns are multiples of each other, fixes one that the other can replace at no greater cost, or merges
/// them if their costs are in the same ratio.
/// </summary>
internal static class ParallelColumns
{
    public static void Remove(WorkingProblem work)
    {
        // For each direction, by its first column: the variable that later ones are compared with, and its factor on the first.
        var kept = new Dictionary<int, (int Variable, double Ratio)>();
        foreach ((int k, int first, double ownRatio) in
            ParallelLines.Find(work.Columns, work.B.Length, j => work.IsLinear[j] && work.Columns.Counts[j] > 0))
        {
            (int j, double keptRatio) = kept.GetValueOrDefault(first, (first, 1));
            double ratio = ownRatio / keptRatio;
            if (TryFix(work, k, j, ratio))
            {
                continue;
            }

            if (TryFix(work, j, k, 1 / ratio))
            {
                kept[first] = (k, ownRatio);
            }
            else if (Premium(work, k, j, ratio) == 0)
            {
                Merge(work, k, j, ratio);
            }
        }
    }

    /// <summary>What a unit of xₖ costs beyond the amount of xⱼ that does the same.</summary>
    private static double Premium(WorkingProblem work, int k, int j, double ratio)
    {
        double premium = work.Q[k] - (ratio * work.Q[j]);
        return Math.Abs(premium) <= 1e-15 * Math.Abs(work.Q[k]) ? 0 : premium;
    }

    /// <summary>
    /// With column k = ratio·column j, moves xₖ to a bound if that saves cost and nothing stops xⱼ making up for it.
    /// </summary>
    private static bool TryFix(WorkingProblem work, int k, int j, double ratio)
    {
        foreach (double direction in (ReadOnlySpan<double>)[-1, 1])
        {
            if (direction * Premium(work, k, j, ratio) <= 0 && work.BoundOf(k, direction).Exists
                && !work.BoundOf(j, -direction * ratio).Exists)
            {
                work.Fix(k, work.BoundOf(k, direction));
                return true;
            }
        }

        return false;
    }

    /// <summary>Lets xⱼ stand for xⱼ + ratio·xₖ.</summary>
    private static void Merge(WorkingProblem work, int k, int j, double ratio)
    {
        (Bound lower, Bound upper) = (work.BoundOf(k, -1), work.BoundOf(k, 1));
        work.Undo.Merged(j, k, ratio, [work.BoundOf(j, -1).Value, work.BoundOf(j, 1).Value, lower.Value, upper.Value]);
        foreach (double direction in (ReadOnlySpan<double>)[-1, 1])
        {
            (Bound own, Bound other) = (work.BoundOf(j, direction), work.BoundOf(k, direction * ratio));
            if (own.Exists && other.Exists)
            {
                double term = own.Coefficient * ratio * other.Value;
                work.AddToRightSide(own.Row, term, Math.Abs(term));
                work.SetBound(j, own with { Value = work.B[own.Row] / own.Coefficient });
            }
            else
            {
                work.SetBound(j, Bound.None(direction));
            }
        }

        work.SetBound(k, Bound.None(-1));
        work.SetBound(k, Bound.None(1));
        if (lower.Exists && upper.Exists)
        {
            work.Undo.Joined(lower.Row, upper.Row, upper.Coefficient / lower.Coefficient);
        }

        work.Fix(k, (lower.Exists ? lower : upper) with { Value = 0 });
    }
}
