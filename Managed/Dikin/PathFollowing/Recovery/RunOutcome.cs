using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>What one run of the loop came to, for comparing it with a later run on the same problem.</summary>
internal readonly struct RunOutcome(Solution solution, double uncertainty)
{
    /// <summary>How often a run that is stuck is repeated, each time more cautiously.</summary>
    public const int MostCaution = 3;

    /// <summary>An objective less sure than this is no evidence against a later one.</summary>
    private const double Vague = 0.05;

    private readonly double objective = solution.Objective;
    private readonly double error = Math.Max(solution.Gap, Math.Max(solution.PrimalResidual, solution.DualResidual));

    public Status Status { get; } = solution.Status;

    /// <summary>The estimated relative error in the objective.</summary>
    public double Uncertainty { get; } = uncertainty;

    public bool IsStuck => Status is Status.NearOptimal or Status.NumericalTrouble;

    /// <summary>Whether a run from a new start should take this one's place.</summary>
    public bool YieldsToRetry(RunOutcome later) =>
        later.Status is Status.PrimalInfeasible or Status.DualInfeasible
        || (IsBeatenBy(later) && (Uncertainty > Vague || Agrees(later)));

    /// <summary>Whether a run that went on from this one's point should take its place.</summary>
    public bool YieldsToSequel(RunOutcome later) => IsBeatenBy(later) && Agrees(later);

    private bool IsBeatenBy(RunOutcome later) => later.Status == Status.Optimal || (IsStuck && later.error < error);

    /// <summary>
    /// The optimum of an ill-posed problem can jump with a change in the last digit, so a far one is not believed.
    /// </summary>
    private bool Agrees(RunOutcome later) =>
        Math.Abs(later.objective - objective) <= 10 * Math.Max(Uncertainty, error) * Math.Max(1, Math.Abs(objective));
}
