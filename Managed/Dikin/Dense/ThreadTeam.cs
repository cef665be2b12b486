using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Dikin.Dense;

/// <summary>
/// Shares the parts of a job between the caller and threads of the pool, without allocating. Whoever is free takes the next part,
/// so the caller never waits for a helper to wake. A helper lingers briefly after a job, as the next one is seldom far off.
/// </summary>
internal sealed class ThreadTeam : IThreadPoolWorkItem
{
    private static readonly long Linger = Stopwatch.Frequency / 2000;

    private Action<int>? job;
    private Func<bool>? shouldStop;
    private ExceptionDispatchInfo? fault;
    private int unclaimed, unfinished, helpers;

    public ThreadTeam(int threads) => Size = Math.Min(threads, Environment.ProcessorCount);

    /// <summary>The threads that work, with the caller.</summary>
    public int Size { get; }

    /// <summary>Calls work(part) for each part from 0, and returns when all are done. One job runs at a time.</summary>
    public void Run(int parts, Action<int> work)
    {
        (job, unfinished) = (work, parts);
        shouldStop = Interruption.ShouldStop;
        Volatile.Write(ref unclaimed, parts);
        while (Volatile.Read(ref helpers) < Math.Min(Size, parts) - 1)
        {
            Interlocked.Increment(ref helpers);
            ThreadPool.UnsafeQueueUserWorkItem(this, preferLocal: false);
        }

        while (TryPart())
        {
        }

        for (SpinWait spin = default; Volatile.Read(ref unfinished) > 0;)
        {
            spin.SpinOnce(sleep1Threshold: -1);
        }

        Interlocked.Exchange(ref fault, null)?.Throw();
    }

    void IThreadPoolWorkItem.Execute()
    {
        SpinWait spin = default;
        for (long idleSince = Stopwatch.GetTimestamp(); Stopwatch.GetTimestamp() - idleSince < Linger;)
        {
            if (TryPart())
            {
                idleSince = Stopwatch.GetTimestamp();
                spin = default;
            }
            else
            {
                spin.SpinOnce(sleep1Threshold: -1);
            }
        }

        Interruption.ShouldStop = null;
        Interlocked.Decrement(ref helpers);
    }

    /// <summary>False if no part was left. A part that is claimed holds its job in place until it is finished.</summary>
    private bool TryPart()
    {
        int left = Volatile.Read(ref unclaimed);
        if (left > 0 && Interlocked.CompareExchange(ref unclaimed, left - 1, left) == left)
        {
            try
            {
                Interruption.ShouldStop = shouldStop;
                job!(left - 1);
            }
            catch (Exception thrown)
            {
                fault = ExceptionDispatchInfo.Capture(thrown);
            }

            Interlocked.Decrement(ref unfinished);
        }

        return left > 0;
    }
}
