using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.ActiveSet;

/// <summary>
/// A sparse matrix cut into slices as tall as a SIMD register. A slice stores each column in which it has an entry as one
/// register, so a product needs no gathers: dense rows go at full speed, and scattered ones at an entry an instruction.
/// </summary>
internal sealed unsafe class SlicedMatrix<T>
    where T : unmanaged, ISimd<T>
{
    private readonly SparseMatrix source;
    private readonly int[] places;
    private readonly int* starts, columns;
    private readonly double* values;
    private readonly int rows;

    /// <param name="arena">The memory.</param>
    /// <param name="source">The matrix whose values <see cref="Load"/> takes.</param>
    /// <param name="rowOf">The row here of each of its rows.</param>
    /// <param name="rows">The padded number of rows here.</param>
    /// <param name="transposed">Whether to hold the transpose, whose columns are then numbered by rowOf.</param>
    public SlicedMatrix(Arena arena, SparseMatrix source, int[] rowOf, int rows, bool transposed)
    {
        this.source = source;
        this.rows = rows;
        places = new int[source.Entries.Length];
        var keys = new long[places.Length];
        for (int j = 0, at = 0; j < source.Columns; j++)
        {
            for (; at < source.Starts[j + 1]; at++)
            {
                (int row, int column) = transposed ? (j, rowOf[source.Indices[at]]) : (rowOf[source.Indices[at]], j);
                keys[at] = ((long)(row / T.Count) << 32) + (column * T.Count) + (row % T.Count);
            }
        }

        int[] order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        starts = arena.Integers((rows / T.Count) + 1);
        var stored = new List<int>();
        for (int slice = 0, k = 0; slice < rows / T.Count; slice++)
        {
            for (; k < keys.Length && keys[k] >> 32 == slice; k++)
            {
                (int column, int lane) = Math.DivRem((int)keys[k], T.Count);
                if (stored.Count == starts[slice] || stored[^1] != column)
                {
                    stored.Add(column);
                }

                places[order[k]] = ((stored.Count - 1) * T.Count) + lane;
            }

            // The product takes two columns at a time.
            if (stored.Count % 2 == 1)
            {
                stored.Add(stored[^1]);
            }

            starts[slice + 1] = stored.Count;
        }

        Registers = stored.Count;
        columns = arena.Copy([.. stored]);
        values = arena.Zeros(Registers * T.Count);
    }

    public int Registers { get; }

    public void Load()
    {
        double[] entries = source.Entries;
        for (int at = 0; at < entries.Length; at++)
        {
            values[places[at]] = entries[at];
        }
    }

    /// <summary>From one row on, writes each row's product with x, and the sum of the magnitudes of its terms.</summary>
    public void Multiply(double* x, int firstRow, double* sums, double* sizes)
    {
        int* start = starts + ((uint)firstRow / (uint)T.Count), column = columns + *start;
        double* value = values + (*start * T.Count);
        for (nint i = firstRow, length = rows; i < length; i += T.Count)
        {
            T sum = default, size = default;
            for (int* end = columns + *++start; column < end; column += 2, value += 2 * T.Count)
            {
                T first = T.Load(value) * T.Broadcast(x[column[0]]);
                T second = T.Load(value + T.Count) * T.Broadcast(x[column[1]]);
                sum += first + second;
                size += T.Abs(first) + T.Abs(second);
            }

            T.Store(sum, sums + i);
            T.Store(size, sizes + i);
        }
    }
}
