using System.Numerics.Tensors;

namespace Dikin.Sparse;

// Matrices from the shapes in which .NET programs hold them. Every factory copies its input.
public sealed partial class SparseMatrix
{
    /// <summary>Builds a matrix from the nonzero entries of a span that holds it row after row.</summary>
    public static SparseMatrix FromDense(int rows, int columns, ReadOnlySpan<double> values)
    {
        if (rows < 0 || columns < 0 || (long)rows * columns != values.Length)
        {
            throw new ArgumentException($"{values.Length} values do not fill a {rows} × {columns} matrix.", nameof(values));
        }

        var list = new TripletList();
        for (int k = 0; k < values.Length; k++)
        {
            if (values[k] != 0)
            {
                list.Add(k / columns, k % columns, values[k]);
            }
        }

        return list.ToMatrix(rows, columns);
    }

    /// <summary>
    /// Builds a matrix from the nonzero entries of a <see cref="Tensor{T}"/>, or a view of one, indexed [row, column].
    /// </summary>
    public static SparseMatrix FromDense(ReadOnlyTensorSpan<double> values)
    {
        if (values.Rank != 2)
        {
            throw new ArgumentException($"The tensor has rank {values.Rank}, but a matrix has rank 2.", nameof(values));
        }

        var flat = new double[values.FlattenedLength];
        values.FlattenTo(flat);
        return FromDense(checked((int)values.Lengths[0]), checked((int)values.Lengths[1]), flat);
    }

    /// <summary>
    /// Builds a matrix from three lists of entries in any order, counted from 0. Entries at one position are summed.
    /// </summary>
    public static SparseMatrix FromTriplets(
        int rows, int columns, ReadOnlySpan<int> rowIndices, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values)
    {
        if (rowIndices.Length != values.Length || columnIndices.Length != values.Length)
        {
            throw new ArgumentException(
                $"{rowIndices.Length} row indices and {columnIndices.Length} column indices come with {values.Length} values.");
        }

        var list = new TripletList(values.Length);
        for (int k = 0; k < values.Length; k++)
        {
            CheckPosition(rowIndices[k], columnIndices[k], rows, columns);
            list.Add(rowIndices[k], columnIndices[k], values[k]);
        }

        return list.ToMatrix(rows, columns);
    }

    /// <summary>
    /// Builds a matrix from compressed columns (CSC). A column's entries may be in any order, and repeats are summed.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="columnStarts">Where each column begins in the other two lists, from 0, and then their length.</param>
    /// <param name="rowIndices">The row of each entry, from 0.</param>
    /// <param name="values">The entries.</param>
    public static SparseMatrix FromCompressedColumns(
        int rows, int columns, ReadOnlySpan<int> columnStarts, ReadOnlySpan<int> rowIndices, ReadOnlySpan<double> values) =>
        FromTriplets(rows, columns, rowIndices, Expand(columnStarts, columns, values.Length, nameof(columnStarts)), values);

    /// <summary>
    /// Builds a matrix from compressed rows (CSR). A row's entries may be in any order, and repeats are summed.
    /// </summary>
    /// <param name="rows">The number of rows.</param>
    /// <param name="columns">The number of columns.</param>
    /// <param name="rowStarts">Where each row begins in the other two lists, from 0, and then their length.</param>
    /// <param name="columnIndices">The column of each entry, from 0.</param>
    /// <param name="values">The entries.</param>
    public static SparseMatrix FromCompressedRows(
        int rows, int columns, ReadOnlySpan<int> rowStarts, ReadOnlySpan<int> columnIndices, ReadOnlySpan<double> values) =>
        FromTriplets(rows, columns, Expand(rowStarts, rows, values.Length, nameof(rowStarts)), columnIndices, values);

    /// <summary>The row or column of each entry.</summary>
    private static int[] Expand(ReadOnlySpan<int> starts, int lines, int count, string name)
    {
        string? fault =
            lines < 0 ? $"A matrix cannot have {lines} rows or columns."
            : starts.Length - 1 != lines ? $"{name} has {starts.Length} entries; it needs {lines} starts and then the end."
            : starts[0] != 0 ? $"{name}[0] is {starts[0]}; indices count from 0."
            : starts[^1] != count ? $"{name} ends with {starts[^1]}, but there are {count} values."
            : null;
        for (int k = 0; fault is null && k < lines; k++)
        {
            fault = starts[k + 1] < starts[k] ? $"{name} falls from {starts[k]} to {starts[k + 1]} at entry {k + 1}." : null;
        }

        int[] indices = fault is null ? new int[count] : throw new ArgumentException(fault, name);
        for (int k = 0; k < lines; k++)
        {
            indices.AsSpan(starts[k]..starts[k + 1]).Fill(k);
        }

        return indices;
    }
}
