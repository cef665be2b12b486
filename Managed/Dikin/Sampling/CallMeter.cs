namespace Dikin.Sampling;

/// <summary>Holds all the membership tests of one solve, on any thread, to a limit.</summary>
internal sealed class CallMeter
{
    private long spent;
    private long? limit;

    public bool IsSpent => limit is { } most && Volatile.Read(ref spent) >= most;

    /// <summary>Sets the limit; null for none.</summary>
    public CallMeter LimitTo(long? most)
    {
        limit = most;
        return this;
    }

    public void Reset() => spent = 0;

    public void Spend(long calls)
    {
        if (limit is not null)
        {
            Interlocked.Add(ref spent, calls);
        }
    }
}
