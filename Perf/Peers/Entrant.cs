using Dikin.Problems;

namespace Dikin.Perf.Peers;

/// <summary>What every solver in a race is held to.</summary>
/// <param name="Threads">The most threads to use.</param>
/// <param name="Limit">The seconds allowed for one solve.</param>
/// <param name="CpuClock">Whether time is that of the solving thread's CPU, and not of the wall.</param>
internal sealed record Terms(int Threads, double Limit, bool CpuClock)
{
    public const double Tolerance = 1e-8;
}

/// <summary>One solve, as its solver reports it. The objective is that of the standard form.</summary>
internal sealed record Outcome(Status Claim, double Objective, int Iterations)
{
    public double Seconds { get; init; }

    /// <summary>What <see cref="Verifier"/> finds; null if the solver gives no point.</summary>
    public double? Error { get; init; }

    /// <summary>The most bytes that the solve added to its process; null unless measured.</summary>
    public long? PeakBytes { get; init; }

    public static Outcome Failure(Status status) => new(status, double.NaN, 0);

    public static Outcome Of(Status claim, Verification check, int iterations) =>
        new(claim, check.Objective, iterations) { Error = check.Error };
}

/// <summary>A solver that holds one problem in its own form.</summary>
internal interface IEntrant : IDisposable
{
    /// <summary>Sets up and solves from nothing, with only that much under the meter.</summary>
    Outcome Run(Meter meter);
}
