namespace Dikin.Cluster;

/// <summary>
/// A run of scenarios on its way through a cluster. At any time it waits, is on one worker, or has its answers.
/// </summary>
internal sealed record Chunk(long First, int Count, ChunkMessage? Scenarios)
{
    /// <summary>How many workers have died while they held it.</summary>
    public int Deaths { get; init; }

    public AnswerMessage? Answers { get; init; }

    public Chunk Answered(AnswerMessage answers) => this with { Scenarios = null, Answers = answers };

    public IEnumerable<Chunk> Singles() =>
        Enumerable.Range(0, Count).Select(k => this with { First = First + k, Count = 1, Scenarios = Scenarios!.Only(k) });
}
