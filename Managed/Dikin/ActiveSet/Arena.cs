using System.Runtime.InteropServices;

namespace Dikin.ActiveSet;

/// <summary>Memory that never moves, in pieces that begin on cache lines. It lasts as long as the arena does.</summary>
internal sealed unsafe class Arena
{
    private const int Line = 8, LeastChunk = 1024;

    private readonly List<double[]> chunks = [];
    private double* next;
    private int left;

    /// <summary>Room with any content, so that a solver that never uses it never touches it.</summary>
    public double* Room(int count)
    {
        count = (count + Line - 1) / Line * Line;
        if (count > left)
        {
            left = Math.Max(count, LeastChunk);
            chunks.Add(GC.AllocateUninitializedArray<double>(left + Line, pinned: true));
            nint start = Marshal.UnsafeAddrOfPinnedArrayElement(chunks[^1], 0);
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

    public int* Copy(ReadOnlySpan<int> values)
    {
        int* copy = Integers(values.Length);
        values.CopyTo(new Span<int>(copy, values.Length));
        return copy;
    }
}
