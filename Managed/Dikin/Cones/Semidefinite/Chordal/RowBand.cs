using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>A few rows of a dense square matrix, as many as make each column eight vectors, which the registers hold.</summary>
internal sealed unsafe class RowBand
{
    private const int CacheLine = 64;

    /// <summary>The columns by which fetching runs ahead. They lie pages apart, which the processor does not foresee.</summary>
    private const int Ahead = 8;

    private readonly int order;

    /// <summary>Pinned, so that the columns can start on cache lines.</summary>
    private readonly double[] storage;

    public RowBand(int order)
    {
        this.order = order;
        storage = GC.AllocateArray<double>((order * Height) + (CacheLine / sizeof(double)), pinned: true);
    }

    public static int Height => 8 * Vector<double>.Count;

    public MatrixView View => new(storage.AsSpan((int)(Origin - Start)), Height, order);

    private double* Start => (double*)Unsafe.AsPointer(ref storage[0]);

    private double* Origin => (double*)(((nint)Start + CacheLine - 1) & -CacheLine);

    /// <summary>Becomes keep times itself, plus weight times the matrix's rows from the given one on.</summary>
    public void Blend(double keep, double weight, MatrixView matrix, int top)
    {
        MatrixView own = View;
        int count = Math.Min(Height, order - top);
        fixed (double* source = matrix.Block(top, 0, count, order).Data, target = own.Data)
        {
            for (nint j = 0; j < order; j++)
            {
                double* from = source + (j * matrix.Stride), to = target + (j * Height);
                for (int line = 0; line <= Height && Sse.IsSupported; line += CacheLine / sizeof(double))
                {
                    Sse.Prefetch0(from + (Ahead * (nint)matrix.Stride) + line);
                }

                int i = 0;
                for (; i + Vector<double>.Count <= count; i += Vector<double>.Count)
                {
                    ((keep == 0 ? default : Vector.Load(to + i) * keep) + (Vector.Load(from + i) * weight)).Store(to + i);
                }

                for (; i < Height; i++)
                {
                    to[i] = i < count ? (keep == 0 ? 0 : keep * to[i]) + (weight * from[i]) : 0;
                }
            }
        }
    }

    /// <summary>
    /// Column j becomes the factor times a sum of multiples of columns: the first list's of another band, the second's of this.
    /// </summary>
    public void Combine(
        int j, double factor, RowBand other, ReadOnlySpan<(int, double)> ofOther, ReadOnlySpan<(int, double)> ofThis, bool keeps)
    {
        Vector<double>* columns = (Vector<double>*)Origin, own = columns + (8 * (nint)j), from = (Vector<double>*)other.Origin;
        Vector<double> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        if (keeps)
        {
            (a, b, c, d) = (own[0], own[1], own[2], own[3]);
            (e, f, g, h) = (own[4], own[5], own[6], own[7]);
        }

        for (int pass = 0; pass < 2; pass++, from = columns, ofOther = ofThis)
        {
            foreach ((int index, double value) in ofOther)
            {
                Vector<double>* column = from + (8 * (nint)index);
                var weight = new Vector<double>(value);
                a = Vector.MultiplyAddEstimate(column[0], weight, a);
                b = Vector.MultiplyAddEstimate(column[1], weight, b);
                c = Vector.MultiplyAddEstimate(column[2], weight, c);
                d = Vector.MultiplyAddEstimate(column[3], weight, d);
                e = Vector.MultiplyAddEstimate(column[4], weight, e);
                f = Vector.MultiplyAddEstimate(column[5], weight, f);
                g = Vector.MultiplyAddEstimate(column[6], weight, g);
                h = Vector.MultiplyAddEstimate(column[7], weight, h);
            }
        }

        (own[0], own[1], own[2], own[3]) = (a * factor, b * factor, c * factor, d * factor);
        (own[4], own[5], own[6], own[7]) = (e * factor, f * factor, g * factor, h * factor);
    }
}
