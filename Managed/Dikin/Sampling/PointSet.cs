using System.Runtime.InteropServices;
using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>Points in groups of <see cref="Lanes"/>, each group laid out as a <see cref="PointBatch"/> on a cache line.</summary>
internal sealed class PointSet(int dimension)
{
    public const int Lanes = 32;

    private const int DoublesInLine = 8;

    /// <summary>Rows after the last group that may be read, so that a kernel can take four coordinates at a time.</summary>
    private const int MarginRows = 3;

    private double[] data = [];
    private int start;

    public int Dimension { get; } = dimension;

    public int Groups { get; private set; }

    public int Count => Groups * Lanes;

    public Span<double> Data => Slice(0, Groups);

    public ref double this[int point, int coordinate] =>
        ref data[start + ((((point / Lanes) * Dimension) + coordinate) * Lanes) + (point % Lanes)];

    public Span<double> Slice(int firstGroup, int groups) =>
        data.AsSpan(start + (firstGroup * Dimension * Lanes), groups * Dimension * Lanes);

    /// <summary>Changes the number of groups, keeping those that stay.</summary>
    public void Resize(int groups)
    {
        long length = ((((long)groups * Dimension) + MarginRows) * Lanes) + DoublesInLine;
        if (length > data.Length)
        {
            Span<double> old = Data;
            length = Math.Max(length, Math.Min(2L * data.Length, Array.MaxLength));
            MemoryGuard.RequireArrays(length, 1, "The sample of a membership cone");
            data = GC.AllocateArray<double>((int)length, pinned: true);
            start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(data, 0) / sizeof(double) & (DoublesInLine - 1));
            old.CopyTo(data.AsSpan(start));
        }

        Groups = groups;
    }
}
