using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>Steps along the central path until the referee accepts an answer, a limit is met, or progress ends.</summary>
internal sealed class PathLoop
{
    /// <summary>A warm start that has taken this long is not helping.</summary>
    private const int WarmIterations = 40;

    private readonly Budget budget;
    private readonly Equilibration scaling;
    private readonly Embedding embedding;
    private readonly NewtonSystem system;
    private readonly Stepper stepper;
    private readonly ISampled[] sampled;
    private readonly Referee referee;
    private readonly Iterate best;
    private Settings settings;
    private double bestMerit, bestUncertainty;
    private int iterations;

    public PathLoop(Problem problem, Reduction[] reductions, Settings settings, ConeContext context, Budget budget, Solution solution)
    {
        (this.settings, this.budget) = (settings, budget);
        scaling = new Equilibration(reductions.Length > 0 ? reductions[^1].Reduced : problem);
        scaling.Load();
        var plan = new MethodPlan(problem, scaling.Scaled, settings, context);
        (embedding, sampled) = (plan.Embedding, plan.Sampled);
        referee = new Referee(problem, reductions, scaling, solution);
        system = new NewtonSystem(embedding);
        stepper = plan.CreateStepper(system, new StartingData(settings.FeasibleStart, problem, referee, scaling)) is { } chosen ? chosen
            : embedding.Blocks.All(block => block.HasPrimalDualScaling) ? new MehrotraStepper(embedding, system)
            : BarrierStepper.Suits(embedding.Blocks) ? new BarrierStepper(embedding, system)
            : new CurveStepper(embedding, system);
        best = embedding.NewIterate();
    }

    /// <summary>Takes in the problem's current values, and the settings that need no new set-up.</summary>
    public void Load(Settings current, bool matrixChanged)
    {
        settings = current;
        scaling.Load(matrixChanged);
    }

    /// <summary>Makes the point that is now in the solution the one that a warm run starts from.</summary>
    public void AdoptSolution() => referee.ProjectSolution();

    /// <summary>Solves; if warm, from the last point, and again from the beginning should that come to nothing.</summary>
    public Solution Run(bool warm = false)
    {
        iterations = 0;
        system.Load();
        Solution solution = referee.Solution;
        if (warm)
        {
            scaling.Project(referee.Reduced, best);
        }

        solution.Status = warm && stepper.StartNear(best) ? Follow(moving: true, WarmIterations) : Status.NumericalTrouble;
        if (solution.Status is Status.NumericalTrouble or Status.NearOptimal)
        {
            solution.Status = Follow(stepper.Start(), int.MaxValue);
        }

        (solution.Iterations, solution.Elapsed, solution.Backend) = (iterations, budget.Elapsed, embedding.Context.Kernels.Used);
        solution.MembershipCalls = MembershipCalls();
        (solution.IterationBound, solution.SamplingErrors) = (stepper.IterationBound(settings.Tolerance), MethodPlan.EstimateErrors(sampled));
        solution.IsDualStatistical = sampled.Length > 0 && solution.Status != Status.DualInfeasible;
        return solution;
    }

    private Status Follow(bool moving, int mostSteps)
    {
        bestMerit = double.PositiveInfinity;
        best.CopyFrom(embedding.Point);
        (StallWatch progress, int rollbacks) = (new(stepper.Patience), 0);
        for (double step = 0; moving; iterations++)
        {
            Assessment state = Assessment.Of(embedding, scaling, referee.UserConstant);
            Report(state, step);
            if (IsAnswer(state))
            {
                return referee.Solution.Status;
            }

            KeepIfBest(state);
            if ((iterations >= settings.MaxIterations ? Status.IterationLimit : budget.Exhausted) is { } limit)
            {
                return Settle(limit);
            }

            if (iterations >= mostSteps || progress.IsStalled(state, embedding.Mu) || (step = stepper.Step()) == 0)
            {
                break;
            }

            if (stepper.Rollbacks > rollbacks)
            {
                (progress, rollbacks, bestMerit) = (new(stepper.Patience), stepper.Rollbacks, double.PositiveInfinity);
            }
        }

        return Settle(budget.Exhausted ?? Status.NumericalTrouble);
    }

    private bool IsAnswer(in Assessment state)
    {
        double tolerance = settings.Tolerance;
        return (Math.Max(state.Error, state.Uncertainty) <= tolerance && Holds(Status.Optimal))
            || (state.PrimalCertificate <= tolerance && Holds(Status.PrimalInfeasible))
            || (state.DualCertificate <= tolerance && Holds(Status.DualInfeasible));

        bool Holds(Status claim) => referee.Judge(claim, embedding.Point) <= tolerance
            && (claim == Status.DualInfeasible || stepper.Confirm(embedding.Point));
    }

    private void KeepIfBest(in Assessment state)
    {
        // Among iterates within the tolerance, the one with the most certain objective.
        double merit = state.Error <= settings.Tolerance ? settings.Tolerance * Math.Min(1, state.Uncertainty) : state.Error;
        if (merit < bestMerit)
        {
            (bestMerit, bestUncertainty) = (merit, state.Uncertainty);
            best.CopyFrom(embedding.Point);
        }
    }

    /// <summary>Reports the best iterate. It is optimal if it verifies, though more steps might have made it surer.</summary>
    private Status Settle(Status reason)
    {
        double error = referee.Judge(Status.Optimal, best), loose = Math.Sqrt(settings.Tolerance);
        return error <= settings.Tolerance && bestUncertainty <= loose && stepper.Confirm(best) ? Status.Optimal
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
