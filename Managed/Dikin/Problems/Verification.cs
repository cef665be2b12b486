namespace Dikin.Problems;

/// <summary>
/// How well a point or certificate fits a problem, recomputed from the problem's data. NaN where a figure does not apply.
/// </summary>
public readonly record struct Verification
{
    /// <summary>½xᵀPx + qᵀx + constant.</summary>
    public double Objective { get; internal init; }

    /// <summary>-½xᵀPx - bᵀz + constant.</summary>
    public double DualObjective { get; internal init; }

    /// <summary>The largest relative error in Ax + s = b and in s ∈ K.</summary>
    public double PrimalResidual { get; internal init; }

    /// <summary>The largest relative error in Px + Aᵀz + q = 0 and in z ∈ K*.</summary>
    public double DualResidual { get; internal init; }

    /// <summary>The relative distance between the two objectives.</summary>
    public double Gap { get; internal init; }

    /// <summary>
    /// An estimate of the objective's relative error. The gap is the sum of sᵀz and of each residual weighted by the other
    /// side's variables, and can be small because these cancel; this is the largest of the three, and of what
    /// a change in the last digit of the data would do.
    /// </summary>
    public double ObjectiveError { get; internal init; }

    /// <summary>The most by which x misses a constraint, in that constraint's own units.</summary>
    public double LargestViolation { get; internal init; }

    /// <summary>The row with the <see cref="LargestViolation"/>; -1 if no row is violated.</summary>
    public int MostViolatedRow { get; internal init; }

    /// <summary>The largest violation of a linear row that rounding does not explain.</summary>
    internal double PlainViolation { get; init; }

    /// <summary>The largest of the gap and its three parts, in the objective's own units.</summary>
    internal double Doubt { get; init; }

    /// <summary>The sum of the magnitudes of the terms of both objectives.</summary>
    internal double Terms { get; init; }

    /// <summary>The largest of the residuals and the gap: the least tolerance at which the claim holds. Never NaN.</summary>
    public double Error { get; internal init; }
}
