namespace Dikin.Cluster;

/// <summary>
/// The chunks of a batch that are on no worker: those to be tried again, and those that wait for their turn to be delivered.
/// </summary>
/// <remarks>
/// Most deaths have nothing to do with the scenarios, so a chunk is first simply tried again. After a second death each of its
/// scenarios is a suspect and gets a worker to itself, so that a third death can be laid at one door.
/// </remarks>
internal sealed class Backlog(AnswerLayout layout)
{
    public const int MostDeaths = 3;

    private readonly PriorityQueue<Chunk, long> retries = new(), suspects = new();
    private readonly Dictionary<long, Chunk> answered = [];

    /// <summary>The number of scenarios delivered.</summary>
    public long Delivered { get; private set; }

    public bool HasSuspects => suspects.Count > 0;

    public static bool IsSuspect(Chunk chunk) => chunk.Deaths == MostDeaths - 1;

    public Chunk TakeSuspect() => suspects.Dequeue();

    public Chunk? TakeRetry() => retries.TryDequeue(out Chunk? chunk, out _) ? chunk : null;

    /// <summary>The answers that come next in the order of the scenarios; null until they are there.</summary>
    public Chunk? TakeAnswered()
    {
        Delivered += answered.Remove(Delivered, out Chunk? chunk) ? chunk.Count : 0;
        return chunk;
    }

    public void Answer(Chunk chunk, AnswerMessage answers) => answered.Add(chunk.First, chunk.Answered(answers));

    /// <summary>Takes back a chunk from a worker that is gone.</summary>
    public void Return(Chunk chunk, bool afterDeath)
    {
        chunk = chunk with { Deaths = chunk.Deaths + (afterDeath ? 1 : 0) };
        if (chunk.Deaths == MostDeaths)
        {
            Answer(chunk,
                layout.GivenUp($"{MostDeaths} workers died while they held this problem, the last with no other to solve"));
        }
        else if (IsSuspect(chunk))
        {
            suspects.EnqueueRange(chunk.Singles().Select(single => (single, single.First)));
        }
        else
        {
            retries.Enqueue(chunk, chunk.First);
        }
    }
}
