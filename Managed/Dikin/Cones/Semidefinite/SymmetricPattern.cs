using System.Numerics;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The places where the symmetric matrices of one cone can be nonzero, for products with dense matrices.</summary>
internal sealed class SymmetricPattern
{
    private readonly int[] starts;

    /// <summary>Both triangles, column by column.</summary>
    private readonly MatrixEntry[] mirrored;

    private readonly (nint Offset, double Value)[] terms;

    public SymmetricPattern(int order, MatrixEntry[] entries)
    {
        Entries = entries;
        starts = new int[order + 1];
        terms = new (nint, double)[order];
        foreach (MatrixEntry at in entries)
        {
            starts[at.Column + 1]++;
            starts[at.Row + 1] += at.Row == at.Column ? 0 : 1;
        }

        for (int j = 0; j < order; j++)
        {
            starts[j + 1] += starts[j];
        }

        mirrored = new MatrixEntry[starts[order]];
        int[] next = [.. starts];
        foreach (MatrixEntry at in entries)
        {
            mirrored[next[at.Column]++] = at;
            if (at.Row != at.Column)
            {
                mirrored[next[at.Row]++] = at with { Row = at.Column, Column = at.Row };
            }
        }
    }

    /// <summary>The lower triangle.</summary>
    public MatrixEntry[] Entries { get; }

    /// <summary>The entries of a column, from both triangles.</summary>
    public ReadOnlySpan<MatrixEntry> Column(int j) => mirrored.AsSpan(starts[j]..starts[j + 1]);

    /// <summary>product = left·V, where V is given as the cone's rows.</summary>
    public unsafe void Multiply(MatrixView left, ReadOnlySpan<double> v, MatrixView product)
    {
        fixed (double* from = left.Data, to = product.Data)
        {
            for (int j = 0; j < product.Columns; j++)
            {
                if (j % 64 == 63)
                {
                    Interruption.Check();
                }

                int count = 0;
                foreach (MatrixEntry at in Column(j))
                {
                    terms[count++] = ((nint)at.Row * left.Stride, v[at.Packed] * at.Unscale);
                }

                Combine(from, terms.AsSpan(0, count), left.Rows, to + ((nint)j * product.Stride));
            }
        }
    }

    /// <summary>Sums multiples of columns, with the sums in registers.</summary>
    private static unsafe void Combine(
        double* matrix, ReadOnlySpan<(nint Offset, double Value)> columns, int rows, double* result)
    {
        int width = Vector<double>.Count, i = 0;
        for (; i + (4 * width) <= rows; i += 4 * width)
        {
            Vector<double> a = default, b = default, c = default, d = default;
            foreach ((nint offset, double value) in columns)
            {
                double* source = matrix + offset + i;
                var factor = new Vector<double>(value);
                a = Vector.MultiplyAddEstimate(Vector.Load(source), factor, a);
                b = Vector.MultiplyAddEstimate(Vector.Load(source + width), factor, b);
                c = Vector.MultiplyAddEstimate(Vector.Load(source + (2 * width)), factor, c);
                d = Vector.MultiplyAddEstimate(Vector.Load(source + (3 * width)), factor, d);
            }

            a.Store(result + i);
            b.Store(result + i + width);
            c.Store(result + i + (2 * width));
            d.Store(result + i + (3 * width));
        }

        for (; i < rows; i++)
        {
            double sum = 0;
            foreach ((nint offset, double value) in columns)
            {
                sum += matrix[offset + i] * value;
            }

            result[i] = sum;
        }
    }
}
