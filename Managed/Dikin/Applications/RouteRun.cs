using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>What the routes of one solve share: the clock, the gap to reach, and the meaning of the final status.</summary>
internal sealed class RouteRun
{
    private const double RoughGap = 0.01;
    private readonly CancellationToken cancellation;

    public RouteRun(RouteSettings? settings, bool allowLowRank, CancellationToken cancellation)
    {
        Settings = settings ??= new RouteSettings();
        ArgumentNullException.ThrowIfNull(settings.Solver);
        settings.Solver.Check();
        string? fault =
            settings.Gap is not (null or (> 0 and < 1)) ? $"Gap is {settings.Gap}; it must lie between 0 and 1."
            : settings.MaxSteps < 0 ? $"MaxSteps is {settings.MaxSteps}; it must not be negative."
            : !Enum.IsDefined(settings.Route) || (settings.Route == Route.LowRank && !allowLowRank)
                ? $"{settings.Route} is not a route for this problem."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }

        this.cancellation = cancellation;
        Budget.Start(settings.Solver.TimeLimit, cancellation);
        Kernels = DenseKernels.Create(settings.Solver.Backend, settings.Solver.Threads, settings.Solver.BackendPath);
        Gap = settings.Gap ?? (settings.Route == Route.Subgradient ? RoughGap : Math.Min(0.1, 100 * settings.Solver.Tolerance));
    }

    public RouteSettings Settings { get; }

    public Budget Budget { get; } = new();

    public DenseKernels Kernels { get; }

    /// <summary>The gap of an optimal answer.</summary>
    public double Gap { get; }

    /// <summary>
    /// Where the subgradient method stops. As a fallback it does not try for a high accuracy that nobody named.
    /// </summary>
    public double SubgradientGap => Settings.Gap ?? RoughGap;

    /// <summary>Whether a route with this prediction leaves room to spare.</summary>
    public static bool FitsInMemory(double bytes) => bytes <= 0.75 * MemoryGuard.Available;

    /// <summary>
    /// Whether this much dense arithmetic is predicted to end within the time limit, or without one within the patience.
    /// </summary>
    public bool FitsInTime(double flops, double patience)
    {
        // A fixed rate, so that a problem takes the same route on every machine.
        const double FlopsPerSecond = 2e10;
        return flops / FlopsPerSecond <= Math.Min(patience, Settings.Solver.TimeLimit?.TotalSeconds ?? patience);
    }

    public void Report(Bracket bracket, int iteration) =>
        Settings.Solver.Progress?.Invoke(bracket.ToInfo(iteration, Budget.Elapsed));

    /// <summary>Solves the whole problem, with its progress put in the application's terms.</summary>
    public Solution SolveConic(Problem problem, Func<IterationInfo, IterationInfo> translate) =>
        SolveInTime(problem, Settings.Solver with
        {
            Tolerance = Math.Min(Settings.Solver.Tolerance, Gap / 100),
            Progress = Settings.Solver.Progress is { } report ? info => report(translate(info)) : null,
        });

    /// <summary>Solves one problem of many, silently.</summary>
    public Solution SolvePart(Problem problem, double tolerance) => SolveInTime(
        problem, Settings.Solver with { Tolerance = tolerance, MaxIterations = new Settings().MaxIterations, Progress = null });

    public Ascent CreateAscent(IConcaveFunction function, BarrierSet set) => new(
        function,
        set,
        new SubgradientSettings { Gap = SubgradientGap, MaxIterations = Settings.MaxSteps, Progress = Settings.Solver.Progress },
        relative: true,
        Kernels);

    /// <summary>Only the certified bracket makes an answer optimal, whatever the method said of itself.</summary>
    public Outcome Conclude(Status ended, Bracket bracket, int iterations)
    {
        const double NearGap = 1e-3;
        Status status =
            bracket.Gap <= Gap ? Status.Optimal
            : ended.IsLimit() ? ended
            : ended == Status.Optimal || bracket.Gap <= NearGap ? Status.NearOptimal
            : Status.NumericalTrouble;
        return new Outcome(status, bracket, iterations, Budget.Elapsed);
    }

    /// <summary>An outcome that the data show at once.</summary>
    public Outcome Evident(Status status, Bracket bracket) => new(status, bracket, 0, Budget.Elapsed);

    private Solution SolveInTime(Problem problem, Settings settings) =>
        Solver.Solve(problem, settings.After(Budget.Elapsed), cancellation);
}
