using Dikin.Sampling;

namespace Dikin.Problems;

/// <summary>The state of a solve after one iteration.</summary>
public readonly record struct IterationInfo
{
    /// <summary>The iterations taken; 0 at the starting point.</summary>
    public int Iteration { get; internal init; }

    /// <summary>The objective at the iterate.</summary>
    public double Objective { get; internal init; }

    /// <summary>The dual objective at the iterate.</summary>
    public double DualObjective { get; internal init; }

    /// <summary>The relative size of Ax + s - b.</summary>
    public double PrimalResidual { get; internal init; }

    /// <summary>The relative size of Px + Aᵀz + q.</summary>
    public double DualResidual { get; internal init; }

    /// <summary>The relative distance between the two objectives.</summary>
    public double Gap { get; internal init; }

    /// <summary>The path parameter μ, which falls to 0.</summary>
    public double Mu { get; internal init; }

    /// <summary>The length of the step that led here, as a share of the full Newton step.</summary>
    public double Step { get; internal init; }

    /// <summary>The membership tests made so far.</summary>
    public long MembershipCalls { get; internal init; }

    /// <summary>The estimated errors of the sampled barriers; null without sampled cones.</summary>
    public DerivativeErrors? SamplingErrors { get; internal init; }

    /// <summary>The distance from the central path in the method's own measure; null for the default method.</summary>
    public double? Proximity { get; internal init; }

    /// <summary><see cref="Solution.IterationBound"/>, which is known from the start.</summary>
    public int? IterationBound { get; internal init; }

    /// <summary>The time since the solve began.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
