using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Dikin.Dense;

/// <summary>
/// Shares the parts of a job between the caller and threads of the pool, without allocating. Whoever is free takes the next part,
/// so the caller never waits for a helper to wake. A helper lingers briefly after a job, as the next one is seldom far off.
/// </summary>
internal sealed unsafe class ThreadTeam : IThreadPoolWorkItem
{
    private static readonly long Linger = Stopwatch.Frequency / 500;

    /// <summary>The job lies on the caller's stack, where it stays until all its parts are done.</summary>
    private void* job;

    private delegate*<void*, int, int, void> runJob;
    private Func<bool>? shouldStop;
    private ExceptionDispatchInfo? fault;
    private int items, parts, unclaimed, unfinished, helpers;

    public ThreadTeam(int threads) => Size = Math.Min(threads, Environment.ProcessorCount);

    /// <summary>The threads that work, with the caller.</summary>
    public int Size { get; }

    /// <summary>Whether a job is running. Its parts cannot start another.</summary>
    public bool IsBusy { get; private set; }

    /// <summary>Calls work(part) for each part from 0, and returns when all are done. One job runs at a time.</summary>
    public void Run(int count, Action<int> work) => Run(count, count, new Calls(work));

    /// <summary>Cuts a pass over so many items into one range for each thread.</summary>
    public void Share<T>(int count, T pass)
        where T : struct, IPass, allows ref struct => Run(count, Math.Min(Size, count), pass);

    private static void RunRange<T>(void* pass, int from, int to)
        where T : struct, IPass, allows ref struct => Unsafe.AsRef<T>(pass).Run(from, to);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Run<T>(int count, int ranges, T pass)
        where T : struct, IPass, allows ref struct
    {
        job = Unsafe.AsPointer(ref pass);
        runJob = &RunRange<T>;
        (items, parts) = (count, ranges);
        Finish();
    }

    private void Finish()
    {
        IsBusy = true;
        unfinished = parts;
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

        IsBusy = false;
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
                runJob(job, (int)((left - 1L) * items / parts), (int)((long)left * items / parts));
            }
            catch (Exception thrown)
            {
                fault = ExceptionDispatchInfo.Capture(thrown);
            }

            Interlocked.Decrement(ref unfinished);
        }

        return left > 0;
    }

    private readonly struct Calls(Action<int> work) : IPass
    {
        public void Run(int from, int to) => work(from);
    }
}
