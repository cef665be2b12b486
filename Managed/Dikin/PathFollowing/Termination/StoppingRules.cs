using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Decides when one run ends: with an answer, at a limit, or for lack of progress. Keeps its best iterate.</summary>
internal sealed class StoppingRules(Embedding embedding, Stepper stepper, Restoration restoration, Budget budget)
{
    private readonly Termination termination = new(restoration, stepper.Confirm);
    private readonly Iterate best = embedding.NewIterate();
    private StallWatch progress;
    private Assessment bestState;
    private double bestMerit;
    private int mostIterations, patientIterations, rollbacks;

    /// <summary>The one certificate that this run looks for, about the loop's problem; null if any answer will do.</summary>
    public Status? Sought { get; private set; }

    /// <summary>Whether the run's last iterate pointed to a certificate.</summary>
    public bool SuggestsInfeasible { get; private set; }

    /// <summary>The estimated relative error in the objective of the point that the run ended with.</summary>
    public double Uncertainty => bestState.Uncertainty;

    /// <summary>Room for a starting guess, which is free between runs.</summary>
    public Iterate Guess => best;

    /// <summary>Begins a run from the embedding's point. It counts as stalled once it has taken the patient iterations.</summary>
    public void Begin(Settings settings, int patient, Status? sought)
    {
        termination.Tolerance = settings.Tolerance;
        (mostIterations, patientIterations) = (settings.MaxIterations, patient);
        Sought = sought;
        SuggestsInfeasible = false;
        best.CopyFrom(embedding.Point);
        ForgetProgress();
    }

    public Assessment Assess()
    {
        Assessment state = Assessment.Of(embedding, restoration.Scaling, restoration.UserConstant);
        if (restoration.KeepsResiduals || Sought is not null)
        {
            return state;
        }

        Verification check = termination.Record(Status.Optimal, embedding.Point);
        (double primal, double dual) =
            restoration.SwapsSides ? (check.DualResidual, check.PrimalResidual) : (check.PrimalResidual, check.DualResidual);
        return state with { PrimalResidual = primal, DualResidual = dual, Gap = check.Gap };
    }

    /// <summary>Takes in the embedding's iterate. True if the run ends here, with its outcome in the solution.</summary>
    public bool TryStop(in Assessment state, int iteration)
    {
        if (stepper.Rollbacks > rollbacks)
        {
            ForgetProgress();
        }

        Iterate point = embedding.Point;
        if (Sought is { } claim ? termination.TryGrant(claim, state, point) : termination.TryGrant(state, point))
        {
            bestState = state;
            return true;
        }

        KeepIfBest(state);
        SuggestsInfeasible = state.SuggestsInfeasible;
        progress.Record(state, embedding.Mu);
        bool stalled = iteration >= patientIterations || progress.IsStalled(hasAnswer: bestMerit <= termination.Tolerance);
        if (iteration < mostIterations && !budget.ShouldStop() && !stalled && !RulesOutSought(state))
        {
            return false;
        }

        Settle(iteration);
        return true;
    }

    /// <summary>Ends a run that has no answer at its best iterate.</summary>
    public void Settle(int iteration)
    {
        Status reason = iteration >= mostIterations ? Status.IterationLimit : budget.Exhausted ?? Status.NumericalTrouble;
        if (Sought is null)
        {
            termination.Settle(reason, bestState, best);
        }
        else
        {
            restoration.Solution.Status = reason;
        }
    }

    private bool RulesOutSought(in Assessment state) => Sought is { } claim && !state.SuggestsInfeasible
        && (claim == Status.PrimalInfeasible ? state.PrimalResidual : state.DualResidual) <= Termination.LoosestCertificate;

    private void ForgetProgress()
    {
        progress = new StallWatch(stepper.Patience);
        rollbacks = stepper.Rollbacks;
        bestMerit = double.PositiveInfinity;
        bestState = new Assessment { Uncertainty = double.PositiveInfinity };
    }

    private void KeepIfBest(in Assessment state)
    {
        // Among iterates within the tolerance, the one with the most certain objective.
        double merit = state.Error <= termination.Tolerance
            ? termination.Tolerance * Math.Min(1, state.Uncertainty)
            : Math.Max(state.Error, state.Uncertainty);
        if (merit < bestMerit && Sought is null)
        {
            (bestMerit, bestState) = (merit, state);
            best.CopyFrom(embedding.Point);
        }
    }
}
