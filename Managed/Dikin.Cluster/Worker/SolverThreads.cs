using System.Collections.Concurrent;

namespace Dikin.Cluster;

/// <summary>
/// Threads of their own for the solves, in the order of arrival. On the pool's threads they would hold up Orleans's probes, and
/// a busy worker would be taken for dead.
/// </summary>
internal sealed class SolverThreads : IDisposable
{
    private readonly BlockingCollection<Action> queue = [];

    public SolverThreads(int count)
    {
        Count = count;
        for (int k = 0; k < count; k++)
        {
            new Thread(Work) { IsBackground = true, Name = "Dikin solver" }.Start();
        }
    }

    public int Count { get; }

    /// <summary>
    /// Queues work. Whatever it throws, from a bad message to a user's cone, becomes a refusal and spares the worker.
    /// </summary>
    public Task<Reply> Run(Func<Reply> work)
    {
        var reply = new TaskCompletionSource<Reply>(TaskCreationOptions.RunContinuationsAsynchronously);
        queue.Add(() =>
        {
            try
            {
                reply.SetResult(work());
            }
            catch (Exception fault)
            {
                reply.SetResult(new Reply(ReplyKind.Refused, fault.Message));
            }
        });
        return reply.Task;
    }

    /// <summary>Lets the threads end once the queue is empty.</summary>
    public void Dispose() => queue.CompleteAdding();

    private void Work()
    {
        foreach (Action action in queue.GetConsumingEnumerable())
        {
            action();
        }
    }
}
