using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace Dikin.Dense;

/// <summary>How many vectors tall a tile is, as a constant that the compiler folds.</summary>
internal interface ITileHeight
{
    static abstract int Vectors { get; }
}

internal readonly struct OneVector : ITileHeight
{
    public static int Vectors => 1;
}

internal readonly struct TwoVectors : ITileHeight
{
    public static int Vectors => 2;
}

internal readonly struct ThreeVectors : ITileHeight
{
    public static int Vectors => 3;
}

/// <summary>The innermost kernels, which keep a tile of three vectors by four columns in twelve registers.</summary>
internal static unsafe class Tile<TSimd>
    where TSimd : struct, ISimd<TSimd>
{
    public const int Columns = 4;

    private const int WorthPrefetching = 48;

    public static int Rows => 3 * TSimd.Count;

    /// <summary>C = αAB + βC. B's columns beyond the first few repeat its last, so that nothing outside it is read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply<THeight>(int depth, double* a, nint aStep, in Strided b, int columns, double* factors, double* c, nint cStep)
        where THeight : struct, ITileHeight
    {
        TSimd c00 = default, c10 = default, c20 = default, c01 = default, c11 = default, c21 = default;
        TSimd c02 = default, c12 = default, c22 = default, c03 = default, c13 = default, c23 = default;
        for (double* line = c, end = c + (Columns * cStep); Sse.IsSupported && depth >= WorthPrefetching && line != end; line += cStep)
        {
            // C arrives from memory while the sums are formed.
            Sse.Prefetch0(line);
            Sse.Prefetch0(line + (Rows / 2));
            Sse.Prefetch0(line + Rows - 1);
        }

        double* row = b.Origin;
        nint step = b.RowStep, second = columns > 1 ? b.ColumnStep : 0;
        nint third = columns > 2 ? 2 * second : 0, fourth = columns > 3 ? 3 * second : 0;
        for (int left = depth; left != 0; left--, a += aStep, row += step)
        {
            TSimd a0 = TSimd.Load(a);
            TSimd a1 = THeight.Vectors > 1 ? TSimd.Load(a + TSimd.Count) : default;
            TSimd a2 = THeight.Vectors > 2 ? TSimd.Load(a + (2 * TSimd.Count)) : default;
            Accumulate<THeight>(a0, a1, a2, TSimd.Broadcast(*row), ref c00, ref c10, ref c20);
            Accumulate<THeight>(a0, a1, a2, TSimd.Broadcast(row[second]), ref c01, ref c11, ref c21);
            Accumulate<THeight>(a0, a1, a2, TSimd.Broadcast(row[third]), ref c02, ref c12, ref c22);
            Accumulate<THeight>(a0, a1, a2, TSimd.Broadcast(row[fourth]), ref c03, ref c13, ref c23);
        }

        Write<THeight>(c00, c10, c20, factors, c);
        if (columns > 1)
        {
            Write<THeight>(c01, c11, c21, factors, c + cStep);
        }

        if (columns > 2)
        {
            Write<THeight>(c02, c12, c22, factors, c + (2 * cStep));
        }

        if (columns > 3)
        {
            Write<THeight>(c03, c13, c23, factors, c + (3 * cStep));
        }
    }

    /// <summary>B = BT⁻ᵀ for a lower triangular T of order up to four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void SolveColumns(int rows, int order, in Strided t, double* b, nint step)
    {
        int i = 0;
        if (order == Columns)
        {
            double d0 = 1 / t[0, 0], d1 = 1 / t[1, 1], d2 = 1 / t[2, 2], d3 = 1 / t[3, 3];
            TSimd s0 = TSimd.Broadcast(d0), s1 = TSimd.Broadcast(d1), s2 = TSimd.Broadcast(d2), s3 = TSimd.Broadcast(d3);
            TSimd t10 = TSimd.Broadcast(-t[1, 0]), t20 = TSimd.Broadcast(-t[2, 0]), t21 = TSimd.Broadcast(-t[2, 1]);
            TSimd t30 = TSimd.Broadcast(-t[3, 0]), t31 = TSimd.Broadcast(-t[3, 1]), t32 = TSimd.Broadcast(-t[3, 2]);
            for (; i + TSimd.Count <= rows; i += TSimd.Count)
            {
                double* p0 = b + i, p1 = p0 + step, p2 = p1 + step, p3 = p2 + step;
                TSimd x0 = TSimd.Load(p0) * s0, x1 = TSimd.MultiplyAdd(x0, t10, TSimd.Load(p1)) * s1;
                TSimd x2 = TSimd.MultiplyAdd(x1, t21, TSimd.MultiplyAdd(x0, t20, TSimd.Load(p2))) * s2;
                TSimd x3 = TSimd.MultiplyAdd(x2, t32, TSimd.MultiplyAdd(x1, t31, TSimd.MultiplyAdd(x0, t30, TSimd.Load(p3)))) * s3;
                TSimd.Store(x0, p0);
                TSimd.Store(x1, p1);
                TSimd.Store(x2, p2);
                TSimd.Store(x3, p3);
            }
        }

        for (int j = 0; j < order && i < rows; j++)
        {
            double* column = b + (j * step);
            for (int k = 0; k < j; k++)
            {
                Combine(rows - i, 1, column + i, -t[j, k], b + (k * step) + i);
            }

            Combine(rows - i, 1 / t[j, j], column + i, 0, column + i);
        }
    }

    /// <summary>y = βy + αx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Combine(int length, double beta, double* y, double alpha, double* x)
    {
        int i = 0;
        for (; i + TSimd.Count <= length; i += TSimd.Count)
        {
            TSimd.Store(TSimd.MultiplyAdd(TSimd.Broadcast(alpha), TSimd.Load(x + i), TSimd.Broadcast(beta) * TSimd.Load(y + i)), y + i);
        }

        for (; i < length; i++)
        {
            y[i] = double.MultiplyAddEstimate(alpha, x[i], beta * y[i]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<THeight>(TSimd a0, TSimd a1, TSimd a2, TSimd b, ref TSimd c0, ref TSimd c1, ref TSimd c2)
        where THeight : struct, ITileHeight
    {
        TSimd.Accumulate(a0, b, ref c0);
        if (THeight.Vectors > 1)
        {
            TSimd.Accumulate(a1, b, ref c1);
        }

        if (THeight.Vectors > 2)
        {
            TSimd.Accumulate(a2, b, ref c2);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write<THeight>(TSimd c0, TSimd c1, TSimd c2, double* factors, double* c)
        where THeight : struct, ITileHeight
    {
        Write(c0, factors, c);
        if (THeight.Vectors > 1)
        {
            Write(c1, factors, c + TSimd.Count);
        }

        if (THeight.Vectors > 2)
        {
            Write(c2, factors, c + (2 * TSimd.Count));
        }
    }

    /// <summary>α and β come from memory, as the loop leaves no register for them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(TSimd sum, double* factors, double* c) => TSimd.Store(
        TSimd.MultiplyAdd(TSimd.Broadcast(factors[0]), sum, factors[1] == 0 ? default : TSimd.Broadcast(factors[1]) * TSimd.Load(c)), c);
}
