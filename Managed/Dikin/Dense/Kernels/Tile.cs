using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Dikin.Dense;

/// <summary>What the tiles of one sliver of a product share. It stays in memory, as the loop leaves no register for it.</summary>
internal unsafe struct Sliver
{
    public double Alpha, Beta;
    public Strided B;
    public nint CStep;
    public int Depth, Columns;
}

/// <summary>The innermost kernels, which keep a tile of three vectors by four columns in twelve registers.</summary>
internal static unsafe class Tile<TSimd>
    where TSimd : struct, ISimd<TSimd>
{
    public const int Columns = 4;

    private const int WorthPrefetching = 48;

    public static int Rows => 3 * TSimd.Count;

    /// <summary>
    /// C = αAB + βC. B's columns beyond the first few repeat its last, so that nothing outside it is read. At an edge, only the
    /// given rows are read, and in column k only those from first + k are written.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<TVectors, TEdge>(Sliver* sliver, double* a, nint aStep, double* c, int first, int rows)
        where TVectors : struct, ICount
        where TEdge : struct, ICount
    {
        TSimd c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        TSimd c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        if (Sse.IsSupported && sliver->Depth >= WorthPrefetching)
        {
            // C arrives from memory while the sums are formed.
            for (double* line = c, end = c + (Columns * sliver->CStep); line != end; line += sliver->CStep)
            {
                Sse.Prefetch0(line);
                Sse.Prefetch0(line + (Rows / 2));
                Sse.Prefetch0(line + Rows - 1);
            }
        }

        double* row = sliver->B.Origin;
        int columns = sliver->Columns;
        nint step = sliver->B.RowStep, second = columns > 1 ? sliver->B.ColumnStep : 0;
        nint third = columns > 2 ? 2 * second : 0, fourth = columns > 3 ? 3 * second : 0;
        TSimd last = TEdge.Value > 0 ? TSimd.Mask(0, rows - ((TVectors.Value - 1) * TSimd.Count)) : default;
        for (int left = sliver->Depth; left != 0; left--, a += aStep, row += step)
        {
            TSimd a0 = Read<TVectors, TEdge, Zero>(a, last), a1 = Read<TVectors, TEdge, One>(a, last);
            TSimd a2 = Read<TVectors, TEdge, Two>(a, last);
            Accumulate<TVectors>(a0, a1, a2, TSimd.Broadcast(*row), ref c00, ref c10, ref c20);
            Accumulate<TVectors>(a0, a1, a2, TSimd.Broadcast(row[second]), ref c01, ref c11, ref c21);
            Accumulate<TVectors>(a0, a1, a2, TSimd.Broadcast(row[third]), ref c02, ref c12, ref c22);
            Accumulate<TVectors>(a0, a1, a2, TSimd.Broadcast(row[fourth]), ref c03, ref c13, ref c23);
        }

        // All of C is read before any is written, since a load waits for a masked store that it overlaps.
        step = sliver->CStep;
        second = columns > 1 ? step : 0;
        third = columns > 2 ? 2 * step : 0;
        fourth = columns > 3 ? 3 * step : 0;
        Finish<TVectors, TEdge>(ref c00, ref c10, ref c20, sliver, c, last);
        Finish<TVectors, TEdge>(ref c01, ref c11, ref c21, sliver, c + second, last);
        Finish<TVectors, TEdge>(ref c02, ref c12, ref c22, sliver, c + third, last);
        Finish<TVectors, TEdge>(ref c03, ref c13, ref c23, sliver, c + fourth, last);
        Write<TVectors, TEdge>(c00, c10, c20, c, first, rows);
        if (columns > 1)
        {
            Write<TVectors, TEdge>(c01, c11, c21, c + second, first + 1, rows);
        }

        if (columns > 2)
        {
            Write<TVectors, TEdge>(c02, c12, c22, c + third, first + 2, rows);
        }

        if (columns > 3)
        {
            Write<TVectors, TEdge>(c03, c13, c23, c + fourth, first + 3, rows);
        }
    }

    /// <summary>B = BT⁻ᵀ for a lower triangular T of order up to four, given the inverses of its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveColumns(int rows, int order, in Strided t, double* inverses, double* b, nint step)
    {
        TSimd s0 = TSimd.Broadcast(inverses[0]), s1 = default, s2 = default, s3 = default;
        TSimd t10 = default, t20 = default, t21 = default, t30 = default, t31 = default, t32 = default;
        if (order > 1)
        {
            s1 = TSimd.Broadcast(inverses[1]);
            t10 = TSimd.Broadcast(-t[1, 0]);
        }

        if (order > 2)
        {
            s2 = TSimd.Broadcast(inverses[2]);
            t20 = TSimd.Broadcast(-t[2, 0]);
            t21 = TSimd.Broadcast(-t[2, 1]);
        }

        if (order > 3)
        {
            s3 = TSimd.Broadcast(inverses[3]);
            t30 = TSimd.Broadcast(-t[3, 0]);
            (t31, t32) = (TSimd.Broadcast(-t[3, 1]), TSimd.Broadcast(-t[3, 2]));
        }

        // Missing columns repeat the first, and are written before it.
        nint second = order > 1 ? step : 0, third = order > 2 ? 2 * step : 0, fourth = order > 3 ? 3 * step : 0;
        for (; rows > 0; rows -= TSimd.Count, b += TSimd.Count)
        {
            TSimd mask = default, x0, x1, x2, x3;
            if (rows >= TSimd.Count)
            {
                x0 = TSimd.Load(b);
                x1 = TSimd.Load(b + second);
                x2 = TSimd.Load(b + third);
                x3 = TSimd.Load(b + fourth);
            }
            else
            {
                mask = TSimd.Mask(0, rows);
                x0 = TSimd.Load(b, mask);
                x1 = TSimd.Load(b + second, mask);
                (x2, x3) = (TSimd.Load(b + third, mask), TSimd.Load(b + fourth, mask));
            }

            x0 *= s0;
            x1 = TSimd.MultiplyAdd(x0, t10, x1) * s1;
            x2 = TSimd.MultiplyAdd(x1, t21, TSimd.MultiplyAdd(x0, t20, x2)) * s2;
            x3 = TSimd.MultiplyAdd(x2, t32, TSimd.MultiplyAdd(x1, t31, TSimd.MultiplyAdd(x0, t30, x3))) * s3;
            if (rows >= TSimd.Count)
            {
                TSimd.Store(x3, b + fourth);
                TSimd.Store(x2, b + third);
                TSimd.Store(x1, b + second);
                TSimd.Store(x0, b);
            }
            else
            {
                TSimd.Store(x3, b + fourth, mask);
                TSimd.Store(x2, b + third, mask);
                TSimd.Store(x1, b + second, mask);
                TSimd.Store(x0, b, mask);
            }
        }
    }

    /// <summary>y = αx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(int length, double alpha, double* x, double* y)
    {
        int i = 0;
        for (; i + TSimd.Count <= length; i += TSimd.Count)
        {
            TSimd.Store(TSimd.Broadcast(alpha) * TSimd.Load(x + i), y + i);
        }

        for (; i < length; i++)
        {
            y[i] = alpha * x[i];
        }
    }

    /// <summary>One vector of a column of the tile; zero if the tile is not that tall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TSimd Read<TVectors, TEdge, TIndex>(double* column, TSimd last)
        where TVectors : struct, ICount
        where TEdge : struct, ICount
        where TIndex : struct, ICount =>
        TIndex.Value >= TVectors.Value ? default
        : TEdge.Value > 0 && TIndex.Value == TVectors.Value - 1 ? TSimd.Load(column + (TIndex.Value * TSimd.Count), last)
        : TSimd.Load(column + (TIndex.Value * TSimd.Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TVectors>(TSimd a0, TSimd a1, TSimd a2, TSimd b, ref TSimd c0, ref TSimd c1, ref TSimd c2)
        where TVectors : struct, ICount
    {
        TSimd.Accumulate(a0, b, ref c0);
        if (TVectors.Value > 1)
        {
            TSimd.Accumulate(a1, b, ref c1);
        }

        if (TVectors.Value > 2)
        {
            TSimd.Accumulate(a2, b, ref c2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Finish<TVectors, TEdge>(ref TSimd c0, ref TSimd c1, ref TSimd c2, Sliver* sliver, double* c, TSimd last)
        where TVectors : struct, ICount
        where TEdge : struct, ICount
    {
        TSimd alpha = TSimd.Broadcast(sliver->Alpha);
        c0 *= alpha;
        c1 = TVectors.Value > 1 ? c1 * alpha : default;
        c2 = TVectors.Value > 2 ? c2 * alpha : default;
        if (sliver->Beta != 0)
        {
            Accumulate<TVectors>(
                Read<TVectors, TEdge, Zero>(c, last), Read<TVectors, TEdge, One>(c, last), Read<TVectors, TEdge, Two>(c, last),
                TSimd.Broadcast(sliver->Beta), ref c0, ref c1, ref c2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write<TVectors, TEdge>(TSimd c0, TSimd c1, TSimd c2, double* c, int first, int rows)
        where TVectors : struct, ICount
        where TEdge : struct, ICount
    {
        Write<TEdge>(c0, c, first, rows);
        if (TVectors.Value > 1)
        {
            Write<TEdge>(c1, c + TSimd.Count, first - TSimd.Count, rows - TSimd.Count);
        }

        if (TVectors.Value > 2)
        {
            Write<TEdge>(c2, c + (2 * TSimd.Count), first - (2 * TSimd.Count), rows - (2 * TSimd.Count));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write<TEdge>(TSimd value, double* c, int first, int rows)
        where TEdge : struct, ICount
    {
        if (TEdge.Value > 0 && (first > 0 || rows < TSimd.Count))
        {
            TSimd.Store(value, c, TSimd.Mask(first, rows));
        }
        else
        {
            TSimd.Store(value, c);
        }
    }
}
