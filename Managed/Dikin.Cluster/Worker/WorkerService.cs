using System.Diagnostics;
using Orleans.Serialization;

namespace Dikin.Cluster;

/// <summary>The batches that one worker holds, behind the calls of <see cref="IWorkerGrain"/>.</summary>
internal sealed class WorkerService : IDisposable
{
    /// <summary>How long a call waits for its work before it says that the work goes on.</summary>
    public static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(1);

    /// <summary>
    /// A batch whose client has been silent for this long is forgotten. If the client returns, it sends the model again.
    /// </summary>
    private static readonly TimeSpan Lease = TimeSpan.FromMinutes(5);

    private readonly Lock gate = new();
    private readonly Dictionary<Guid, WorkerBatch> batches = [];
    private readonly Serializer serializer;
    private readonly ClusterSettings settings;
    private readonly SolverThreads threads;
    private readonly Timer sweeper;
    private volatile bool isLeaving;

    public WorkerService(Serializer serializer, ClusterSettings settings, int threads)
    {
        this.serializer = serializer;
        this.settings = settings;
        this.threads = new SolverThreads(threads);
        sweeper = new Timer(_ => Forget(Lease), null, Lease / 5, Lease / 5);
    }

    public Task<Reply> LoadAsync(Guid batch, int length, int offset, byte[] piece) => AnswerAsync(length, () =>
    {
        if (!batches.ContainsKey(batch))
        {
            batches.Add(batch, new WorkerBatch(threads, serializer, settings.Cones));
            settings.Log?.Invoke($"a batch begins, with a model of {length} bytes");
        }

        return Touch(batch)!.Load(length, offset, piece);
    });

    public Task<Reply> SolveAsync(Guid batch, int slot, long ticket, ChunkMessage? chunk) =>
        AnswerAsync(0, () => Touch(batch)?.Solve(slot, ticket, chunk) ?? Task.FromResult(new Reply(ReplyKind.Unknown)));

    public Task CloseAsync(Guid batch)
    {
        lock (gate)
        {
            if (batches.Remove(batch, out WorkerBatch? held))
            {
                held.Dispose();
                settings.Log?.Invoke($"a batch ends, after {held.Solved} problems");
            }
        }

        return Task.CompletedTask;
    }

    /// <summary>Closes the batches whose clients have been silent for some time.</summary>
    public void Forget(TimeSpan silence)
    {
        lock (gate)
        {
            foreach ((Guid batch, _) in batches.Where(pair => Stopwatch.GetElapsedTime(pair.Value.LastHeard) >= silence).ToList())
            {
                _ = CloseAsync(batch);
            }
        }
    }

    /// <summary>Stops all work, and tells the clients who wait for it.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            isLeaving = true;
            Forget(TimeSpan.Zero);
            sweeper.Dispose();
            threads.Dispose();
        }
    }

    private WorkerBatch? Touch(Guid batch)
    {
        WorkerBatch? held = batches.GetValueOrDefault(batch);
        held?.LastHeard = Stopwatch.GetTimestamp();
        return held;
    }

    private async Task<Reply> AnswerAsync(int received, Func<Task<Reply>> begin)
    {
        Task<Reply> work;
        lock (gate)
        {
            work = isLeaving ? Task.FromResult(new Reply(ReplyKind.Leaving)) : begin();
        }

        await ((Task)work).WaitAsync(LongestHold).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return isLeaving ? new Reply(ReplyKind.Leaving)
            : work.IsCompleted ? await work.ConfigureAwait(false)
            : new Reply(ReplyKind.Pending, Received: received);
    }
}
