using System.Buffers;
using System.Runtime.InteropServices;

namespace Dikin.ActiveSet;

/// <summary>Memory that never moves, in pieces that begin on cache lines.</summary>
/// <param name="isBorrowed">
/// Whether it comes from the shared pool and must be disposed of. Otherwise it lasts as long as the arena does, in the pinned
/// heap, which is slow to allocate from and to collect.
/// </param>
internal sealed unsafe class Arena(bool isBorrowed = false) : IDisposable
{
    private const int Line = 8, LeastChunk = 1024;

    private readonly List<(double[] Numbers, GCHandle Pin)> chunks = [];
    private double* next;
    private int left;

    public bool IsBorrowed => isBorrowed;

    /// <summary>Room with any content, so that a solver that never uses it never touches it.</summary>
    public double* Room(int count)
    {
        count = (count + Line - 1) / Line * Line;
        if (count > left)
        {
            int length = Math.Max(count + Line, LeastChunk);
            double[] chunk =
                isBorrowed ? ArrayPool<double>.Shared.Rent(length) : GC.AllocateUninitializedArray<double>(length, pinned: true);
            chunks.Add((chunk, isBorrowed ? GCHandle.Alloc(chunk, GCHandleType.Pinned) : default));
            left = chunk.Length - Line;
            nint start = Marshal.UnsafeAddrOfPinnedArrayElement(chunk, 0);
            next = (double*)(start + (-start & ((Line * sizeof(double)) - 1)));
        }

        left -= count;
        next += count;
        return next - count;
    }

    public double* Zeros(int count)
    {
        double* numbers = Room(count);
        new Span<double>(numbers, count).Clear();
        return numbers;
    }

    public int* Integers(int count) => (int*)Zeros((count + 1) / 2);

    /// <summary>0, 1, 2 and so on.</summary>
    public int* Counting(int count)
    {
        int* numbers = Integers(count);
        for (int k = 0; k < count; k++)
        {
            numbers[k] = k;
        }

        return numbers;
    }

    public void Dispose()
    {
        foreach ((double[] numbers, GCHandle pin) in chunks)
        {
            if (pin.IsAllocated)
            {
                pin.Free();
                ArrayPool<double>.Shared.Return(numbers);
            }
        }

        chunks.Clear();
        left = 0;
    }

    public int* Copy(ReadOnlySpan<int> values)
    {
        int* copy = Integers(values.Length);
        values.CopyTo(new Span<int>(copy, values.Length));
        return copy;
    }
}
