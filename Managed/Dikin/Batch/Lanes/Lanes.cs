using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dikin.Dense;

namespace Dikin.Batch;

/// <summary>Aligned vectors with one problem in each lane. They stay where they are for as long as this object lives.</summary>
internal sealed unsafe class Lanes<T>
    where T : unmanaged, ISimd<T>
{
    private const int CacheLine = 64;

    private readonly List<byte[]> blocks = [];

    public static T One => T.Broadcast(1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(ref T vector, int lane) => ref Unsafe.Add(ref Unsafe.As<T, double>(ref vector), lane);

    public static T Dot(T* x, T* y, int length)
    {
        T even = default, odd = default;
        int i = 0;
        for (; i + 1 < length; i += 2)
        {
            T.Accumulate(x[i], y[i], ref even);
            T.Accumulate(x[i + 1], y[i + 1], ref odd);
        }

        return i < length ? T.MultiplyAdd(x[i], y[i], even + odd) : even + odd;
    }

    /// <summary>result = y + factor·x.</summary>
    public static void AddScaled(T factor, T* x, T* y, T* result, int length)
    {
        for (nint i = 0; i < length; i++)
        {
            result[i] = T.MultiplyAdd(factor, x[i], y[i]);
        }
    }

    public static void Scale(T factor, T* x, T* result, int length)
    {
        for (nint i = 0; i < length; i++)
        {
            result[i] = factor * x[i];
        }
    }

    public static T MaxAbs(T* x, int length)
    {
        T largest = default;
        for (nint i = 0; i < length; i++)
        {
            largest = T.Max(largest, T.Abs(x[i]));
        }

        return largest;
    }

    /// <summary>Vectors of zeros.</summary>
    public T* Allocate(int length)
    {
        blocks.Add(GC.AllocateArray<byte>((length * sizeof(T)) + (2 * CacheLine), pinned: true));
        return (T*)((Marshal.UnsafeAddrOfPinnedArrayElement(blocks[^1], 0) + CacheLine) & -CacheLine);
    }
}
