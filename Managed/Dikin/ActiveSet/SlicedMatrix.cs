using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.ActiveSet;

/// <summary>
/// A sparse matrix cut into slices of rows. A slice stores each column in which it has an entry as whole SIMD registers, so a
/// product needs no gathers. Scattered rows make slices of one register, and dense rows taller ones, which go at full speed.
/// </summary>
internal sealed unsafe class SlicedMatrix<T>
    where T : unmanaged, ISimd<T>
{
    private const int MostHeight = 4;

    /// <summary>A slice may grow taller as long as it stores no more than this multiple of what low ones would.</summary>
    private const double MostPadding = 1.2;

    private readonly SparseMatrix source;
    private readonly int[] places;
    private readonly Slice[] low, tall;
    private readonly int* columns, counting, nonzeros;
    private readonly double* values;
    private readonly int lowBeforeCut, tallBeforeCut;

    /// <param name="arena">The memory.</param>
    /// <param name="source">The matrix whose values <see cref="Load"/> takes.</param>
    /// <param name="rowOf">The row here of each of its rows; null if they keep their numbers.</param>
    /// <param name="rows">The first row here, the row from which a product may be asked for alone, and the end.</param>
    /// <param name="transposed">Whether to hold the transpose, whose columns are then numbered by rowOf.</param>
    public SlicedMatrix(Arena arena, SparseMatrix source, int[]? rowOf, (int First, int Cut, int End) rows, bool transposed)
    {
        this.source = source;
        var pattern = new RowPattern(source, rowOf, rows.End, transposed);
        List<Slice> lows = [], talls = [];
        List<int> stored = [];
        places = GC.AllocateUninitializedArray<int>(source.Entries.Length);
        int widest = 0;
        for (int row = rows.First, height; row < rows.End; row += height * T.Count)
        {
            height = ChooseHeight(pattern, row, row < rows.Cut ? rows.Cut : rows.End);
            int first = stored.Count, count = pattern.Place(row, height * T.Count, Registers * T.Count, places, stored);
            (height == 1 ? lows : talls).Add(new Slice(row, height, first, count, Registers * T.Count));

            // The product with a low slice takes two columns at a time.
            if (height == 1 && count % 2 == 1)
            {
                stored.Add(stored[^1]);
            }

            Registers += height * (stored.Count - first);
            widest = Math.Max(widest, count);
            lowBeforeCut = row < rows.Cut ? lows.Count : lowBeforeCut;
            tallBeforeCut = row < rows.Cut ? talls.Count : tallBeforeCut;
        }

        low = [.. lows];
        tall = [.. talls];
        columns = arena.Copy(CollectionsMarshal.AsSpan(stored));
        counting = arena.Counting(widest);
        nonzeros = arena.Integers(widest);
        values = arena.Zeros(Registers * T.Count);
    }

    public int Registers { get; }

    /// <summary>Whether most entries of x are zero, as most multipliers are, so that it pays to list the others first.</summary>
    public bool SkipsZeros { get; init; }

    public void Load()
    {
        double[] entries = source.Entries;
        int[] targets = places;
        double* stored = values;
        for (int at = 0; at < entries.Length; at++)
        {
            stored[targets[at]] = entries[at];
        }
    }

    /// <summary>Writes each row's product with x, and the sum of the magnitudes of its terms.</summary>
    public void Multiply(double* x, double* sums, double* sizes) => Multiply(low, tall, x, sums, sizes);

    /// <summary>The same for the rows from the cut on.</summary>
    public void MultiplyAfterCut(double* x, double* sums, double* sizes) =>
        Multiply(low.AsSpan(lowBeforeCut), tall.AsSpan(tallBeforeCut), x, sums, sizes);

    /// <summary>How many registers of rows, from the given row on, have patterns that are alike enough to share one.</summary>
    private static int ChooseHeight(RowPattern pattern, int row, int end)
    {
        int height = 0;
        pattern.BeginUnion();
        for (int apart = 0, union = 0; height < MostHeight && row < end; height++, row += T.Count)
        {
            (int own, int added) = pattern.Unite(row, T.Count);
            apart += own;
            union += added;
            if ((height + 1) * union > MostPadding * apart)
            {
                break;
            }
        }

        return height;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(bool isPresent, T factor, T magnitude, double* value, ref T sum, ref T size)
    {
        if (isPresent)
        {
            T entries = T.Load(value);
            T.Accumulate(entries, factor, ref sum);
            T.Accumulate(T.Abs(entries), magnitude, ref size);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(bool isPresent, T sum, T size, double* sums, double* sizes)
    {
        if (isPresent)
        {
            T.Store(sum, sums);
            T.Store(size, sizes);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Multiply(ReadOnlySpan<Slice> lows, ReadOnlySpan<Slice> talls, double* x, double* sums, double* sizes)
    {
        MultiplyLow(lows, values, columns, x, sums, sizes);
        foreach (ref readonly Slice slice in talls)
        {
            MultiplyTall(slice, x, sums + slice.Row, sizes + slice.Row);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void MultiplyLow(
        ReadOnlySpan<Slice> slices, double* values, int* columns, double* x, double* sums, double* sizes)
    {
        foreach (ref readonly Slice slice in slices)
        {
            T sum = default, size = default;
            double* value = values + slice.ValuesAt;
            int* column = columns + slice.ColumnsAt;
            for (int* end = column + slice.Count; column < end; column += 2, value += 2 * T.Count)
            {
                T first = T.Load(value) * T.Broadcast(x[column[0]]);
                T second = T.Load(value + T.Count) * T.Broadcast(x[column[1]]);
                sum += first + second;
                size += T.Abs(first) + T.Abs(second);
            }

            T.Store(sum, sums + slice.Row);
            T.Store(size, sizes + slice.Row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MultiplyTall(in Slice slice, double* x, double* sums, double* sizes)
    {
        if (slice.Height == 4)
        {
            MultiplyTall<Four>(slice, x, sums, sizes);
        }
        else if (slice.Height == 3)
        {
            MultiplyTall<Three>(slice, x, sums, sizes);
        }
        else
        {
            MultiplyTall<Two>(slice, x, sums, sizes);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MultiplyTall<THeight>(in Slice slice, double* x, double* sums, double* sizes)
        where THeight : struct, ICount
    {
        double* first = values + slice.ValuesAt;
        int* pattern = columns + slice.ColumnsAt, position = SkipsZeros ? nonzeros : counting;
        int* end = SkipsZeros ? ListNonzeros(pattern, slice.Count, x) : position + slice.Count;
        T a = default, b = default, c = default, d = default, aSize = default, bSize = default, cSize = default, dSize = default;
        for (; position < end; position++)
        {
            nint k = *position;
            double* value = first + (k * (THeight.Value * T.Count));
            T factor = T.Broadcast(x[pattern[k]]), magnitude = T.Abs(factor);
            Accumulate(true, factor, magnitude, value, ref a, ref aSize);
            Accumulate(true, factor, magnitude, value + T.Count, ref b, ref bSize);
            Accumulate(THeight.Value > 2, factor, magnitude, value + (2 * T.Count), ref c, ref cSize);
            Accumulate(THeight.Value > 3, factor, magnitude, value + (3 * T.Count), ref d, ref dSize);
        }

        Store(true, a, aSize, sums, sizes);
        Store(true, b, bSize, sums + T.Count, sizes + T.Count);
        Store(THeight.Value > 2, c, cSize, sums + (2 * T.Count), sizes + (2 * T.Count));
        Store(THeight.Value > 3, d, dSize, sums + (3 * T.Count), sizes + (3 * T.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int* ListNonzeros(int* column, int length, double* x)
    {
        int* next = nonzeros;
        for (int k = 0; k < length; k++)
        {
            *next = k;
            next += ((long*)x)[column[k]] != 0 ? 1 : 0;
        }

        return next;
    }

    /// <summary>Rows from the given one on, Height registers of them, with entries in Count columns.</summary>
    private readonly record struct Slice(int Row, int Height, int ColumnsAt, int Count, int ValuesAt);
}
