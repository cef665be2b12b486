using Dikin.Cones;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>Steps along the central path until the referee accepts an answer, a limit is met, or progress ends.</summary>
internal sealed class PathLoop
{
    /// <summary>A warm start that has taken this long is not helping.</summary>
    private const int WarmIterations = 40;

    private const double CertificateTolerance = 1e-8;

    private readonly Budget budget;
    private readonly Equilibration scaling;
    private readonly Embedding embedding;
    private readonly NewtonSystem system;
    private readonly Stepper stepper;
    private readonly ISampled[] sampled;
    private readonly Referee referee;
    private readonly Iterate best;
    private Settings settings;
    private double bestMerit;
    private int iterations;
    private bool leaned;

    public PathLoop(
        Problem problem, Reduction[] reductions, Settings settings, ConeContext context, Budget budget, Solution solution)
    {
        (this.settings, this.budget) = (settings, budget);
        scaling = new Equilibration(reductions.Length > 0 ? reductions[^1].Reduced : problem);
        scaling.Load();
        var plan = new MethodPlan(problem, scaling.Scaled, settings, context);
        (embedding, sampled) = (plan.Embedding, plan.Sampled);
        referee = new Referee(problem, reductions, scaling, solution);
        system = new NewtonSystem(embedding);
        var start = new StartingData(settings.FeasibleStart, problem, referee, scaling);
        stepper = plan.CreateStepper(system, start) is { } chosen ? chosen
            : embedding.Blocks.All(block => block.HasPrimalDualScaling) ? new MehrotraStepper(embedding, system)
            : BarrierStepper.Suits(embedding.Blocks) ? new BarrierStepper(embedding, system)
            : new CurveStepper(embedding, system);
        best = embedding.NewIterate();
    }

    /// <summary>The point that the last run ended with, for the problem after all reductions.</summary>
    public Point Reduced => referee.Reduced;

    public bool TakesLongSteps => stepper is MehrotraStepper;

    /// <summary>The estimated relative error in the objective of the last run's point.</summary>
    public double Uncertainty { get; private set; }

    /// <summary>Takes in the problem's current values, and the settings that need no new set-up.</summary>
    public void Load(Settings current, bool matrixChanged)
    {
        settings = current;
        scaling.Load(matrixChanged);
    }

    /// <summary>Makes the point that is now in the solution the one that a warm run starts from.</summary>
    public void AdoptSolution() => referee.ProjectSolution();

    /// <summary>Solves; if warm, from the last point, and again from the beginning should that come to nothing.</summary>
    public Solution Run(bool warm = false, int iterationsSoFar = 0, int caution = 0)
    {
        Begin(iterationsSoFar, caution, warm);
        Status status = warm && stepper.StartNear(best) ? Follow(moving: true, WarmIterations) : Status.NumericalTrouble;
        status = status is Status.NumericalTrouble or Status.NearOptimal ? Follow(stepper.Start(), int.MaxValue) : status;

        // A ray says little if there is no point to start it from. And a run that got nowhere may have been torn between the two.
        bool lost = status == Status.NumericalTrouble && TakesLongSteps && leaned;
        if (status == Status.DualInfeasible || lost)
        {
            best.CopyFrom(lost ? best : embedding.Point);
            if (Finds(Status.PrimalInfeasible) || (lost && Finds(Status.DualInfeasible)))
            {
                return Finish(referee.Solution.Status);
            }

            referee.Judge(lost ? Status.Optimal : referee.ForLoop(status), best);
        }

        return Finish(status);
    }

    /// <summary>Goes on from the interior point in <see cref="Reduced"/>.</summary>
    public Solution Resume(int iterationsSoFar, int caution)
    {
        Begin(iterationsSoFar, caution, fromLastPoint: true);
        return Finish(Follow(stepper.StartAt(best), int.MaxValue));
    }

    private void Begin(int iterationsSoFar, int caution, bool fromLastPoint)
    {
        (iterations, stepper.Caution) = (iterationsSoFar, caution);
        system.Load();
        if (fromLastPoint)
        {
            scaling.Project(referee.Reduced, best);
        }
    }

    private Solution Finish(Status status)
    {
        Solution solution = referee.Solution;
        solution.Status = status;
        (solution.Iterations, solution.Elapsed, solution.Backend) = (iterations, budget.Elapsed, embedding.Context.Kernels.Used);
        solution.MembershipCalls = MembershipCalls();
        solution.IterationBound = stepper.IterationBound(settings.Tolerance);
        solution.SamplingErrors = MethodPlan.EstimateErrors(sampled);
        solution.IsDualStatistical = sampled.Length > 0 && solution.Status != Status.DualInfeasible;
        return solution;
    }

    private Status Follow(bool moving, int mostSteps)
    {
        bestMerit = double.PositiveInfinity;
        best.CopyFrom(embedding.Point);
        StallWatch progress = new(stepper.Patience);
        int rollbacks = 0;
        for (double step = 0; moving; iterations++)
        {
            Assessment state = Assess();
            Report(state, step);
            if (IsAnswer(state))
            {
                Uncertainty = state.Uncertainty;
                return referee.Solution.Status;
            }

            KeepIfBest(state);
            leaned = state.Leans;
            if ((iterations >= settings.MaxIterations ? Status.IterationLimit : budget.Exhausted) is { } limit)
            {
                return Settle(limit);
            }

            if (iterations >= mostSteps || progress.IsStalled(state, embedding.Mu, bestMerit <= settings.Tolerance)
                || (step = stepper.Step()) == 0)
            {
                break;
            }

            if (stepper.Rollbacks > rollbacks)
            {
                progress = new(stepper.Patience);
                rollbacks = stepper.Rollbacks;
                bestMerit = double.PositiveInfinity;
            }
        }

        return Settle(budget.Exhausted ?? Status.NumericalTrouble);
    }

    /// <summary>
    /// Looks for one kind of certificate for the user's problem, and for nothing else. Leaves the best iterate alone.
    /// </summary>
    private bool Finds(Status certificate)
    {
        Status claim = referee.ForLoop(certificate);
        scaling.Isolate(claim);
        system.Load();
        var progress = new StallWatch(stepper.Patience);
        bool found = false;
        for (bool moving = stepper.Start(); moving; iterations++)
        {
            Assessment state = Assessment.Of(embedding, scaling, 0);
            found = Certifies(claim, state);
            bool feasible = (claim == Status.PrimalInfeasible ? state.PrimalResidual : state.DualResidual) <= CertificateTolerance
                && !state.Leans;
            if (found || feasible || iterations >= settings.MaxIterations || budget.ShouldStop()
                || progress.IsStalled(state, embedding.Mu, hasAnswer: false) || stepper.Step() == 0)
            {
                break;
            }
        }

        scaling.Load(matrixChanged: false);
        return found;
    }

    private Assessment Assess()
    {
        Assessment state = Assessment.Of(embedding, scaling, referee.UserConstant);
        if (referee.KeepsResiduals)
        {
            return state;
        }

        referee.Judge(Status.Optimal, embedding.Point);
        (double primal, double dual) = (referee.Solution.PrimalResidual, referee.Solution.DualResidual);
        (primal, dual) = referee.SwapsSides ? (dual, primal) : (primal, dual);
        return state with { PrimalResidual = primal, DualResidual = dual, Gap = referee.Solution.Gap };
    }

    private bool IsAnswer(in Assessment state) =>
        (Math.Max(state.Error, state.Uncertainty) <= settings.Tolerance
            && referee.Judge(Status.Optimal, embedding.Point) <= settings.Tolerance
            && referee.ObjectiveError <= Math.Sqrt(settings.Tolerance) && stepper.Confirm(embedding.Point))
        || Certifies(Status.PrimalInfeasible, state) || Certifies(Status.DualInfeasible, state);

    private bool Certifies(Status claim, in Assessment state)
    {
        // A loose certificate would only show that the solution is large, so a loose tolerance does not apply to it.
        double strict = Math.Min(settings.Tolerance, CertificateTolerance);
        return (claim == Status.PrimalInfeasible ? state.PrimalCertificate : state.DualCertificate) <= strict
            && referee.Judge(claim, embedding.Point) <= strict
            && (claim == Status.DualInfeasible || stepper.Confirm(embedding.Point));
    }

    private void KeepIfBest(in Assessment state)
    {
        // Among iterates within the tolerance, the one with the most certain objective.
        double merit = state.Error <= settings.Tolerance
            ? settings.Tolerance * Math.Min(1, state.Uncertainty)
            : Math.Max(state.Error, state.Uncertainty);
        if (merit < bestMerit)
        {
            (bestMerit, Uncertainty) = (merit, state.Uncertainty);
            best.CopyFrom(embedding.Point);
        }
    }

    /// <summary>Reports the best iterate. It is optimal if it verifies, though more steps might have made it surer.</summary>
    private Status Settle(Status reason)
    {
        double error = referee.Judge(Status.Optimal, best), loose = Math.Sqrt(settings.Tolerance);
        return error <= settings.Tolerance && Math.Max(Uncertainty, referee.ObjectiveError) <= loose && stepper.Confirm(best)
            ? Status.Optimal
            : reason == Status.NumericalTrouble && error <= loose && stepper.Confirm(best) ? Status.NearOptimal
            : reason;
    }

    private long MembershipCalls() => sampled.Length == 0 ? 0 : sampled.Sum(block => block.MembershipCalls);

    private void Report(in Assessment state, double step)
    {
        bool swapped = referee.SwapsSides;
        settings.Progress?.Invoke(stepper.Describe(new IterationInfo
        {
            Iteration = iterations,
            Objective = swapped ? -state.DualObjective : state.Objective,
            DualObjective = swapped ? -state.Objective : state.DualObjective,
            PrimalResidual = swapped ? state.DualResidual : state.PrimalResidual,
            DualResidual = swapped ? state.PrimalResidual : state.DualResidual,
            Gap = state.Gap,
            Mu = embedding.Mu,
            Step = step,
            MembershipCalls = MembershipCalls(),
            SamplingErrors = MethodPlan.EstimateErrors(sampled),
            IterationBound = stepper.IterationBound(settings.Tolerance),
            Elapsed = budget.Elapsed,
        }));
    }
}
