using System.Diagnostics;
using System.Threading.Channels;

namespace Dikin.Cluster;

/// <summary>
/// Runs one batch: follows Orleans's list of workers, keeps each supplied with chunks, and gives back the answers in order.
/// Calls finish on any thread but only post what happened, so all state changes within <see cref="NextAsync"/>. A result comes
/// exactly once because a chunk is in one place at a time, and whatever a worker says after it is gone is ignored.
/// </summary>
internal sealed class Dispatcher : IAsyncDisposable
{
    /// <summary>
    /// How far the work may run ahead of a slow chunk or a slow caller: in chunks for each thread, and in numbers.
    /// </summary>
    private const int ChunksAhead = 32, NumbersAhead = 32_000_000;

    private static readonly TimeSpan ListInterval = TimeSpan.FromSeconds(0.5), LongestClose = TimeSpan.FromSeconds(1);

    private readonly Channel<Action> events = Channel.CreateUnbounded<Action>(new() { SingleReader = true });
    private readonly Dictionary<string, WorkerState> members = [];
    private readonly CancellationTokenSource ended = new();
    private readonly IWorkers workers;
    private readonly byte[] model;
    private readonly ChunkSource source;
    private readonly Backlog backlog;
    private long lastHadWorker = Stopwatch.GetTimestamp();
    private int deathsWhileLoading;

    public Dispatcher(IWorkers workers, byte[] model, ChunkSource source)
    {
        this.workers = workers;
        this.model = model;
        this.source = source;
        backlog = new Backlog(source.Layout);
        _ = ListAsync(TimeSpan.Zero, ended.Token);
    }

    private IEnumerable<WorkerState> Present => members.Values.Where(worker => worker.Phase != WorkerPhase.Gone);

    /// <summary>The next chunk with its answers; null after the last.</summary>
    public async Task<Chunk?> NextAsync(CancellationToken cancellation)
    {
        while (true)
        {
            cancellation.ThrowIfCancellationRequested();
            while (events.Reader.TryRead(out Action? happened))
            {
                happened();
            }

            Supply();
            Chunk? next = backlog.TakeAnswered();
            if (next is not null || (source.HasEnded && backlog.Delivered == source.Taken))
            {
                return next;
            }

            RequireWorkers();
            await events.Reader.WaitToReadAsync(cancellation).ConfigureAwait(false);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await ended.CancelAsync().ConfigureAwait(false);
        ended.Dispose();
        foreach (WorkerState worker in members.Values)
        {
            worker.Line.Dispose();
        }

        await Task.WhenAll(members.Values.Select(worker => worker.Line.CloseAsync())).WaitAsync(LongestClose)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    /// <summary>
    /// Fetches the list of workers. Handling it asks for the next, so lists do not pile up behind a slow caller.
    /// </summary>
    private async Task ListAsync(TimeSpan delay, CancellationToken stop)
    {
        await Task.Delay(delay, stop).ConfigureAwait(false);
        Task<string[]> listing = workers.ListAsync();
        await ((Task)listing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        events.Writer.TryWrite(() =>
        {
            if (listing.IsCompletedSuccessfully)
            {
                Update(listing.Result);
            }

            _ = ListAsync(ListInterval, stop);
        });
    }

    private void Update(string[] addresses)
    {
        foreach (string address in members.Keys.Except(addresses).ToList())
        {
            members.Remove(address, out WorkerState? worker);
            Drop(worker!, hasDied: true, "has died");
        }

        foreach (string address in addresses.Except(members.Keys).ToList())
        {
            var worker = new WorkerState(address, new WorkerLine(workers, address, model));
            members.Add(address, worker);
            _ = AwaitAsync(worker, worker.Line.LoadAsync(), ready =>
            {
                worker.Phase = WorkerPhase.Ready;
                worker.Threads = ready.Threads;
                worker.Lanes = ready.Lanes;
                deathsWhileLoading = 0;
                workers.Settings.Log?.Invoke(
                    $"worker {worker.Name} joins, with {ready.Threads} thread{(ready.Threads == 1 ? "" : "s")}");
            });
        }
    }

    /// <summary>Posts the end of a call: what to do if it is done, and otherwise the loss of the worker.</summary>
    private async Task AwaitAsync(WorkerState worker, Task<Reply?> call, Action<Reply> whenDone)
    {
        await ((Task)call).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        events.Writer.TryWrite(() =>
        {
            if (worker.Phase == WorkerPhase.Gone)
            {
                return;
            }

            switch (call.GetAwaiter().GetResult())
            {
                case null:
                    Drop(worker, hasDied: true, "does not answer");
                    lastHadWorker = worker.Line.LastAnswer;
                    break;
                case { Kind: ReplyKind.Done } reply:
                    whenDone(reply);
                    break;
                case { Kind: ReplyKind.Refused, Reason: var reason }:
                    Refuse(worker, reason);
                    break;
                default:
                    Drop(worker, hasDied: false, "leaves");
                    break;
            }
        });
    }

    private void Refuse(WorkerState worker, string? reason)
    {
        worker.Refusal = $"refuses the batch: {reason}";
        Drop(worker, hasDied: false, worker.Refusal);
    }

    private void Drop(WorkerState worker, bool hasDied, string what)
    {
        if (worker.Phase == WorkerPhase.Gone)
        {
            return;
        }

        foreach (Chunk chunk in worker.Chunks.Values)
        {
            backlog.Return(chunk, afterDeath: hasDied && worker.Phase == WorkerPhase.Ready);
        }

        deathsWhileLoading += hasDied && worker.Phase == WorkerPhase.Loading && worker.Line.LastAnswer > 0 ? 1 : 0;
        lastHadWorker = Stopwatch.GetTimestamp();
        workers.Settings.Log?.Invoke($"worker {worker.Name} {what}");
        worker.Phase = WorkerPhase.Gone;
        worker.Chunks.Clear();
        worker.Line.Dispose();
    }

    private void RequireWorkers()
    {
        if (deathsWhileLoading >= Backlog.MostDeaths)
        {
            throw new ClusterException($"{deathsWhileLoading} workers in a row died while they loaded the model.");
        }

        if (members.Count > 0 && members.Values.All(worker => worker.Refusal is not null))
        {
            WorkerState first = members.Values.First();
            throw new ClusterException($"Worker {first.Name} {first.Refusal}");
        }

        if (!Present.Any() && Stopwatch.GetElapsedTime(lastHadWorker) > workers.Settings.Patience)
        {
            throw new ClusterException($"No worker has taken the batch for {workers.Settings.Patience.TotalSeconds} seconds.");
        }
    }

    /// <summary>Gives out chunks while there is room, to the least busy worker first. Suspects go before all else.</summary>
    private void Supply()
    {
        while (backlog.HasSuspects && Present.FirstOrDefault(worker => worker.HasRoom(1) && worker.Chunks.Count == 0) is { } idle)
        {
            // The worker may have died already, unknown to Orleans, and that must not count against the suspect.
            Chunk suspect = backlog.TakeSuspect();
            int slot = idle.Hold(suspect);
            idle.Phase = WorkerPhase.Confirming;
            _ = AwaitAsync(idle, idle.Line.LoadAsync(), _ =>
            {
                idle.Phase = WorkerPhase.Ready;
                Send(idle, slot, suspect);
            });
        }

        int slotsPerThread = source.AreScenariosShort ? WorkerBatch.SlotsPerThread : 1;
        while (!backlog.HasSuspects
            && Present.Where(worker => worker.HasRoom(slotsPerThread))
                .MinBy(worker => (double)worker.Chunks.Count / worker.Threads)
                is { } free
            && (backlog.TakeRetry() ?? (IsFarAhead(free.Lanes) ? null : source.Next(free.Lanes))) is { } chunk)
        {
            Send(free, free.Hold(chunk), chunk);
        }
    }

    private bool IsFarAhead(int lanes)
    {
        long chunkEach = Present.Sum(worker => (long)worker.Threads) * source.SizeFor(lanes);
        long most =
            Math.Clamp(NumbersAhead / source.Layout.Numbers, WorkerBatch.SlotsPerThread * chunkEach, ChunksAhead * chunkEach);
        return source.Taken - backlog.Delivered >= most;
    }

    private void Send(WorkerState worker, int slot, Chunk chunk) =>
        _ = AwaitAsync(worker, worker.Line.SolveAsync(slot, chunk.Scenarios!), reply =>
        {
            if (!source.Layout.Fits(reply.Answers, chunk.Count))
            {
                Refuse(worker, "Its answers do not fit the problems.");
                return;
            }

            worker.Chunks.Remove(slot);
            source.Measure(chunk.Count, reply.Answers!.Seconds);
            backlog.Answer(chunk, reply.Answers);
        });
}
