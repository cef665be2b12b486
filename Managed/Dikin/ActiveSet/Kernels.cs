using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.ActiveSet;

/// <summary>Vector operations on padded memory, without the checks and the tails that would outweigh such short work.</summary>
internal static unsafe class Kernels<T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>result = start + Σ factors[k] × the row picks[k] of the matrix. The result may be the start.</summary>
    public static void Combine(
        double* matrix, int stride, int* picks, double* factors, int count, double* start, double* result, int length)
    {
        int i = 0;
        for (; length - i > 3 * T.Count; i += 4 * T.Count)
        {
            Combine<Four>(matrix + i, stride, picks, factors, count, start + i, result + i);
        }

        if (length - i > 2 * T.Count)
        {
            Combine<Three>(matrix + i, stride, picks, factors, count, start + i, result + i);
        }
        else if (length - i > T.Count)
        {
            Combine<Two>(matrix + i, stride, picks, factors, count, start + i, result + i);
        }
        else if (length > i)
        {
            Combine<One>(matrix + i, stride, picks, factors, count, start + i, result + i);
        }
    }

    /// <summary>Lists the places and the values of the nonzero entries, and returns their number.</summary>
    public static int ListNonzeros(double* x, int length, int* places, double* values)
    {
        int count = 0;
        for (int i = 0; i < length; i += T.Count)
        {
            for (ulong bits = T.GreaterBits(T.Abs(T.Load(x + i)), default); bits != 0; bits &= bits - 1)
            {
                int place = i + (int)ulong.TrailingZeroCount(bits);
                places[count] = place;
                values[count++] = x[place];
            }
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(double* x, double* y, int length)
    {
        T sum = default;
        for (nint i = 0; i < length; i += T.Count)
        {
            T.Accumulate(T.Load(x + i), T.Load(y + i), ref sum);
        }

        return T.Sum(sum);
    }

    /// <summary>y += αx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double alpha, double* x, double* y, int length)
    {
        T factor = T.Broadcast(alpha);
        for (nint i = 0; i < length; i += T.Count)
        {
            T.Store(T.MultiplyAdd(factor, T.Load(x + i), T.Load(y + i)), y + i);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clear(double* x, int length)
    {
        for (nint i = 0; i < length; i += T.Count)
        {
            T.Store(default, x + i);
        }
    }

    /// <summary>The largest of the magnitudes |xᵢyᵢ|.</summary>
    public static double LargestProduct(double* x, double* y, int length)
    {
        T largest = default;
        for (nint i = 0; i < length; i += T.Count)
        {
            largest = T.Max(largest, T.Abs(T.Load(x + i) * T.Load(y + i)));
        }

        return Largest(largest);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(T lanes)
    {
        double* lane = (double*)&lanes;
        double largest = double.MaxNative(lane[0], lane[1]);
        for (int k = 2; k < T.Count; k += 2)
        {
            largest = double.MaxNative(largest, double.MaxNative(lane[k], lane[k + 1]));
        }

        return largest;
    }

    /// <summary>The place of the largest entry, given each lane's largest and the start of the register that had it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int PlaceOf(double largest, T lanes, T starts)
    {
        int lane = (int)ulong.TrailingZeroCount(~T.GreaterBits(T.Broadcast(largest), lanes));
        return (int)((double*)&starts)[lane] + lane;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Combine<TRegisters>(
        double* matrix, nint stride, int* picks, double* factors, nint count, double* start, double* result)
        where TRegisters : struct, ICount
    {
        T a = T.Load(start);
        T b = TRegisters.Value > 1 ? T.Load(start + T.Count) : default;
        T c = TRegisters.Value > 2 ? T.Load(start + (2 * T.Count)) : default;
        T d = TRegisters.Value > 3 ? T.Load(start + (3 * T.Count)) : default;
        for (nint k = 0; k < count; k++)
        {
            double* row = matrix + (picks[k] * stride);
            T factor = T.Broadcast(factors[k]);
            T.Accumulate(factor, T.Load(row), ref a);
            b = TRegisters.Value > 1 ? T.MultiplyAdd(factor, T.Load(row + T.Count), b) : b;
            c = TRegisters.Value > 2 ? T.MultiplyAdd(factor, T.Load(row + (2 * T.Count)), c) : c;
            d = TRegisters.Value > 3 ? T.MultiplyAdd(factor, T.Load(row + (3 * T.Count)), d) : d;
        }

        T.Store(a, result);
        if (TRegisters.Value > 1)
        {
            T.Store(b, result + T.Count);
        }

        if (TRegisters.Value > 2)
        {
            T.Store(c, result + (2 * T.Count));
        }

        if (TRegisters.Value > 3)
        {
            T.Store(d, result + (3 * T.Count));
        }
    }
}
