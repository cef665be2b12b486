using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.ActiveSet;

/// <summary>Vector operations on padded memory, without the checks and the tails that would outweigh such short work.</summary>
internal static unsafe class Kernels<T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>The rows that <see cref="FourDots"/> takes at once.</summary>
    public const int Group = 4;

    /// <summary>result = start + Σ factors[k] × the row picks[k] of the matrix. The result may be the start.</summary>
    public static void Combine(
        double* matrix, int stride, int* picks, double* factors, int count, double* start, double* result, int length)
    {
        // Eight sums in flight keep two multipliers busy.
        for (nint i = 0; i < length; i += 8 * T.Count)
        {
            switch ((uint)(length - i + T.Count - 1) / (uint)T.Count)
            {
                case 1:
                    Combine<One>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                case 2:
                    Combine<Two>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                case 3:
                    Combine<Three>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                case 4:
                    Combine<Four>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                case 5:
                    Combine<Five>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                case 6:
                    Combine<Six>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                case 7:
                    Combine<Seven>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
                default:
                    Combine<Eight>(matrix + i, stride, picks, factors, count, start + i, result + i);
                    break;
            }
        }
    }

    /// <summary>Writes the products of four neighbouring rows with x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void FourDots(double* first, nint stride, double* x, nint length, double* products)
    {
        T a = default, b = default, c = default, d = default;
        double* second = first + stride, third = second + stride, fourth = third + stride;
        for (nint i = 0; i < length; i += T.Count)
        {
            T entries = T.Load(x + i);
            T.Accumulate(entries, T.Load(first + i), ref a);
            T.Accumulate(entries, T.Load(second + i), ref b);
            T.Accumulate(entries, T.Load(third + i), ref c);
            T.Accumulate(entries, T.Load(fourth + i), ref d);
        }

        T.StoreSums(a, b, c, d, products);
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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
        return double.ConvertToIntegerNative<int>(((double*)&starts)[lane]) + lane;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Combine<TRegisters>(
        double* matrix, nint stride, int* picks, double* factors, nint count, double* start, double* result)
        where TRegisters : struct, ICount
    {
        T a = T.Load(start), b = Load<TRegisters>(1, start), c = Load<TRegisters>(2, start), d = Load<TRegisters>(3, start);
        T e = Load<TRegisters>(4, start), f = Load<TRegisters>(5, start), g = Load<TRegisters>(6, start);
        T h = Load<TRegisters>(7, start);
        for (nint k = 0; k < count; k++)
        {
            double* row = matrix + (picks[k] * stride);
            T factor = T.Broadcast(factors[k]);
            Accumulate<TRegisters>(0, factor, row, ref a);
            Accumulate<TRegisters>(1, factor, row, ref b);
            Accumulate<TRegisters>(2, factor, row, ref c);
            Accumulate<TRegisters>(3, factor, row, ref d);
            Accumulate<TRegisters>(4, factor, row, ref e);
            Accumulate<TRegisters>(5, factor, row, ref f);
            Accumulate<TRegisters>(6, factor, row, ref g);
            Accumulate<TRegisters>(7, factor, row, ref h);
        }

        Store<TRegisters>(0, a, result);
        Store<TRegisters>(1, b, result);
        Store<TRegisters>(2, c, result);
        Store<TRegisters>(3, d, result);
        Store<TRegisters>(4, e, result);
        Store<TRegisters>(5, f, result);
        Store<TRegisters>(6, g, result);
        Store<TRegisters>(7, h, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Load<TRegisters>(int register, double* source)
        where TRegisters : struct, ICount =>
        register < TRegisters.Value ? T.Load(source + (register * T.Count)) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate<TRegisters>(int register, T factor, double* row, ref T sum)
        where TRegisters : struct, ICount
    {
        if (register < TRegisters.Value)
        {
            T.Accumulate(factor, T.Load(row + (register * T.Count)), ref sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TRegisters>(int register, T sum, double* result)
        where TRegisters : struct, ICount
    {
        if (register < TRegisters.Value)
        {
            T.Store(sum, result + (register * T.Count));
        }
    }
}
