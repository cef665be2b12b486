namespace Dikin.Formats;

/// <summary>How to read a file. The limits lie well above real use; lower them for files from strangers.</summary>
public sealed record ReadOptions
{
    /// <summary>Whether to read integer variables as continuous ones. Otherwise a file that has any is refused.</summary>
    public bool Relax { get; init; }

    /// <summary>The most bytes in the file, after decompression: 4 GiB.</summary>
    public long MaxBytes { get; init; } = 4L << 30;

    /// <summary>The most bytes in one line: 64 MiB, because SDPA keeps a whole cost vector on one.</summary>
    public int MaxLineLength { get; init; } = 64 << 20;

    /// <summary>
    /// The most variables, and the most rows, that a file may declare: 1.1 billion. A matrix counts as its triangle.
    /// </summary>
    public int MaxDimension { get; init; } = 1_100_000_000;
}
