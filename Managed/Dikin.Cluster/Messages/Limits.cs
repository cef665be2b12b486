namespace Dikin.Cluster;

/// <summary>The sizes of messages. A number takes at most 15 bytes with its position.</summary>
internal static class Limits
{
    /// <summary>Orleans closes a connection on which a larger message, or a larger header, arrives.</summary>
    public const int MessageBytes = 64 << 20, HeaderBytes = 1 << 20;

    /// <summary>A model travels in pieces.</summary>
    public const int ModelBytes = 1 << 30, PieceBytes = 1 << 20, ModelNumbers = 60_000_000;

    /// <summary>The most numbers that one scenario may change, and that its answer may have.</summary>
    public const int ScenarioNumbers = 4_000_000;

    /// <summary>A chunk takes no further scenario once it, or its answer, has this many numbers.</summary>
    public const int ChunkNumbers = 100_000;
}
