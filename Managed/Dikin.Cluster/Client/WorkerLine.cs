using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Dikin.Cluster;

/// <summary>
/// The calls of one batch to one worker. A call that fails is repeated, because whether the worker has died is for Orleans to
/// say. Each method returns a last reply, or null if the worker was silent for the whole of the settings' patience.
/// </summary>
internal sealed class WorkerLine(IWorkers workers, string address, byte[] model) : IDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(0.2);

    private readonly Guid batch = Guid.NewGuid();
    private readonly CancellationTokenSource cut = new();
    private readonly SemaphoreSlim oneLoad = new(1);
    private long lastTicket, lastAnswer;
    private volatile StrongBox<Guid> door = new(Guid.NewGuid());

    /// <summary>The timestamp of the worker's last reply; 0 if it has given none.</summary>
    public long LastAnswer => Volatile.Read(ref lastAnswer);

    /// <summary>Sends what the worker lacks of the model, and waits until it is ready.</summary>
    public async Task<Reply?> LoadAsync()
    {
        await oneLoad.WaitAsync(cut.Token).ConfigureAwait(false);
        try
        {
            Reply? reply = await CallAsync(worker => worker.LoadAsync(batch, model.Length, 0, [])).ConfigureAwait(false);
            while (reply is { Kind: ReplyKind.Pending, Received: int offset })
            {
                byte[] piece = model[offset..Math.Min(model.Length, offset + Limits.PieceBytes)];
                reply = await CallAsync(worker => worker.LoadAsync(batch, model.Length, offset, piece)).ConfigureAwait(false);
            }

            return reply;
        }
        finally
        {
            oneLoad.Release();
        }
    }

    public async Task<Reply?> SolveAsync(int slot, ChunkMessage chunk)
    {
        long ticket = Interlocked.Increment(ref lastTicket);
        while (true)
        {
            Reply? reply = await CallAsync(worker => worker.SolveAsync(batch, slot, ticket, chunk)).ConfigureAwait(false);
            while (reply?.Kind == ReplyKind.Pending)
            {
                reply = await CallAsync(worker => worker.SolveAsync(batch, slot, ticket, null)).ConfigureAwait(false);
            }

            // A worker forgets a batch whose client has long been silent.
            if (reply?.Kind != ReplyKind.Unknown || (reply = await LoadAsync().ConfigureAwait(false))?.Kind != ReplyKind.Done)
            {
                return reply;
            }
        }
    }

    /// <summary>Tells the worker that the batch is over. If the message is lost, the worker forgets the batch in time.</summary>
    public async Task CloseAsync() => await workers.Reach(address, door.Value).CloseAsync(batch).ConfigureAwait(false);

    /// <summary>Cancels the calls under way, which still read the source.</summary>
    public void Dispose() => cut.Cancel();

    private async Task<Reply?> CallAsync(Func<IWorkerGrain, Task<Reply>> call)
    {
        for (long started = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(started) < workers.Settings.Patience;)
        {
            try
            {
                cut.Token.ThrowIfCancellationRequested();
                Reply reply = await call(workers.Reach(address, door.Value)).WaitAsync(cut.Token).ConfigureAwait(false);
                if (reply.Kind != ReplyKind.Misplaced)
                {
                    Volatile.Write(ref lastAnswer, Stopwatch.GetTimestamp());
                    return reply;
                }

                // Orleans may keep sending a grain's calls to where it first placed it, so only a new grain is placed anew.
                door = new(Guid.NewGuid());
            }
            catch (Exception) when (!cut.IsCancellationRequested)
            {
                // A worker's own faults come as replies, so this is a time-out or a broken connection somewhere on the way.
            }

            await Task.Delay(RetryDelay, cut.Token).ConfigureAwait(false);
        }

        return null;
    }
}
