namespace Dikin.Problems;

/// <summary>How well a point or certificate fits a problem, recomputed from the problem's data. NaN where a figure does not apply.</summary>
public readonly record struct Verification
{
    /// <summary>½xᵀPx + qᵀx + constant.</summary>
    public double Objective { get; init; }

    /// <summary>-½xᵀPx - bᵀz + constant.</summary>
    public double DualObjective { get; init; }

    /// <summary>The largest relative error in Ax + s = b and in s ∈ K.</summary>
    public double PrimalResidual { get; init; }

    /// <summary>The largest relative error in Px + Aᵀz + q = 0 and in z ∈ K*.</summary>
    public double DualResidual { get; init; }

    /// <summary>The relative distance between the two objectives.</summary>
    public double Gap { get; init; }

    /// <summary>The largest of the errors that apply: the least tolerance at which the claim holds. Never NaN.</summary>
    public double Error { get; init; }
}
