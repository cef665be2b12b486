using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// The one place that grants a status, for a single solve, a re-solve and a lane alike. A cheap assessment proposes a claim,
/// and the claim is granted only if it verifies on the user's own data.
/// </summary>
/// <param name="restoration">The way to the solution, which receives every point that is tried.</param>
/// <param name="confirm">The method's own check that z is in the dual cone, where the verifier cannot tell.</param>
internal sealed class Termination(Restoration restoration, Func<Iterate, bool>? confirm = null)
{
    /// <summary>A looser certificate would only show that the solutions are large.</summary>
    public const double LoosestCertificate = 1e-8;

    private readonly Verifier verifier = new(restoration.Problem);

    public double Tolerance { get; set; }

    /// <summary>Whether a claim about the user's problem holds, given its figures on the user's data.</summary>
    public static bool Holds(Status claim, in Verification check, double tolerance) => claim.IsCertificate()
        ? check.Error <= Math.Min(tolerance, LoosestCertificate)
        : check.Error <= tolerance && check.ObjectiveError <= Math.Sqrt(tolerance);

    /// <summary>Whether an iterate is near enough to a claim about the loop's problem for the verifier to be asked.</summary>
    public bool Proposes(Status claim, in Assessment state) => claim switch
    {
        Status.PrimalInfeasible => state.PrimalCertificate <= Math.Min(Tolerance, LoosestCertificate),
        Status.DualInfeasible => state.DualCertificate <= Math.Min(Tolerance, LoosestCertificate),
        _ => Math.Max(state.Error, state.Uncertainty) <= Tolerance,
    };

    public bool ProposesAny(in Assessment state) =>
        Proposes(Status.Optimal, state) || Proposes(Status.PrimalInfeasible, state) || Proposes(Status.DualInfeasible, state);

    /// <summary>Tries each claim that the assessment proposes. If one is granted, the solution holds it.</summary>
    public bool TryGrant(in Assessment state, Iterate iterate) => TryGrant(Status.Optimal, state, iterate)
        || TryGrant(Status.PrimalInfeasible, state, iterate) || TryGrant(Status.DualInfeasible, state, iterate);

    public bool TryGrant(Status claim, in Assessment state, Iterate iterate) =>
        Proposes(claim, state) && Holds(claim, Record(claim, iterate), Tolerance)
        && (claim == Status.DualInfeasible || IsConfirmed(iterate));

    /// <summary>
    /// Ends a run at its best iterate, which is optimal if it verifies, though more steps might have made it surer.
    /// </summary>
    public void Settle(Status reason, in Assessment state, Iterate best)
    {
        Verification check = Record(Status.Optimal, best);
        double loose = Math.Sqrt(Tolerance);
        restoration.Solution.Status =
            Holds(Status.Optimal, check, Tolerance) && state.Uncertainty <= loose && IsConfirmed(best) ? Status.Optimal
            : reason == Status.NumericalTrouble && check.Error <= loose && IsConfirmed(best) ? Status.NearOptimal
            : reason;
    }

    /// <summary>Writes the iterate and its figures into the solution, for a claim about the loop's problem.</summary>
    public Verification Record(Status claim, Iterate iterate)
    {
        restoration.Restore(claim, iterate);
        Solution solution = restoration.Solution;
        solution.Status = restoration.Across(claim);
        Verification check = verifier.Check(solution);
        solution.SetFigures(check);
        return check;
    }

    private bool IsConfirmed(Iterate iterate) => confirm?.Invoke(iterate) ?? true;
}
