using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// A slack matrix whose Cholesky factor stays sparse in a suitable order, S = ΠLLᵀΠᵀ. Solving with L is then much cheaper than
/// multiplying by the dense S⁻¹.
/// </summary>
internal sealed class SparseSlack
{
    private const int LeastOrder = 64;

    /// <summary>The share of a square matrix above which the factor's entries cost more than a dense product.</summary>
    private const double MostFill = 0.07;

    private readonly int order;
    private readonly MatrixEntry[] entries;
    private readonly int[] rowAt, placeOf;
    private readonly double[] inverseDiagonal;

    /// <summary>The entries of -L off its diagonal, by columns and by rows.</summary>
    private readonly Lines columns, rows;

    /// <summary>For each thread, some rows of the matrix that is being divided, column after column.</summary>
    private readonly Band[][] bands;

    private readonly ThreadTeam? team;
    private readonly Action<int> dividePart;
    private double[] dividend = [];

    private SparseSlack(MatrixEntry[] entries, EliminationTree tree, ThreadTeam? team)
    {
        (this.entries, this.team, rowAt, order) = (entries, team, tree.Order, tree.Order.Length);
        placeOf = EliminationTree.Invert(rowAt);
        inverseDiagonal = new double[order];
        dividePart = DividePart;
        (columns, rows) = (new Lines(order, (int)tree.Entries), new Lines(order, (int)tree.Entries));
        bands = [.. Enumerable.Range(0, team?.Size ?? 1).Select(_ => new Band[order])];
    }

    /// <summary>Null unless the factor of this pattern is sparse enough.</summary>
    public static SparseSlack? TryCreate(int order, MatrixEntry[] entries, ThreadTeam? team)
    {
        if (order < LeastOrder)
        {
            return null;
        }

        var edges = new EdgeList(order, entries.Length);
        foreach (MatrixEntry at in entries.Where(at => at.Row != at.Column))
        {
            edges.Add(at.Row, at.Column);
        }

        Graph graph = edges.ToGraph(mayRepeat: false);
        var tree = new EliminationTree(graph, MinimumDegree.Order(graph));
        return tree.Entries <= MostFill * order * order ? new SparseSlack(entries, tree, team) : null;
    }

    /// <summary>
    /// Factors the cone's rows, in a dense scratch matrix where the zeros stay exact. False unless they are definite.
    /// </summary>
    public bool Factor(ReadOnlySpan<double> s, DenseKernels kernels, MatrixView scratch)
    {
        scratch.Data.Clear();
        foreach (MatrixEntry at in entries)
        {
            (int i, int j) = (placeOf[at.Row], placeOf[at.Column]);
            scratch[Math.Max(i, j), Math.Min(i, j)] = s[at.Packed] * at.Unscale;
        }

        if (!kernels.Cholesky(scratch))
        {
            return false;
        }

        for (int j = 0, count = 0; j < order; columns.Starts[++j] = count)
        {
            Span<double> column = scratch.Column(j);
            inverseDiagonal[j] = 1 / column[j];
            for (int i = j + 1; i < column.Length; i++)
            {
                if (column[i] != 0)
                {
                    columns.Terms[count++] = (i, -column[i]);
                }
            }
        }

        columns.TransposeTo(rows);
        return true;
    }

    /// <summary>result = L⁻¹Πᵀx.</summary>
    public void Whiten(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int j = 0; j < order; j++)
        {
            result[j] = (x[rowAt[j]] + rows.Dot(j, result)) * inverseDiagonal[j];
        }
    }

    /// <summary>result = ΠL⁻ᵀx. Overwrites x.</summary>
    public void WhitenTransposed(Span<double> x, Span<double> result)
    {
        for (int j = order - 1; j >= 0; j--)
        {
            result[rowAt[j]] = x[j] = (x[j] + columns.Dot(j, x)) * inverseDiagonal[j];
        }
    }

    /// <summary>Multiplies a square matrix by S⁻¹ from the right.</summary>
    public void Divide(double[] matrix)
    {
        dividend = matrix;
        if (team is null)
        {
            DividePart(0);
        }
        else
        {
            team.Run(bands.Length, dividePart);
        }
    }

    /// <summary>One step of substitution on all rows of a band, with the sums in registers.</summary>
    private static void Substitute(Band[] band, int j, ReadOnlySpan<(int Index, double Value)> terms, double inverse)
    {
        ref Band own = ref band[j];
        Vector<double> a = own[0], b = own[1], c = own[2], d = own[3], e = own[4], f = own[5], g = own[6], h = own[7];
        foreach ((int index, double value) in terms)
        {
            ref Band other = ref band[index];
            var factor = new Vector<double>(value);
            a = Vector.MultiplyAddEstimate(other[0], factor, a);
            b = Vector.MultiplyAddEstimate(other[1], factor, b);
            c = Vector.MultiplyAddEstimate(other[2], factor, c);
            d = Vector.MultiplyAddEstimate(other[3], factor, d);
            e = Vector.MultiplyAddEstimate(other[4], factor, e);
            f = Vector.MultiplyAddEstimate(other[5], factor, f);
            g = Vector.MultiplyAddEstimate(other[6], factor, g);
            h = Vector.MultiplyAddEstimate(other[7], factor, h);
        }

        (own[0], own[1], own[2], own[3]) = (a * inverse, b * inverse, c * inverse, d * inverse);
        (own[4], own[5], own[6], own[7]) = (e * inverse, f * inverse, g * inverse, h * inverse);
    }

    private void DividePart(int part)
    {
        Band[] band = bands[part];
        int height = 8 * Vector<double>.Count;
        Span<double> flat = MemoryMarshal.Cast<Band, double>(band.AsSpan());
        for (int top = part * height; top < order; top += bands.Length * height)
        {
            Interruption.Check();
            int count = Math.Min(height, order - top);
            for (int j = 0; j < order; j++)
            {
                dividend.AsSpan(top + (rowAt[j] * order), count).CopyTo(flat[(j * height)..]);
                flat.Slice((j * height) + count, height - count).Clear();
                Substitute(band, j, rows[j], inverseDiagonal[j]);
            }

            for (int j = order - 1; j >= 0; j--)
            {
                Substitute(band, j, columns[j], inverseDiagonal[j]);
                flat.Slice(j * height, count).CopyTo(dividend.AsSpan(top + (rowAt[j] * order)));
            }
        }
    }

    [InlineArray(8)]
    private struct Band
    {
        private Vector<double> first;
    }

    private sealed class Lines(int count, int capacity)
    {
        public int[] Starts { get; } = new int[count + 1];

        public (int Index, double Value)[] Terms { get; } = new (int, double)[capacity];

        public ReadOnlySpan<(int Index, double Value)> this[int line] => Terms.AsSpan(Starts[line]..Starts[line + 1]);

        public double Dot(int line, ReadOnlySpan<double> x)
        {
            double even = 0, odd = 0;
            foreach ((int index, double value) in this[line])
            {
                (even, odd) = (odd, even + (value * x[index]));
            }

            return even + odd;
        }

        public void TransposeTo(Lines other)
        {
            Array.Clear(other.Starts);
            foreach ((int index, _) in Terms.AsSpan(0, Starts[^1]))
            {
                other.Starts[index]++;
            }

            for (int line = 0; line < count; line++)
            {
                other.Starts[line + 1] += other.Starts[line];
            }

            for (int line = count - 1; line >= 0; line--)
            {
                foreach ((int index, double value) in this[line])
                {
                    other.Terms[--other.Starts[index]] = (line, value);
                }
            }
        }
    }
}
