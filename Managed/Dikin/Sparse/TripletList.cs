using System.Runtime.InteropServices;

namespace Dikin.Sparse;

/// <summary>Collects entries in any order and compresses them in linear time.</summary>
internal sealed class TripletList(int capacity = 0)
{
    /// <summary>With more, as in a large semidefinite cone, comparing the entries costs less than counting by row.</summary>
    private const int MostRowsPerEntry = 32;

    private readonly List<(int Row, int Column, double Value)> entries = new(capacity);

    public int Count => entries.Count;

    public void Add(int row, int column, double value) => entries.Add((row, column, value));

    /// <summary>Sums the entries that share a position; <paramref name="positions"/> receives where each one went.</summary>
    public SparseMatrix ToMatrix(int rows, int columns, int[]? positions = null)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ReadOnlySpan<(int Row, int Column, double Value)> all = CollectionsMarshal.AsSpan(entries);
        int[] byRow = OrderByRow(all, rows), starts = new int[columns + 1], lastRow = new int[columns];
        Array.Fill(lastRow, -1);
        foreach (int k in byRow)
        {
            (int row, int column, _) = all[k];
            starts[column + 1] += lastRow[column] == row ? 0 : 1;
            lastRow[column] = row;
        }

        for (int j = 0; j < columns; j++)
        {
            starts[j + 1] += starts[j];
        }

        int[] next = starts[..columns], indices = new int[starts[columns]];
        var values = new double[indices.Length];
        foreach (int k in byRow)
        {
            (int row, int column, double value) = all[k];
            if (next[column] == starts[column] || indices[next[column] - 1] != row)
            {
                indices[next[column]++] = row;
            }

            values[next[column] - 1] += value;
            positions?[k] = next[column] - 1;
        }

        return new SparseMatrix(rows, columns, starts, indices, values);
    }

    private static int[] OrderByRow(ReadOnlySpan<(int Row, int Column, double Value)> all, int rows)
    {
        var order = new int[all.Length];
        if (rows / MostRowsPerEntry > all.Length)
        {
            var keys = new long[all.Length];
            for (int k = 0; k < all.Length; k++)
            {
                keys[k] = ((long)all[k].Row << 32) + k;
                order[k] = k;
            }

            Array.Sort(keys, order);
            return order;
        }

        var next = new int[rows + 1];
        foreach ((int row, _, _) in all)
        {
            next[row + 1]++;
        }

        for (int i = 0; i < rows; i++)
        {
            next[i + 1] += next[i];
        }

        for (int k = 0; k < all.Length; k++)
        {
            order[next[all[k].Row]++] = k;
        }

        return order;
    }
}
