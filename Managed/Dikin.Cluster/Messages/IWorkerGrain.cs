namespace Dikin.Cluster;

[GenerateSerializer, Alias("reply-kind")]
internal enum ReplyKind
{
    /// <summary>The model is ready, or the chunk is solved.</summary>
    Done,

    /// <summary>The work goes on; ask again.</summary>
    Pending,

    /// <summary>The worker has no such model or chunk, so send it.</summary>
    Unknown,

    /// <summary>The worker cannot do this batch, for the reason given.</summary>
    Refused,

    /// <summary>The worker is stopping in good order.</summary>
    Leaving,

    /// <summary>
    /// The call reached another worker, because Orleans holds the one that was meant to be dead or not yet joined.
    /// </summary>
    Misplaced,
}

/// <param name="Kind">How things stand.</param>
/// <param name="Reason">Why the worker refuses.</param>
/// <param name="Received">How many bytes of the model it has.</param>
/// <param name="Threads">How many chunks it solves at once.</param>
/// <param name="Lanes">How many of this model's problems one thread solves at once.</param>
/// <param name="Answers">The answers to a chunk.</param>
[GenerateSerializer, Immutable, Alias("reply")]
internal sealed record Reply(
    ReplyKind Kind, string? Reason = null, int Received = 0, int Threads = 0, int Lanes = 0, AnswerMessage? Answers = null);

/// <summary>
/// A door to the worker whose address is in the key. A call returns within a second however long the work takes, and may be
/// repeated without harm, so a time-out means only that a message was lost.
/// </summary>
[Alias("worker")]
internal interface IWorkerGrain : IGrainWithGuidCompoundKey
{
    /// <summary>
    /// Adds a piece to the model of a batch, which has <paramref name="length"/> bytes. An empty piece only asks.
    /// </summary>
    [Alias("load")]
    Task<Reply> LoadAsync(Guid batch, int length, int offset, byte[] piece);

    /// <summary>
    /// Puts a chunk in one of the batch's two slots for each thread, where it replaces one with a lower ticket, and asks for its
    /// answers. Null only asks. The slots bound the memory that a client can take up.
    /// </summary>
    [Alias("solve")]
    Task<Reply> SolveAsync(Guid batch, int slot, long ticket, ChunkMessage? chunk);

    /// <summary>Stops the work on a batch, and forgets it.</summary>
    [Alias("close")]
    Task CloseAsync(Guid batch);
}
