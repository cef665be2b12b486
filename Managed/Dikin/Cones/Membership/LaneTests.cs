using System.Buffers;
using System.Runtime.CompilerServices;
using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>A built-in cone's membership test, written once for every SIMD width.</summary>
internal unsafe interface ILaneTest
{
    /// <summary>The mask of those points, out of count, that are strictly inside. Coordinate i begins at u + i·count.</summary>
    ulong Contains<TSimd>(double* u, int count, int dimension)
        where TSimd : struct, ISimd<TSimd>;
}

/// <summary>Runs a test with one point in each lane.</summary>
internal sealed unsafe class LaneTest<TTest>(TTest test, int width) : IBatchMembershipTest
    where TTest : struct, ILaneTest
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains(PointBatch points)
    {
        fixed (double* u = points.Coordinates)
        {
            return width switch
            {
                8 => test.Contains<Simd512>(u, points.Count, points.Dimension),
                4 => test.Contains<Simd256>(u, points.Count, points.Dimension),
                _ => test.Contains<Simd128>(u, points.Count, points.Dimension),
            };
        }
    }
}

/// <summary>u₀ > ‖u₁…‖, or, rotated, 2u₀u₁ > ‖u₂…‖² with u₀ > 0.</summary>
internal readonly unsafe struct SecondOrderTest(bool rotated) : ILaneTest
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains<TSimd>(double* u, int count, int dimension)
        where TSimd : struct, ISimd<TSimd>
    {
        ulong inside = 0;
        for (int k = 0; k < count; k += TSimd.Count, u += TSimd.Count)
        {
            TSimd head = TSimd.Load(u);
            TSimd bound = head * (rotated ? TSimd.Load(u + count) + TSimd.Load(u + count) : head);
            TSimd squares = SumOfSquares<TSimd>(u, count, rotated ? 2 : 1, dimension);
            inside |= (TSimd.GreaterBits(head, default) & TSimd.GreaterBits(bound, squares)) << k;
        }

        return inside;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static TSimd SumOfSquares<TSimd>(double* u, int count, int from, int to)
        where TSimd : struct, ISimd<TSimd>
    {
        TSimd sum = default;
        for (double* entry = u + (from * count), end = u + (to * count); entry < end; entry += count)
        {
            TSimd x = TSimd.Load(entry);
            TSimd.Accumulate(x, x, ref sum);
        }

        return sum;
    }
}

/// <summary>Every pivot of Gaussian elimination is positive.</summary>
internal readonly unsafe struct SemidefiniteTest(int order) : ILaneTest
{
    private const int LargestOnStack = 4096;

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains<TSimd>(double* u, int count, int dimension)
        where TSimd : struct, ISimd<TSimd>
    {
        const int Alignment = 64;
        int length = (dimension * count) + (Alignment / sizeof(double));
        double[]? rented = length > LargestOnStack ? ArrayPool<double>.Shared.Rent(length) : null;
        ulong inside;
        fixed (double* scratch = rented ?? stackalloc double[LargestOnStack])
        {
            inside = Eliminate<TSimd>(u, (double*)(((nint)scratch + Alignment - 1) & -Alignment), count, order);
        }

        if (rented is not null)
        {
            ArrayPool<double>.Shared.Return(rented);
        }

        return inside;
    }

    /// <summary>Entries off the diagonal keep their factor √2. Only the first pass reads the batch.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static ulong Eliminate<TSimd>(double* from, double* to, nint count, int order)
        where TSimd : struct, ISimd<TSimd>
    {
        ulong inside = ulong.MaxValue >> (64 - (int)count);
        double* inverses = stackalloc double[64];
        TSimd half = TSimd.Broadcast(-0.5), root = TSimd.Broadcast(Math.Sqrt(2));
        for (int rest = order - 1; ; rest--)
        {
            ulong positive = 0;
            for (nint k = 0; k < count; k += TSimd.Count)
            {
                TSimd pivot = TSimd.Load(from + k);
                positive |= TSimd.GreaterBits(pivot, default) << (int)k;
                if (rest > 0)
                {
                    TSimd.Store(half / pivot, inverses + k);
                }
            }

            inside &= positive;
            if (rest == 0 || inside == 0)
            {
                return inside;
            }

            double* column = from + count;
            from += (rest + 1) * count;
            to += (rest + 1) * count;
            nint next = 0;
            for (int length = rest; length > 0; next += length * count, column += count, length--)
            {
                for (nint k = 0; k < count; k += TSimd.Count)
                {
                    double* source = from + next + k, target = to + next + k, entries = column + k;
                    TSimd head = TSimd.Load(entries), factor = head * TSimd.Load(inverses + k);
                    TSimd.Store(TSimd.MultiplyAdd(factor, head, TSimd.Load(source)), target);
                    factor *= root;
                    for (nint i = count; i < length * count; i += count)
                    {
                        TSimd.Store(TSimd.MultiplyAdd(factor, TSimd.Load(entries + i), TSimd.Load(source + i)), target + i);
                    }
                }
            }

            from = to;
        }
    }
}

/// <summary>y·log(z/y) > x with y > 0; for the dual cone, the same of (u - v, -u, w).</summary>
internal readonly unsafe struct ExponentialTest(bool dual) : ILaneTest
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains<TSimd>(double* u, int count, int dimension)
        where TSimd : struct, ISimd<TSimd>
    {
        ulong inside = 0;
        for (int k = 0; k < count; k += TSimd.Count, u += TSimd.Count)
        {
            TSimd first = TSimd.Load(u), second = TSimd.Load(u + count), z = TSimd.Load(u + (2 * count));
            TSimd x = dual ? first - second : first, y = dual ? TSimd.Broadcast(0) - first : second;
            TSimd bound = y * TSimd.Log(z / y);
            inside |= (TSimd.GreaterBits(TSimd.Min(y, z), default) & TSimd.GreaterBits(bound, x)) << k;
        }

        return inside;
    }
}

/// <summary>Σ αᵢ log xᵢ > log ‖y‖ with x > 0; for the dual cone, the same of xᵢ/αᵢ.</summary>
internal readonly unsafe struct PowerTest(double[] weights, bool dual) : ILaneTest
{
    private readonly double shift = dual ? -weights.Sum(weight => weight * Math.Log(weight)) : 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Contains<TSimd>(double* u, int count, int dimension)
        where TSimd : struct, ISimd<TSimd>
    {
        ulong inside = 0;
        for (int k = 0; k < count; k += TSimd.Count, u += TSimd.Count)
        {
            // Dividing by the first entry saves its logarithm and keeps the others small.
            TSimd least = TSimd.Load(u), inverse = TSimd.Broadcast(1) / least, logMean = TSimd.Broadcast(shift);
            for (int i = 1; i < weights.Length; i++)
            {
                TSimd x = TSimd.Load(u + (i * count));
                least = TSimd.Min(least, x);
                logMean = TSimd.MultiplyAdd(TSimd.Broadcast(weights[i]), TSimd.Log(x * inverse), logMean);
            }

            TSimd squares = SecondOrderTest.SumOfSquares<TSimd>(u, count, weights.Length, dimension);
            TSimd logSquares = TSimd.Log(squares * inverse * inverse);
            inside |= (TSimd.GreaterBits(least, default) & TSimd.GreaterBits(logMean + logMean, logSquares)) << k;
        }

        return inside;
    }
}
