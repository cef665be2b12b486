using System.Runtime.ExceptionServices;

namespace Dikin.Sampling;

/// <summary>Shares independent pieces of work among threads.</summary>
internal static class Workers
{
    /// <summary>
    /// Calls work(worker, item) for each item. No two calls at one time have the same worker, which is below the number of
    /// threads. An exception ends the handing out of items, and reaches the caller as it was thrown.
    /// </summary>
    public static void For(int items, int threads, Action<int, int> work)
    {
        threads = Math.Min(threads, items);
        if (threads > 1)
        {
            InParallel(items, threads, work);
            return;
        }

        for (int item = 0; item < items; item++)
        {
            work(0, item);
        }
    }

    private static void InParallel(int items, int threads, Action<int, int> work)
    {
        int taken = -1;
        try
        {
            Parallel.For(0, threads, new ParallelOptions { MaxDegreeOfParallelism = threads }, (worker, loop) =>
            {
                for (int item; !loop.IsExceptional && (item = Interlocked.Increment(ref taken)) < items;)
                {
                    work(worker, item);
                }
            });
        }
        catch (AggregateException all)
        {
            ExceptionDispatchInfo.Throw(all.InnerExceptions[0]);
        }
    }
}
