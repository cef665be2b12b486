using System.Diagnostics;
using Dikin.Sampling;

namespace Dikin.Problems;

/// <summary>The time and the membership calls that a solve may take, and the caller's wish to stop it.</summary>
internal sealed class Budget
{
    private long started;
    private TimeSpan? limit;
    private CancellationToken cancellation;

    public CallMeter Calls { get; } = new();

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Why the solve must stop; null while it may go on.</summary>
    public Status? Exhausted => cancellation.IsCancellationRequested ? Status.Cancelled
        : limit is { } most && Elapsed >= most ? Status.TimeLimit
        : Calls.IsSpent ? Status.CallLimit
        : null;

    public void Start(TimeSpan? timeLimit, CancellationToken token)
    {
        (started, limit, cancellation) = (Stopwatch.GetTimestamp(), timeLimit, token);
        Calls.Reset();
    }

    public bool ShouldStop() => Exhausted is not null;
}
