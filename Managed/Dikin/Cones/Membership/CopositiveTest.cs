using System.Numerics;
using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// Strict copositivity. A smallest principal submatrix that fails it is a positive definite block A bordered by a column a,
/// with A⁻¹a ≤ 0 and a last pivot that is not positive. The search visits the principal submatrices depth first, so that each
/// costs one step of Gauss-Jordan elimination on its parent's tableau.
/// </summary>
/// <param name="order">The order of the matrices.</param>
/// <param name="witness">
/// If not null, receives lane 0's v ≥ 0 of length 1 with the least vᵀXv found, and then that times √2.
/// </param>
internal readonly unsafe struct CopositiveTest(int order, double* witness) : ILaneTest
{
    public CopositiveTest(int order)
        : this(order, null)
    {
    }

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains<TSimd>(double* u, int count, int dimension)
        where TSimd : struct, ISimd<TSimd>
    {
        const int Alignment = 64;
        int size = dimension * count;
        double* scratch = stackalloc double[(order * size) + (Alignment / sizeof(double))];
        double* tableau = (double*)(((nint)scratch + Alignment - 1) & -Alignment);

        // Entry (i, j) of the upper triangle is at rows[i] + j·count. The diagonal gets the factor √2 that the rest has.
        nint* rows = stackalloc nint[order];
        new ReadOnlySpan<double>(u, size).CopyTo(new Span<double>(tableau, size));
        for (int i = 0; i < order; i++)
        {
            rows[i] = i * ((2 * order) - i - 1) / 2 * count;
            for (double* entry = tableau + rows[i] + (i * count), end = entry + count; entry < end; entry += TSimd.Count)
            {
                TSimd.Store(TSimd.Load(entry) * TSimd.Broadcast(Math.Sqrt(2)), entry);
            }
        }

        ulong all = ulong.MaxValue >> (64 - count);
        return all & ~Refuted<TSimd>(tableau, rows, count, size, chosen: 0, first: 0, all);
    }

    /// <summary>
    /// The lanes, out of the open ones, with a witness that adds later indices to the chosen. The tableau's chosen rows hold
    /// A⁻¹a for each later column, and its later rows the Schur complement.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Refuted<TSimd>(double* tableau, nint* rows, nint count, nint size, int chosen, int first, ulong open)
        where TSimd : struct, ISimd<TSimd>
    {
        ulong refuted = 0;
        for (int p = order - 1; p >= first; p--)
        {
            double* column = tableau + (p * count);
            ulong definite = Positive<TSimd>(column + rows[p], count), failing = open & ~definite;
            for (int rest = chosen; rest != 0 && failing != 0; rest &= rest - 1)
            {
                failing &= ~Positive<TSimd>(column + rows[BitOperations.TrailingZeroCount(rest)], count);
            }

            if (witness != null && (failing & 1) != 0)
            {
                Keep(column, rows, chosen, p);
            }

            refuted |= failing;
            if (p + 1 < order && (open & definite & ~refuted) is not 0 and ulong deeper)
            {
                Eliminate<TSimd>(tableau, tableau + size, rows, count, chosen, p);
                refuted |= Refuted<TSimd>(tableau + size, rows, count, size, chosen | (1 << p), p + 1, deeper);
            }
        }

        return refuted;
    }

    /// <summary>The witness is v = (-A⁻¹a, 1), and its vᵀXv is the last pivot.</summary>
    private void Keep(double* column, nint* rows, int chosen, int p)
    {
        Span<double> v = stackalloc double[order];
        for (int i = 0; i < order; i++)
        {
            v[i] = i == p ? 1 : ((chosen >> i) & 1) != 0 ? -column[rows[i]] : 0;
        }

        double squares = Vectors.Dot(v, v);
        if (column[rows[p]] / squares < witness[order])
        {
            witness[order] = column[rows[p]] / squares;
            Vectors.Scale(1 / Math.Sqrt(squares), v, new Span<double>(witness, order));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Positive<TSimd>(double* entry, nint count)
        where TSimd : struct, ISimd<TSimd>
    {
        ulong positive = 0;
        for (nint k = 0; k < count; k += TSimd.Count)
        {
            positive |= TSimd.GreaterBits(TSimd.Load(entry + k), default) << (int)k;
        }

        return positive;
    }

    /// <summary>to = from - factor·ratio.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract<TSimd>(double* from, double* factor, double* ratio, double* to, nint count)
        where TSimd : struct, ISimd<TSimd>
    {
        for (nint k = 0; k < count; k += TSimd.Count)
        {
            TSimd.Store(TSimd.Load(from + k) - (TSimd.Load(factor + k) * TSimd.Load(ratio + k)), to + k);
        }
    }

    /// <summary>Pivots on p, writing only the columns after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate<TSimd>(double* from, double* to, nint* rows, nint count, int chosen, int p)
        where TSimd : struct, ISimd<TSimd>
    {
        double* pivotRow = from + rows[p], pivot = pivotRow + (p * count);
        for (int j = p + 1; j < order; j++)
        {
            nint column = j * count;
            double* ratio = to + rows[p] + column;
            for (nint k = 0; k < count; k += TSimd.Count)
            {
                TSimd.Store(TSimd.Load(pivotRow + column + k) / TSimd.Load(pivot + k), ratio + k);
            }

            for (int rest = chosen; rest != 0; rest &= rest - 1)
            {
                nint row = rows[BitOperations.TrailingZeroCount(rest)];
                Subtract<TSimd>(from + row + column, from + row + (p * count), ratio, to + row + column, count);
            }

            for (int i = p + 1; i <= j; i++)
            {
                Subtract<TSimd>(from + rows[i] + column, pivotRow + (i * count), ratio, to + rows[i] + column, count);
            }
        }
    }
}
