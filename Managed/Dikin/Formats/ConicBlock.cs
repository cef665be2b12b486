using Dikin.Cones;

namespace Dikin.Formats;

/// <summary>How the entries of a <see cref="ConicBlock"/> lie in the standard form's rows.</summary>
internal enum BlockShape
{
    Plain,

    /// <summary>Nonpositive entries, which change sign to be in the orthant.</summary>
    Negated,

    /// <summary>An exponential cone, which CBF lists backwards.</summary>
    Reversed,

    /// <summary>Entries without a constraint, which take no rows.</summary>
    Free,

    /// <summary>The diagonal of a matrix.</summary>
    Diagonal,

    /// <summary>A symmetric matrix, as its scaled lower triangle.</summary>
    Matrix,
}

/// <summary>A run of a file's variables or rows that share one cone.</summary>
/// <param name="Name">The start of each entry's name.</param>
/// <param name="First">The file's index of the first entry, or of a matrix's first row.</param>
/// <param name="Size">The number of entries, or the order of a matrix.</param>
/// <param name="Shape">How the entries map to rows.</param>
/// <param name="Row">The first row in the standard form.</param>
internal sealed record ConicBlock(string Name, int First, int Size, BlockShape Shape, int Row)
{
    public int Length => (int)LengthOf(Size, Shape);

    public double Sign => Shape == BlockShape.Negated ? -1 : 1;

    public static long LengthOf(long size, BlockShape shape) => shape == BlockShape.Matrix ? size * (size + 1) / 2 : size;

    /// <summary>The standard form's row for the entry at an offset in the block.</summary>
    public int RowOf(int offset) => Row + (Shape == BlockShape.Reversed ? Size - 1 - offset : offset);

    /// <summary>The offset of a matrix entry from either triangle, counted from 0.</summary>
    public int OffsetOf(int row, int column)
    {
        (int i, int j) = (Math.Max(row, column), Math.Min(row, column));
        return Shape == BlockShape.Matrix ? (int)(j * ((2L * Size) - j - 1) / 2) + i : i;
    }

    /// <summary>Each entry's name and offset, and the factor by which the standard form scales it.</summary>
    public IEnumerable<(string Name, int Offset, double Scale)> Entries()
    {
        for (int j = 0, offset = 0; j < Size; j++)
        {
            bool matrix = Shape is BlockShape.Matrix or BlockShape.Diagonal;
            yield return (matrix ? $"{Name}[{First + j},{First + j}]" : $"{Name}{First + j}", offset++, 1);
            for (int i = j + 1; i < Size && Shape == BlockShape.Matrix; i++)
            {
                yield return ($"{Name}[{First + i},{First + j}]", offset++, Svec.Root2);
            }
        }
    }
}
