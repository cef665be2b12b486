using Dikin.Problems;

namespace Dikin.Applications;

/// <summary>How to solve a covering, flow or Boolean quadratic problem.</summary>
public sealed record RouteSettings
{
    /// <summary>The method.</summary>
    public Route Route { get; init; }

    /// <summary>
    /// The relative gap that counts as optimal. Null means 0.01 if <see cref="Route"/> asks for the subgradient method, and
    /// otherwise 100 times the solver's tolerance.
    /// </summary>
    public double? Gap { get; init; }

    /// <summary>
    /// The most subgradient steps or low-rank sweeps. The solver's own limit applies to the interior-point route.
    /// </summary>
    public int MaxSteps { get; init; } = 100_000_000;

    /// <summary>
    /// The time limit, progress, back end, threads and seed of every route. Progress is in the application's own terms, with the
    /// bound as the dual objective.
    /// </summary>
    public Settings Solver { get; init; } = new();
}
