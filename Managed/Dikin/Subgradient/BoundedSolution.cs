using Dikin.Problems;

namespace Dikin.Subgradient;

/// <summary>An answer that brackets the optimum between the value of a feasible point and a bound, whatever its status.</summary>
public abstract class BoundedSolution
{
    private protected BoundedSolution(Outcome outcome) => Outcome = outcome;

    /// <summary>How the solve ended; <see cref="Status.Optimal"/> if <see cref="Gap"/> is within the one asked for.</summary>
    public Status Status => Outcome.Status;

    /// <summary>The value of the point returned; NaN if there is none.</summary>
    public double Objective => Outcome.Bracket.Objective;

    /// <summary>A value that no feasible point can beat; NaN if there is none.</summary>
    public double Bound => Outcome.Bracket.Bound;

    /// <summary>The distance between the bounds on the convex problem; in relative accuracy, as a share of the lesser.</summary>
    public double Gap => Outcome.Bracket.Gap;

    /// <summary>The iterations taken.</summary>
    public int Iterations => Outcome.Iterations;

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed => Outcome.Elapsed;

    internal Outcome Outcome { get; }
}

internal readonly record struct Outcome(Status Status, Bracket Bracket, int Iterations, TimeSpan Elapsed);
