using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// The one place that grants a status, for a single solve, a re-solve and a lane alike. A cheap assessment of the scaled problem
/// proposes a claim, and the claim is granted only if it verifies on the user's own data, whatever their units.
/// </summary>
/// <param name="restoration">The way to the solution, which receives every point that is tried.</param>
/// <param name="confirm">The method's own check that z is in the dual cone, where the verifier cannot tell.</param>
internal sealed class Termination(Restoration restoration, Func<Iterate, bool>? confirm = null)
{
    /// <summary>A looser certificate would only show that the solutions are large.</summary>
    public const double LoosestCertificate = 1e-8;

    /// <summary>While τ still falls, a certificate is pursued this much further, in case τ stops at a small constant.</summary>
    private const double CertificateDepth = 1e-4;

    private const double Retreat = 10;

    /// <summary>An objective is not known better than this share of its terms, which cancel.</summary>
    private const double Resolution = 1e-14;

    /// <summary>An objective within this many times its doubt cannot be told from 0.</summary>
    private const double ZeroBand = 10;

    /// <summary>A row that is missed by this many tolerances, in its own units, is not passed over for its large terms.</summary>
    private const double VisibleViolation = 1e3;

    /// <summary>A run that can go no further may leave this many tolerances in the scaled problem's rows.</summary>
    private const double SettledResidual = 100;

    /// <summary>Clearing the terms of one vanishing equation can leave its neighbours failing.</summary>
    private const int MostCleanings = 10;

    private readonly Verifier verifier = new(restoration.Problem);
    private readonly Verifier? sharper = restoration.Sharper is { } form ? new Verifier(form.Problem) : null;

    public double Tolerance { get; set; }

    /// <summary>Whether steps are cheap and exact enough to pursue an answer far beyond the tolerance.</summary>
    public bool GoesDeep { get; init; } = true;

    /// <summary>Whether the problem has no objective, so that any feasible point is optimal.</summary>
    private bool IsFeasibilityProblem =>
        !restoration.Problem.Q.ContainsAnyExcept(0.0) && !restoration.Problem.P.Values.ContainsAnyExcept(0.0);

    private CertificateCheck Certificates => field ??= new(restoration.Scaling.Original, restoration.Scaling.RowScale);

    private MultiplierProjection Projection => field ??= new(restoration.Scaling.Original);

    private double CertificateTolerance => Math.Min(Tolerance, LoosestCertificate);

    /// <summary>Whether a claim about the user's problem holds, given its figures on the user's data.</summary>
    /// <param name="claim">The status to grant.</param>
    /// <param name="check">The verifier's figures.</param>
    /// <param name="tolerance">The user's tolerance.</param>
    /// <param name="unit">The objective's unit, beside which an optimum that cannot be told from 0 must be small.</param>
    public static bool Holds(Status claim, in Verification check, double tolerance, double unit = 0) => claim.IsCertificate()
        ? check.Error <= Math.Min(tolerance, LoosestCertificate)
        : check.Error <= tolerance && check.ObjectiveError <= Math.Sqrt(tolerance)
            && IsResolved(check, Math.Sqrt(tolerance), tolerance * Math.Max(unit, check.Terms));

    /// <summary>Whether a point that owes nothing to the loop is as good an optimum as the loop would stop at.</summary>
    public static bool IsOptimum(in Verification check, double tolerance) => Holds(Status.Optimal, check, tolerance)
        && check.PlainViolation <= VisibleViolation * tolerance && IsResolved(check, tolerance, tolerance * check.Terms);

    /// <summary>Allocates now what a certificate would need.</summary>
    public void Reserve() => _ = (Certificates, Projection);

    /// <summary>Whether κ/τ has fallen from its peak, which shows that τ has levelled off and a solution exists.</summary>
    public static bool HasRetreated(double ratio, double peak) => Retreat * ratio < peak;

    public bool IsVisiblyViolated(in Verification check) => GoesDeep && check.PlainViolation > VisibleViolation * Tolerance;

    /// <summary>Whether an iterate is near enough to a claim about the loop's problem for the verifier to be asked.</summary>
    public bool Proposes(Status claim, in Assessment state) => claim.IsCertificate()
        ? state.Certificate(claim) <= CertificateTolerance * (GoesDeep ? CertificateDepth : 1)
        : Math.Max(state.ScaledError, state.Uncertainty) <= Tolerance
            && (state.Doubt <= Tolerance * Math.Abs(state.Objective) || !GoesDeep || IsFeasibilityProblem
                || state.Doubt <= Tolerance * CertificateDepth * restoration.Scaling.CostScale);

    public bool ProposesAny(in Assessment state) =>
        Proposes(Status.Optimal, state) || Proposes(Status.PrimalInfeasible, state) || Proposes(Status.DualInfeasible, state);

    /// <summary>Tries each claim that the assessment proposes. If one is granted, the solution holds it.</summary>
    public bool TryGrant(in Assessment state, Iterate iterate) => TryGrant(Status.Optimal, state, iterate)
        || TryGrant(Status.PrimalInfeasible, state, iterate) || TryGrant(Status.DualInfeasible, state, iterate);

    public bool TryGrant(Status claim, in Assessment state, Iterate iterate)
    {
        if (!Proposes(claim, state))
        {
            return false;
        }

        if (claim.IsCertificate())
        {
            return TryCertify(claim, state, iterate);
        }

        Verification check = Record(iterate, mayClean: true);
        double unit = restoration.Scaling.LeastUnit;
        return IsOptimum(check) && !IsVisiblyViolated(check)
            && (!GoesDeep || IsResolved(check, Tolerance, Tolerance * Tolerance * unit)) && IsConfirmed(iterate);
    }

    /// <summary>Tries both certificates, for a run that cannot pursue them further.</summary>
    public bool TryCertify(in Assessment state, Iterate iterate) =>
        TryCertify(Status.PrimalInfeasible, state, iterate) || TryCertify(Status.DualInfeasible, state, iterate)
        || TryCertify(Status.PrimalInfeasible, state, iterate, projects: true);

    /// <summary>Tries a certificate for the loop's problem, however far it has been pursued.</summary>
    public bool TryCertify(Status claim, in Assessment state, Iterate iterate, bool projects = false)
    {
        // In a basis that was fitted to a point, the terms of an equation say nothing about the user's.
        if (!(state.Certificate(claim) <= CertificateTolerance && restoration.KeepsResiduals))
        {
            return false;
        }

        restoration.Unscale(claim, iterate);
        if (projects)
        {
            Projection.Apply(restoration.Reduced.Z);
        }

        return Certificates.TryPurify(claim, restoration.Reduced, CertificateTolerance) && Holds(claim, Publish(claim), Tolerance)
            && (claim == Status.DualInfeasible || IsConfirmed(iterate));
    }

    /// <summary>
    /// Ends a run at its best iterate, which is optimal if it verifies, though more steps might have made it surer.
    /// </summary>
    public Verification Settle(Status reason, in Assessment state, Iterate best)
    {
        Verification check = Record(best, mayClean: state.ScaledError <= SettledResidual * Tolerance);
        double loose = Math.Sqrt(Tolerance);
        bool isOptimal = IsOptimum(check)
            && state.ScaledError <= SettledResidual * Tolerance && state.Uncertainty <= loose;
        bool isNear = reason == Status.NumericalTrouble && check.Error <= loose && state.ScaledError <= SettledResidual * loose;
        restoration.Solution.Status = !((isOptimal || isNear) && IsConfirmed(best)) ? reason
            : isOptimal ? Status.Optimal : Status.NearOptimal;
        return check;
    }

    /// <summary>Writes the iterate and its figures into the solution, as a point.</summary>
    public Verification Record(Iterate iterate, bool mayClean = false)
    {
        restoration.Unscale(Status.Optimal, iterate);
        Verification check = Publish(Status.Optimal);
        if (mayClean && check.Error > Tolerance)
        {
            check = Clean(iterate, check);
        }

        if (sharper?.Check(Status.Optimal, restoration.Sharper!.Value.Point) is { } sharp)
        {
            check = check with { ObjectiveError = sharp.ObjectiveError, Doubt = sharp.Doubt, Terms = sharp.Terms };
        }

        return IsFeasibilityProblem ? check with { Doubt = 0 } : check;
    }

    /// <summary>Whether the objective is known to the given share of itself, or as well as it can be, or to be 0.</summary>
    private static bool IsResolved(in Verification check, double share, double zero) =>
        check.Doubt <= Math.Max(share * Math.Abs(check.Objective), Resolution * check.Terms)
        || (check.Doubt <= zero && Math.Abs(check.Objective) <= ZeroBand * check.Doubt);

    /// <summary>A method that cannot go deep is held to the problem's scale, and not to an objective far below it.</summary>
    private bool IsOptimum(in Verification check) =>
        Holds(Status.Optimal, GoesDeep ? check : check with { Doubt = 0 }, Tolerance, restoration.Scaling.LeastUnit)
        && restoration.Scaling.Adopted?.IsSupported(restoration.Reduced, restoration.Scaling, Math.Sqrt(Tolerance)) != false;

    /// <summary>Leaves in the solution the cleaned point if it is within the tolerance, and otherwise the iterate.</summary>
    private Verification Clean(Iterate iterate, Verification before)
    {
        Solution solution = restoration.Solution;
        Verification check = before;
        int rounds = 0;
        while (rounds < MostCleanings && PointCleaning.TryClean(restoration.Problem, verifier, solution.Point, Tolerance))
        {
            rounds++;
            check = verifier.Check(solution);
        }

        solution.SetFigures(check);
        if (rounds == 0 || check.Error <= Tolerance)
        {
            return check;
        }

        restoration.Unscale(Status.Optimal, iterate);
        return Publish(Status.Optimal);
    }

    private Verification Publish(Status claim)
    {
        restoration.Postsolve(claim);
        Solution solution = restoration.Solution;
        solution.Status = restoration.Across(claim);
        solution.ConvexityDeficit = RoundingBound.Deficit(restoration.Problem);
        Verification check = verifier.Check(solution);
        solution.SetFigures(check);
        return check;
    }

    private bool IsConfirmed(Iterate iterate) => confirm?.Invoke(iterate) ?? true;
}
