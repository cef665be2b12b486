using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>The solves of one explanation, which share its time limit.</summary>
internal sealed class Solves
{
    private readonly Budget budget = new();
    private readonly Settings settings;
    private readonly CancellationToken cancellation;

    public Solves(Settings? settings, CancellationToken cancellation)
    {
        this.settings = settings ?? new Settings();
        this.settings.Check();
        this.cancellation = cancellation;
        budget.Start(this.settings.TimeLimit, cancellation);
    }

    /// <summary>Why no more solves may start; null while they may.</summary>
    public Status? Exhausted => budget.Exhausted;

    /// <summary>The problem in units in which its data are about 1, so that slacks and multipliers can be compared.</summary>
    public static Equilibration Balance(Problem problem)
    {
        var scaling = new Equilibration(problem);
        scaling.Load();
        return scaling;
    }

    /// <summary>Solves the user's own problem, with all of the user's settings.</summary>
    public Solution First(Problem problem) => Solver.Solve(problem, settings, cancellation);

    /// <summary>Solves a problem of the search by the default method.</summary>
    public Solution Next(Problem problem, double tightening = 1) => Solver.Solve(
        problem,
        new Settings
        {
            Tolerance = tightening * settings.Tolerance,
            TimeLimit = settings.TimeLimit is { } limit ? TimeSpan.FromTicks(Math.Max(0, (limit - budget.Elapsed).Ticks)) : null,
            Threads = settings.Threads,
            Backend = settings.Backend,
            BackendPath = settings.BackendPath,
            Seed = settings.Seed,
        },
        cancellation);
}
