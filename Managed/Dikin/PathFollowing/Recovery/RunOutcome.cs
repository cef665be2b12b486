using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>What one run of the loop came to, for choosing the next and for comparing the two.</summary>
internal readonly struct RunOutcome(Solution solution, double uncertainty)
{
    /// <summary>An objective less sure than this is no evidence against a later one.</summary>
    private const double NoEvidence = 0.05;

    /// <summary>The estimate of an objective's error is good to this factor.</summary>
    private const double EstimateSlack = 10;

    /// <summary>An optimum whose objective is less sure than this many tolerances is worth another run.</summary>
    private const double Doubtful = 1000;

    /// <summary>So is one whose gap, as a share of the objective alone, is this many tolerances.</summary>
    private const double WideGap = 30;

    private readonly double objective = solution.Objective;
    private readonly double ownGap = Math.Abs(1 - (solution.DualObjective / solution.Objective));
    private readonly double error = Math.Max(solution.Gap, Math.Max(solution.PrimalResidual, solution.DualResidual));

    public Status Status { get; } = solution.Status;

    /// <summary>The estimated relative error in the objective.</summary>
    public double Uncertainty { get; } = uncertainty;

    public bool WasWarm { get; init; }

    public bool SuggestsInfeasible { get; init; }

    public bool IsVisiblyViolated { get; init; }

    /// <summary>Whether the best point's residuals are small in the data's own units.</summary>
    public bool IsNearlyFeasible { get; init; }

    /// <summary>Whether the last iterate calls for other units than those that the run used.</summary>
    public bool IsOutOfScale { get; init; }

    public bool HasMetLimit => Status.IsLimit();

    public bool IsStuck => Status is Status.NearOptimal or Status.NumericalTrouble;

    /// <summary>Whether another run could do better: there is no answer, or an optimum whose objective is unsure.</summary>
    public bool IsOpen(double tolerance) =>
        FellShort(tolerance) || (Status == Status.Optimal && Uncertainty > Doubtful * tolerance);

    /// <summary>Whether the run is stuck, or would be in larger units: its gap passes only as the objective is small.</summary>
    public bool FellShort(double tolerance) => IsStuck
        || (Status == Status.Optimal && Math.Min(ownGap, Uncertainty) > WideGap * tolerance && ownGap < NoEvidence);

    /// <summary>
    /// Whether a later run should take this one's place. The optimum of an ill-posed problem can jump with a change in the last
    /// digit, so one that is far from a fairly sure objective is not believed.
    /// </summary>
    public bool IsImprovedBy(in RunOutcome later) => WasWarm || later.Status.IsCertificate()
        || ((IsStuck ? later.Status == Status.Optimal || later.error < error
            : later.Status == Status.Optimal && later.Uncertainty < Uncertainty) && (Uncertainty > NoEvidence || Agrees(later)));

    private bool Agrees(in RunOutcome later) =>
        Math.Abs(later.objective - objective) <= EstimateSlack * Math.Max(Uncertainty, error) * Math.Max(1, Math.Abs(objective));
}
