using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Decides when one run ends: with an answer, at a limit, or for lack of progress. Keeps its best iterate.</summary>
internal sealed class StoppingRules(Embedding embedding, Stepper stepper, Restoration restoration, Budget budget)
{
    private const double NearlyFeasible = 1e-2, FarMoreFeasible = 10;

    private readonly Termination termination = new(restoration, stepper.Confirm) { GoesDeep = stepper is PredictorCorrector };
    private readonly Iterate best = embedding.NewIterate();
    private StallWatch progress;
    private Assessment bestState, lastState;
    private double bestMerit, lastRatio;
    private int mostIterations, patientIterations, rollbacks;
    private bool holdsCertificate;

    /// <summary>The one certificate that this run looks for; null if any answer will do.</summary>
    public CertificateSearch? Sought { get; private set; }

    /// <summary>What the run came to, once it has ended.</summary>
    public RunOutcome Outcome { get; private set; }

    /// <summary>The best iterate of the last run. The next run may put its starting guess here.</summary>
    public Iterate Best => best;

    /// <summary>Begins a run from the embedding's point. It counts as stalled once it has taken the patient iterations.</summary>
    public void Begin(Settings settings, int patient, CertificateSearch? sought)
    {
        termination.Tolerance = settings.Tolerance;
        (mostIterations, patientIterations) = (settings.MaxIterations, patient);
        Sought = sought;
        lastRatio = 0;
        best.CopyFrom(embedding.Point);
        ForgetProgress();
    }

    public void Reserve() => termination.Reserve();

    public Assessment Assess()
    {
        Assessment state = Assessment.Of(embedding, restoration.Scaling, restoration.UserConstant, Sought is not null);
        if (restoration.KeepsResiduals || Sought is not null)
        {
            return state;
        }

        Verification check = termination.Record(embedding.Point);
        (double primal, double dual) =
            restoration.SwapsSides ? (check.DualResidual, check.PrimalResidual) : (check.PrimalResidual, check.DualResidual);
        return state with { PrimalResidual = primal, DualResidual = dual, Gap = check.Gap, ScaledResidual = check.Error };
    }

    /// <summary>Takes in the embedding's iterate. True if the run ends here, with its outcome in the solution.</summary>
    public bool TryStop(in Assessment state, int iteration)
    {
        if (stepper.Rollbacks > rollbacks)
        {
            ForgetProgress();
        }

        Iterate point = embedding.Point;
        if (Sought is { Claim: var claim } ? termination.TryGrant(claim, state, point) : termination.TryGrant(state, point))
        {
            Outcome = new RunOutcome(restoration.Solution, 0);
            return true;
        }

        lastRatio = point.Kappa / point.Tau;
        lastState = state;
        KeepIfBest(state);
        progress.Record(state, embedding.Mu);
        bool stalled = iteration >= patientIterations || progress.IsStalled(hasAnswer: bestMerit <= termination.Tolerance);
        if (iteration < mostIterations && !budget.ShouldStop() && !stalled && Sought?.IsRuledOutBy(state) != true)
        {
            return false;
        }

        Settle(iteration);
        return true;
    }

    /// <summary>Ends a run that was granted no answer on its way, at its best iterate.</summary>
    public void Settle(int iteration)
    {
        Solution solution = restoration.Solution;
        Status reason = iteration >= mostIterations ? Status.IterationLimit : budget.Exhausted ?? Status.NumericalTrouble;
        if (holdsCertificate && reason == Status.NumericalTrouble && termination.TryCertify(bestState, best))
        {
            Outcome = new RunOutcome(solution, 0);
            return;
        }

        Verification check = termination.Settle(reason, bestState, best);
        solution.Status = Sought is null ? solution.Status : reason;
        double relative = check.Doubt > 0 ? check.Doubt / Math.Abs(check.Objective) : 0;
        relative = solution.Status == Status.Optimal ? relative : Math.Max(relative, Drift());
        Outcome = new RunOutcome(solution, Math.Max(bestState.Uncertainty, relative))
        {
            SuggestsInfeasible = lastRatio > 1,
            IsNearlyFeasible = restoration.Scaling.Adopted is null && (bestState with { Gap = 0 }).ScaledError <= NearlyFeasible,
            IsVisiblyViolated = termination.IsVisiblyViolated(check),
        };
    }

    /// <summary>
    /// A run can pass a false optimum on its way. If it went on to be far more feasible at another objective, the best iterate is
    /// no surer than the relative distance between the two.
    /// </summary>
    private double Drift()
    {
        bool isSounder = FarMoreFeasible * lastState.PrimalResidual < bestState.PrimalResidual
            && FarMoreFeasible * lastState.DualResidual < bestState.DualResidual && double.IsFinite(bestMerit) && lastRatio < 1;
        return isSounder ? Math.Abs(lastState.Objective - bestState.Objective) / Math.Max(1, Math.Abs(bestState.Objective)) : 0;
    }

    private void ForgetProgress()
    {
        progress = new StallWatch(stepper.Patience);
        rollbacks = stepper.Rollbacks;
        ForgetBest();
    }

    private void ForgetBest()
    {
        holdsCertificate = false;
        bestMerit = double.PositiveInfinity;
        bestState = new Assessment { PrimalResidual = bestMerit, ScaledResidual = bestMerit, Uncertainty = bestMerit };
    }

    /// <summary>A certificate that is within its tolerance comes before any point, for as long as τ keeps falling.</summary>
    private void KeepIfBest(in Assessment state)
    {
        double certificate = state.BestCertificate;
        bool isCertificate = certificate <= Termination.LoosestCertificate;
        if (holdsCertificate ? Sought is null && Termination.HasRetreated(lastRatio, best.Kappa / best.Tau) : isCertificate)
        {
            ForgetBest();
        }

        // Among points within the tolerance, the one with the most certain objective.
        double merit = isCertificate || holdsCertificate ? certificate
            : state.ScaledError <= termination.Tolerance ? termination.Tolerance * Math.Min(1, state.Uncertainty)
            : Math.Max(state.ScaledError, state.Uncertainty);
        if (merit < bestMerit)
        {
            (bestMerit, bestState) = (merit, state);
            holdsCertificate = isCertificate;
            best.CopyFrom(embedding.Point);
        }
    }
}

/// <summary>A run for one certificate about the loop's problem, which gives up once that side's residual is this small.</summary>
internal readonly record struct CertificateSearch(Status Claim, double Feasible)
{
    public bool IsRuledOutBy(in Assessment state) =>
        !state.SuggestsInfeasible && (Claim == Status.PrimalInfeasible ? state.PrimalResidual : state.DualResidual) <= Feasible;
}
