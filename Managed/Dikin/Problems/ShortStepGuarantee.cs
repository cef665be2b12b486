namespace Dikin.Problems;

/// <summary>What Schurr's analysis says about one step of a <see cref="ShortStepRule"/>, for a barrier of one degree.</summary>
public readonly record struct ShortStepGuarantee
{
    /// <summary>τ: each step aims at the central point for τμ.</summary>
    public double Tau { get; internal init; }

    /// <summary>β₂, a bound on both sides' steps in their local norms. Below 1, a full step stays inside the cones.</summary>
    public double StepBound { get; internal init; }

    /// <summary>A lower bound on μₖ₊₁/μₖ.</summary>
    public double LeastRatio { get; internal init; }

    /// <summary>An upper bound on μₖ₊₁/μₖ.</summary>
    public double GreatestRatio { get; internal init; }

    /// <summary>A bound on the proximity after a step from N(θ).</summary>
    public double NextProximity { get; internal init; }

    /// <summary>The first condition of the analysis that fails; null if the bounds hold.</summary>
    public string? Fault { get; internal init; }
}
