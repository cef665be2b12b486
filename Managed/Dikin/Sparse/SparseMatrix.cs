using System.Runtime.CompilerServices;

namespace Dikin.Sparse;

/// <summary>An immutable matrix in compressed columns, with the rows of each column ascending and distinct.</summary>
public sealed partial class SparseMatrix
{
    /// <summary>Takes over arrays that are already in canonical form.</summary>
    internal SparseMatrix(int rows, int columns, int[] starts, int[] indices, double[] entries)
    {
        Rows = rows;
        Columns = columns;
        Starts = starts;
        Indices = indices;
        Entries = entries;
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>Where each column begins in <see cref="RowIndices"/> and <see cref="Values"/>, and then their length.</summary>
    public ReadOnlySpan<int> ColumnStarts => Starts;

    /// <summary>The row of each stored entry.</summary>
    public ReadOnlySpan<int> RowIndices => Indices;

    /// <summary>The stored entries, column by column. Zeros that were given explicitly are kept.</summary>
    public ReadOnlySpan<double> Values => Entries;

    internal int[] Starts { get; }

    internal int[] Indices { get; }

    internal double[] Entries { get; }

    /// <summary>For a quadratic cost that has been checked, the share of its diagonal by which it fails to be convex.</summary>
    internal double Deficit { get; set; }

    /// <summary>The entry at a position; zero where none is stored.</summary>
    public double this[int row, int column]
    {
        get
        {
            CheckPosition(row, column, Rows, Columns);
            int at = Find(row, column);
            return at < 0 ? 0 : Entries[at];
        }
    }

    /// <summary>A matrix without entries.</summary>
    public static SparseMatrix Zero(int rows, int columns) => new TripletList().ToMatrix(rows, columns);

    /// <summary>Builds a matrix from entries in any order, counted from 0. Entries at one position are summed.</summary>
    public static SparseMatrix FromTriplets(int rows, int columns, IEnumerable<(int Row, int Column, double Value)> entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        var list = new TripletList();
        foreach ((int row, int column, double value) in entries)
        {
            CheckPosition(row, column, rows, columns);
            list.Add(row, column, value);
        }

        return list.ToMatrix(rows, columns);
    }

    /// <summary>Builds a matrix from the nonzero entries of an array indexed [row, column].</summary>
    public static SparseMatrix FromDense(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        var list = new TripletList();
        for (int i = 0; i < values.GetLength(0); i++)
        {
            for (int j = 0; j < values.GetLength(1); j++)
            {
                if (values[i, j] != 0)
                {
                    list.Add(i, j, values[i, j]);
                }
            }
        }

        return list.ToMatrix(values.GetLength(0), values.GetLength(1));
    }

    /// <summary>The transpose.</summary>
    public SparseMatrix Transpose() => Transpose(null);

    /// <summary>The transpose; <paramref name="sources"/> receives the position here of each of its entries.</summary>
    internal SparseMatrix Transpose(int[]? sources)
    {
        var starts = new int[Rows + 1];
        foreach (int row in Indices)
        {
            starts[row + 1]++;
        }

        for (int i = 0; i < Rows; i++)
        {
            starts[i + 1] += starts[i];
        }

        int[] next = starts[..Rows], rows = Indices, indices = GC.AllocateUninitializedArray<int>(rows.Length);
        double[] values = Entries, entries = GC.AllocateUninitializedArray<double>(rows.Length);
        for (int j = 0, p = 0; j < Columns; j++)
        {
            for (int end = Starts[j + 1]; p < end; p++)
            {
                int at = next[rows[p]]++;
                indices[at] = j;
                entries[at] = values[p];
                sources?[at] = p;
            }
        }

        return new SparseMatrix(Columns, Rows, starts, indices, entries);
    }

    /// <summary>The position of an entry in <see cref="Entries"/>, or a negative number.</summary>
    internal int Find(int row, int column)
    {
        int[] indices = Indices;
        int low = Starts[column], end = Starts[column + 1];
        for (int length = end - low; length > 1; length -= length / 2)
        {
            low += indices[low + (length / 2)] <= row ? length / 2 : 0;
        }

        return low < end && indices[low] == row ? low : -1;
    }

    /// <summary>y += αAx.</summary>
    internal void MultiplyAdd(double alpha, ReadOnlySpan<double> x, Span<double> y)
    {
        int[] starts = Starts, indices = Indices;
        double[] entries = Entries;
        for (int j = 0, p = 0; j < Columns; j++)
        {
            double factor = alpha * x[j];
            for (int end = starts[j + 1]; p < end; p++)
            {
                y[indices[p]] += factor * entries[p];
            }
        }
    }

    /// <summary>y += αAᵀx.</summary>
    internal void TransposeMultiplyAdd(double alpha, ReadOnlySpan<double> x, Span<double> y)
    {
        for (int j = 0; j < Columns; j++)
        {
            y[j] += alpha * ColumnDot(j, x);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double ColumnDot(int column, ReadOnlySpan<double> x)
    {
        int[] indices = Indices;
        double[] entries = Entries;
        int p = Starts[column], end = Starts[column + 1];

        // Two sums, so that one addition need not wait for the last.
        double even = 0, odd = 0;
        for (; p + 1 < end; p += 2)
        {
            even += entries[p] * x[indices[p]];
            odd += entries[p + 1] * x[indices[p + 1]];
        }

        return even + odd + (p < end ? entries[p] * x[indices[p]] : 0);
    }

    /// <summary>A matrix with the same pattern and its own copy of the values.</summary>
    internal SparseMatrix CopyValues() => new(Rows, Columns, Starts, Indices, [.. Entries]) { Deficit = Deficit };

    private static void CheckPosition(int row, int column, int rows, int columns)
    {
        if ((uint)row >= (uint)rows || (uint)column >= (uint)columns)
        {
            throw new ArgumentException(
                $"Position ({row}, {column}) is outside a {rows} × {columns} matrix; indices count from 0.");
        }
    }
}
