using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>The limits, the progress reports and the best estimate of one solve, over all its phases.</summary>
internal sealed class SaddleRun
{
    private readonly Budget budget = new();
    private readonly int mostIterations;
    private int reports;

    public SaddleRun(Settings? settings, StepRule rule, CancellationToken cancellation)
    {
        Settings = settings ?? new Settings();
        Settings.Check();
        budget.Start(Settings.TimeLimit, cancellation);
        Rule = Enum.IsDefined(rule) ? rule : throw new ArgumentException($"{rule} is not a step rule.");
        Kernels = DenseKernels.Create(Settings.Backend, Settings.Threads, Settings.BackendPath);
        Cancellation = cancellation;

        // Like the conic solver's short steps, the proven rules have no limit on iterations unless one is set.
        mostIterations = (Settings with { Method = rule == StepRule.LongStep ? Method.Default : Method.ShortStep }).MaxIterations;
    }

    public Settings Settings { get; }

    public StepRule Rule { get; }

    /// <summary>The share of the tolerance that the method may use; the rest is for recovering the answer.</summary>
    public double Share { get; init; } = 1;

    public DenseKernels Kernels { get; }

    public CancellationToken Cancellation { get; }

    public Estimate Best { get; private set; } = Estimate.None;

    public int Iterations => Math.Max(reports - 1, 0);

    public TimeSpan Elapsed => budget.Elapsed;

    public Status? Interrupted => budget.Exhausted;

    /// <summary>Settings for a conic solve that prepares this one: silent, and within the time that is left.</summary>
    public Settings Preparatory => new()
    {
        TimeLimit = Settings.After(Elapsed).TimeLimit,
        Threads = Settings.Threads,
        Backend = Settings.Backend,
        BackendPath = Settings.BackendPath,
    };

    /// <summary>The result of long work, or the default if the solve had to stop in the middle of it.</summary>
    public T? Abandonable<T>(Func<T> work) => Interruption.Run(work, budget.ShouldStop);

    /// <summary>
    /// Counts and reports an iterate, calls <paramref name="keep"/> if it is the best, and says why to stop, if at all.
    /// </summary>
    public Status? Record(Estimate estimate, double mu, double step, Action keep)
    {
        if (estimate.Error <= Best.Error || estimate.Verdict is Status.PrimalInfeasible or Status.DualInfeasible)
        {
            Best = estimate;
            keep();
        }

        reports++;
        Settings.Progress?.Invoke(new IterationInfo
        {
            Iteration = Iterations,
            Objective = estimate.Objective,
            DualObjective = estimate.Bound,
            PrimalResidual = estimate.PrimalResidual,
            DualResidual = estimate.DualResidual,
            Gap = estimate.Gap,
            Mu = mu,
            Step = step,
            Elapsed = Elapsed,
        });
        return estimate.Verdict is Status.PrimalInfeasible or Status.DualInfeasible ? estimate.Verdict
            : estimate.Error <= Share * Settings.Tolerance ? Status.Optimal
            : Interrupted ?? (Iterations >= mostIterations ? Status.IterationLimit : estimate.Verdict);
    }

    /// <summary>The status to report, given why the method stopped and the error of the answer as it is returned.</summary>
    public Status Conclude(Status reason, double error) =>
        reason is not (Status.Optimal or Status.NumericalTrouble) ? reason
        : error <= Settings.Tolerance ? Status.Optimal
        : error <= Math.Sqrt(Settings.Tolerance) ? Status.NearOptimal
        : Status.NumericalTrouble;
}
