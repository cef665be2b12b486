using System.Collections.Concurrent;
using System.Diagnostics;
using Dikin.Batch;
using Dikin.Cones;
using Dikin.Problems;
using Orleans.Serialization;

namespace Dikin.Cluster;

/// <summary>A worker's side of one batch: the model as it arrives, and then the chunks. One call runs at a time.</summary>
internal sealed class WorkerBatch(SolverThreads threads, Serializer serializer, IReadOnlyDictionary<string, Cone> cones)
    : IDisposable
{
    public const int SlotsPerThread = 2;

    private readonly CancellationTokenSource closed = new();
    private readonly (long Ticket, Task<Reply>? Reply)[] slots = new (long, Task<Reply>?)[SlotsPerThread * threads.Count];
    private readonly ConcurrentBag<BatchSolver> idleSolvers = [];
    private readonly List<byte> received = [];
    private Task<Reply>? loading;
    private volatile Model? model;
    private long solved;

    public long Solved => Interlocked.Read(ref solved);

    /// <summary>The time of the client's last call.</summary>
    public long LastHeard { get; set; }

    public Task<Reply> Load(int length, int offset, byte[] piece)
    {
        if (length is <= 0 or > Limits.ModelBytes || piece.Length > Math.Min(Limits.PieceBytes, length - (long)offset))
        {
            return Refuse($"A model may have {Limits.ModelBytes} bytes, in pieces of {Limits.PieceBytes}.");
        }

        if (loading is null && offset == received.Count)
        {
            received.AddRange(piece);
            loading = received.Count == length ? threads.Run(() => Build(length)) : null;
        }

        return loading ?? Task.FromResult(new Reply(ReplyKind.Pending, Received: received.Count));
    }

    public Task<Reply> Solve(int slot, long ticket, ChunkMessage? chunk)
    {
        if (slot < 0 || slot >= slots.Length || (ticket > slots[slot].Ticket && slots[slot].Reply is { IsCompleted: false }))
        {
            return Refuse($"A batch may have {slots.Length} chunks at a time on this worker.");
        }

        if (model is Model ready && chunk is not null && ticket > slots[slot].Ticket)
        {
            slots[slot] = (ticket, threads.Run(() => Solve(ready, chunk)));
        }

        return (ticket == slots[slot].Ticket ? slots[slot].Reply : null) ?? Task.FromResult(new Reply(ReplyKind.Unknown));
    }

    /// <summary>Stops the solves. The source has no timer, and they still read it, so it is not disposed.</summary>
    public void Dispose() => closed.Cancel();

    private static Task<Reply> Refuse(string reason) => Task.FromResult(new Reply(ReplyKind.Refused, reason));

    private Reply Build(int length)
    {
        ModelMessage message = serializer.Deserialize<ModelMessage>(received.ToArray())
            ?? throw new ArgumentException("The model is missing.");
        received.Clear();
        received.TrimExcess();
        Problem template = message.ToProblem(cones);
        Settings settings = message.Settings.ToSettings();
        var solver = new BatchSolver(template, settings);
        idleSolvers.Add(solver);
        model = new Model(template, settings, new AnswerLayout(template.Variables, template.Rows, (SolutionParts)message.Parts));
        return new Reply(ReplyKind.Done, Received: length, Threads: threads.Count, Lanes: solver.Lanes);
    }

    private Reply Solve(Model ready, ChunkMessage chunk)
    {
        chunk.Check(ready.Template, ready.Layout.MostAnswers);
        BatchSolver solver = idleSolvers.TryTake(out BatchSolver? idle) ? idle : new BatchSolver(ready.Template, ready.Settings);
        AnswerMessage answers = ready.Layout.Allocate(chunk.Ends.Length);
        long started = Stopwatch.GetTimestamp();
        long count = solver.Solve(
            chunk.Ends.Length, chunk.Fill, item => ready.Layout.Write(answers, (int)item.Index, item.Solution, item.Fault),
            closed.Token);
        Interlocked.Add(ref solved, count);
        idleSolvers.Add(solver);

        // Answers that were cut short must never pass for results.
        return closed.IsCancellationRequested
            ? new Reply(ReplyKind.Unknown)
            : new Reply(ReplyKind.Done, Answers: answers with { Seconds = Stopwatch.GetElapsedTime(started).TotalSeconds });
    }

    private sealed record Model(Problem Template, Settings Settings, AnswerLayout Layout);
}
