using System.Numerics.Tensors;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// The rows or the columns of a matrix that is being edited. An entry is absent if it is zero or its index is gone; the owner
/// then lowers the line's count, and the line is closed up when it is next read.
/// </summary>
internal sealed class SparseLines
{
    private readonly int[] starts, lengths, room;
    private readonly bool[] isGone;
    private int[] indices;
    private double[] values;
    private int used;

    /// <summary>Takes over the indices and entries of a matrix, with one line for each of its columns.</summary>
    private SparseLines(SparseMatrix matrix, bool[] isGone)
    {
        this.isGone = isGone;
        starts = matrix.Starts[..^1];
        (indices, values) = (matrix.Indices, matrix.Entries);
        used = indices.Length;
        lengths = new int[starts.Length];
        Counts = new int[starts.Length];
        bool hasZeros = TensorPrimitives.IsZeroAny<double>(values);
        for (int k = 0; k < starts.Length; k++)
        {
            lengths[k] = matrix.Starts[k + 1] - starts[k];
            Counts[k] = lengths[k] - (hasZeros ? values.AsSpan(starts[k], lengths[k]).Count(0) : 0);
        }

        room = [.. lengths];
    }

    /// <summary>The entries present in each line.</summary>
    public int[] Counts { get; }

    /// <summary>How many entries have been read so far, which measures the work done.</summary>
    public long Visited { get; private set; }

    /// <summary>The entries present in a line, in no fixed order. They hold until the line is next read or changed.</summary>
    public Line this[int k]
    {
        get
        {
            Visited += lengths[k];
            if (lengths[k] != Counts[k])
            {
                CloseUp(k);
            }

            return new Line(indices.AsSpan(starts[k], lengths[k]), values.AsSpan(starts[k], lengths[k]));
        }
    }

    public static SparseLines RowsOf(SparseMatrix matrix, bool[] isColumnGone) => new(matrix.Transpose(), isColumnGone);

    public static SparseLines ColumnsOf(SparseMatrix matrix, bool[] isRowGone) =>
        new(new SparseMatrix(matrix.Rows, matrix.Columns, matrix.Starts, [.. matrix.Indices], [.. matrix.Entries]), isRowGone);

    /// <summary>An entry; 0 if it is absent.</summary>
    public double Find(int k, int index) => Locate(k, index) is >= 0 and int at ? values[at] : 0;

    /// <summary>Changes an entry that is present.</summary>
    public void Replace(int k, int index, double value)
    {
        values[Locate(k, index)] = value;
        Counts[k] -= value == 0 ? 1 : 0;
    }

    /// <summary>Adds an entry that is absent.</summary>
    public void Append(int k, int index, double value)
    {
        if (lengths[k] == room[k])
        {
            CloseUp(k);
            if (lengths[k] >= room[k] - (room[k] / 8))
            {
                Move(k, (2 * lengths[k]) + 2);
            }
        }

        int at = starts[k] + lengths[k]++;
        (indices[at], values[at]) = (index, value);
        Counts[k]++;
    }

    /// <summary>From the end, since a zero with the same index may come earlier.</summary>
    private int Locate(int k, int index)
    {
        const int IndicesPerComparison = 16;
        Visited += lengths[k] / IndicesPerComparison;
        return indices.AsSpan(starts[k], lengths[k]).LastIndexOf(index) is >= 0 and int at ? starts[k] + at : -1;
    }

    private void CloseUp(int k)
    {
        Span<int> own = indices.AsSpan(starts[k], lengths[k]);
        Span<double> entries = values.AsSpan(starts[k], own.Length);
        bool[] gone = isGone;
        int kept = 0;
        for (int at = 0; at < own.Length; at++)
        {
            int index = own[kept] = own[at];
            double value = entries[kept] = entries[at];
            kept += value != 0 & !gone[index] ? 1 : 0;
        }

        lengths[k] = kept;
    }

    private void Move(int k, int newRoom)
    {
        if (used + newRoom > indices.Length)
        {
            Array.Resize(ref indices, checked(used + newRoom + (used / 2)));
            Array.Resize(ref values, indices.Length);
        }

        Array.Copy(indices, starts[k], indices, used, lengths[k]);
        Array.Copy(values, starts[k], values, used, lengths[k]);
        starts[k] = used;
        room[k] = newRoom;
        used += newRoom;
    }
}

/// <summary>The entries of one row or column.</summary>
internal ref struct Line(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
{
    private int at = -1;

    public ReadOnlySpan<int> Indices { get; } = indices;

    public ReadOnlySpan<double> Values { get; } = values;

    public readonly (int Index, double Value) Current => this[at];

    public readonly (int Index, double Value) this[int k] => (Indices[k], Values[k]);

    public readonly Line GetEnumerator() => this;

    public bool MoveNext() => ++at < Indices.Length;
}
