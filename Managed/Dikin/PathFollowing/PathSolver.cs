using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>The loop set up for one form of a problem, and the ways to start a run of it. Each run writes the solution.</summary>
internal sealed class PathSolver
{
    /// <summary>A warm start that has taken this long is not helping.</summary>
    private const int WarmIterations = 40;

    /// <summary>Units that are off by less than this are not what stops a run.</summary>
    private const double FairUnits = 1e3;

    /// <summary>A face is known to about the root of the residual, and this is near enough to round it.</summary>
    private const double FaceResidual = 1e-7;

    private readonly Budget budget;
    private readonly Embedding embedding;
    private readonly NewtonSystem system;
    private readonly Stepper stepper;
    private readonly ISampled[] sampled;
    private readonly StoppingRules rules;
    private readonly PathLoop loop;
    private PointUnits? units;
    private Iterate? paused;
    private readonly Polisher? polisher;
    private Settings settings;

    public PathSolver(Restoration restoration, Settings settings, ConeContext context, Budget budget)
    {
        (Restoration, this.settings, this.budget) = (restoration, settings, budget);
        Scaling.Load();
        var plan = new MethodPlan(restoration.Problem, Scaling.Scaled, settings, context);
        (embedding, sampled) = (plan.Embedding, plan.Sampled);
        system = new NewtonSystem(embedding);

        // An error that is harmless in a new basis may be large in the user's.
        system = restoration.KeepsResiduals ? system : system.Exactly();
        stepper = plan.CreateStepper(system, new StartingData(settings.FeasibleStart, restoration));
        rules = new StoppingRules(embedding, stepper, restoration, budget);
        loop = new PathLoop(stepper, rules, Report);
        if (context.IsReused)
        {
            units = new PointUnits(Scaling.Original);
            rules.Reserve();
        }

        bool polishes = settings.Polish && TakesLongSteps && restoration.Problem.ConeArray.All(cone => cone.IsSeparable);
        polisher = polishes ? new Polisher(restoration, embedding, system, stepper) : null;
    }

    public Restoration Restoration { get; }

    public bool TakesLongSteps => stepper is PredictorCorrector;

    /// <summary>Whether conjugate gradients still stand in for the factor.</summary>
    public bool IsIterating => system.Kkt.IsIterating;

    private Equilibration Scaling => Restoration.Scaling;

    private Solution Solution => Restoration.Solution;

    /// <summary>Takes in the problem's current values, and the settings that need no new set-up.</summary>
    public void Load(Settings current, bool matrixChanged)
    {
        settings = current;
        Scaling.Load(matrixChanged);
    }

    public RunOutcome RunCold(int caution) => Run(StartCold(caution));

    /// <summary>A first cold run. It names the cone, and may end early, if a semidefinite Z seems to have no interior.</summary>
    public RunOutcome RunWatching(out int? runaway, out bool isCutShort)
    {
        bool watches = TakesLongSteps && !embedding.Context.IsReused;
        FaceWatch? watch = watches ? FaceWatch.TryCreate(embedding, Scaling.Original) : null;
        RunOutcome outcome = Run(StartCold(caution: 0), watch: watch);
        isCutShort = watch?.HasFired == true;
        runaway = isCutShort || outcome is { IsStuck: true, IsNearlyFeasible: true } ? watch?.Cone : null;
        return outcome;
    }

    /// <summary>Looks for the face that a Z lies on. With b = 0, the path leads to the D of most rank that exposes it.</summary>
    public FacialReduction? SeekFace(int cone)
    {
        (paused = embedding.NewIterate()).CopyFrom(embedding.Point);
        Iterate best = embedding.NewIterate();
        best.CopyFrom(rules.Best);
        Scaling.Isolate(Status.DualInfeasible);
        Prepare(caution: 0);
        Run(stepper.Start(), sought: new(Status.DualInfeasible, FaceResidual));
        Scaling.Apply(withMatrix: false);
        rules.Best.CopyFrom(best);
        Restoration.Unscale(Status.Optimal, embedding.Point);
        return Interruption.Run(
            () => RoundedFace.TryFind(Scaling.Original, cone, Restoration.Reduced, embedding.Context.Kernels), budget.ShouldStop);
    }

    /// <summary>Goes on with the run that ended for <see cref="SeekFace"/>.</summary>
    public RunOutcome Continue()
    {
        Prepare(caution: 0);
        embedding.Point.CopyFrom(paused!);
        return Run(embedding.Update());
    }

    /// <summary>Starts near the last point, which is only a guess now that the data have changed.</summary>
    public RunOutcome RunWarm()
    {
        Prepare(caution: 0);
        Scaling.Project(Restoration.Reduced, rules.Best);
        return stepper.StartNear(rules.Best) ? Run(true, WarmIterations) with { WasWarm = true } : Run(stepper.Start());
    }

    /// <summary>Goes on from the last point, which is interior.</summary>
    public RunOutcome Resume(int caution)
    {
        Prepare(caution);
        Scaling.Project(Restoration.Reduced, rules.Best);
        return Run(stepper.StartAt(rules.Best));
    }

    /// <summary>Looks for a proof that the user's problem is infeasible, and for nothing else.</summary>
    public RunOutcome SeekInfeasibility(double feasible)
    {
        Status claim = Restoration.Across(Status.PrimalInfeasible);
        Scaling.Isolate(claim);
        Prepare(stepper.Caution);
        RunOutcome outcome = Run(stepper.Start(), sought: new(claim, feasible));
        Scaling.Apply(withMatrix: false);
        return outcome;
    }

    /// <summary>The last run's best point, for the problem after all reductions. It may overwrite the solution's.</summary>
    public Point RestoreBest()
    {
        Restoration.Unscale(Status.Optimal, rules.Best);
        return Restoration.Reduced;
    }

    /// <summary>Scales the problem by the units that the last run called for, until the next load.</summary>
    public void Rescale() => Scaling.Adopt(units!);

    /// <summary>Finishes the last run's optimum on its active set, if the settings ask for that.</summary>
    public void Polish() => polisher?.Run(settings.Tolerance);

    private bool StartCold(int caution)
    {
        Prepare(caution);
        if (caution == 0 && TakesLongSteps && !embedding.Context.IsReused)
        {
            system.Kkt.AllowIterating();
        }

        return stepper.Start();
    }

    private void Prepare(int caution)
    {
        stepper.Caution = caution;
        system.Load();
    }

    private RunOutcome Run(
        bool hasStarted, int patientIterations = int.MaxValue, CertificateSearch? sought = null, FaceWatch? watch = null)
    {
        rules.Begin(settings, patientIterations, sought);
        loop.Iterations = Solution.Iterations;
        loop.Run(hasStarted, watch);
        Solution.Iterations = loop.Iterations;
        Solution.Backend = embedding.Context.Kernels.Used;
        Solution.MembershipCalls = MembershipCalls();
        Solution.IterationBound = stepper.IterationBound(settings.Tolerance);
        Solution.SamplingErrors = MethodPlan.EstimateErrors(sampled);
        Solution.IsDualStatistical = sampled.Length > 0 && Solution.Status != Status.DualInfeasible;
        bool isOpen = sought is null && watch?.HasFired != true && TakesLongSteps && rules.Outcome.IsOpen(settings.Tolerance);
        return rules.Outcome with { IsOutOfScale = isOpen && MeasureUnits() > FairUnits };
    }

    /// <summary>Finds the units that the last iterate calls for, and returns by what factor the present ones are off.</summary>
    private double MeasureUnits()
    {
        units ??= new PointUnits(Scaling.Original);
        Scaling.Restore(embedding.Point, 1 / embedding.Point.Tau, embedding.Point);
        units.Find(embedding.Point, Scaling);
        return units.Change;
    }

    private long MembershipCalls() => sampled.Length == 0 ? 0 : sampled.Sum(block => block.MembershipCalls);

    private void Report(Assessment state, double step)
    {
        bool swapped = Restoration.SwapsSides;
        (rules.Sought is null ? settings.Progress : null)?.Invoke(stepper.Describe(new IterationInfo
        {
            Iteration = loop.Iterations,
            Objective = Restoration.UserObjective(swapped ? state.DualObjective : state.Objective),
            DualObjective = Restoration.UserObjective(swapped ? state.Objective : state.DualObjective),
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
