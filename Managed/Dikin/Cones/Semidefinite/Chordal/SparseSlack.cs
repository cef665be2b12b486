using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The Cholesky factor S = LLᵀ of a slack on a chordal pattern, and its inverse. Solving with L is much cheaper than multiplying
/// by S⁻¹, except in the root clique, where both are dense.
/// </summary>
internal sealed class SparseSlack
{
    private readonly CliqueTree tree;
    private readonly DenseKernels kernels;

    /// <summary>The first vertex of the root clique, and its order.</summary>
    private readonly int rootStart, rootOrder;

    /// <summary>The own columns of L for each clique, in the cone's layout.</summary>
    private readonly double[] factor;

    private readonly double[] inverseDiagonal, root, square, coupling;

    /// <summary>The entries of -L off its diagonal and left of the root, by columns and by rows.</summary>
    private readonly TermLists columns, rows;

    private readonly WholeMatrix inverse;

    /// <param name="tree">That of a <see cref="CompletionCone"/>.</param>
    /// <param name="kernels">The dense back end.</param>
    /// <param name="square">Scratch for the largest clique.</param>
    /// <param name="coupling">More of the same.</param>
    public SparseSlack(CliqueTree tree, DenseKernels kernels, double[] square, double[] coupling)
    {
        (this.tree, this.kernels, this.square, this.coupling) = (tree, kernels, square, coupling);
        rootOrder = tree.Cliques[^1].Order;
        rootStart = tree.Order - rootOrder;
        factor = new double[tree.Rows];
        inverseDiagonal = new double[rootStart];
        root = new double[rootOrder * rootOrder];
        columns = new TermLists(tree.Order, tree.Rows - Svec.Length(rootOrder));
        rows = new TermLists(tree.Order, columns.Terms.Length);
        inverse = new WholeMatrix(tree, kernels);
    }

    public MatrixView Inverse => inverse.View;

    private MatrixView Root => new(root, rootOrder, rootOrder);

    /// <summary>Factors and inverts the cone's rows. False unless they are definite.</summary>
    public bool Factor(ReadOnlySpan<double> s)
    {
        s.CopyTo(factor);
        int count = 0;
        for (int k = 0; k < tree.Cliques.Length - 1; k++)
        {
            Clique clique = tree.Cliques[k];
            MatrixView front = tree.Submatrix(k, factor, square);
            if (!tree.Eliminate(k, front, factor, kernels))
            {
                return false;
            }

            Span<double> packed = factor.AsSpan(tree.OwnRows(k));
            for (int c = 0; c < clique.Own.Length; packed = packed[(clique.Order - c++)..])
            {
                front.Column(c)[c..].CopyTo(packed);
                inverseDiagonal[clique.Own[c]] = 1 / front[c, c];
                for (int i = c + 1; i < front.Rows; i++)
                {
                    // The zeros that came with merging cliques stay exact.
                    if (front[i, c] != 0)
                    {
                        columns.Terms[count++] = (clique[i], -front[i, c]);
                    }
                }

                columns.Starts[clique.Own[c] + 1] = count;
            }
        }

        columns.Starts.AsSpan(rootStart).Fill(count);
        columns.TransposeTo(rows);
        if (!kernels.Cholesky(tree.Submatrix(tree.Cliques.Length - 1, factor, root)))
        {
            return false;
        }

        Invert();
        return true;
    }

    /// <summary>x = L⁻¹x.</summary>
    public void Whiten(Span<double> x)
    {
        for (int j = 0; j < x.Length; j++)
        {
            x[j] = (x[j] + rows.Dot(j, x)) * (j < rootStart ? inverseDiagonal[j] : 1);
        }

        MatrixVector.Solve(Root, Op.None, x[rootStart..]);
    }

    /// <summary>x = L⁻ᵀx.</summary>
    public void WhitenTransposed(Span<double> x)
    {
        MatrixVector.Solve(Root, Op.Transpose, x[rootStart..]);
        for (int j = rootStart - 1; j >= 0; j--)
        {
            x[j] = (x[j] + columns.Dot(j, x)) * inverseDiagonal[j];
        }
    }

    /// <summary>result = left·VS⁻¹, with the kernels of the calling thread and scratch for the root's columns.</summary>
    public void Divide(RowBand left, TermLists v, RowBand result, DenseKernels own, double[] scratch)
    {
        for (int j = 0; j < tree.Order; j++)
        {
            result.Combine(j, j < rootStart ? inverseDiagonal[j] : 1, left, v[j], rows[j], keeps: false);
        }

        MatrixView tail = result.View.Block(0, rootStart, RowBand.Height, rootOrder);
        var copy = new MatrixView(scratch, tail.Rows, rootOrder);
        tail.Data.CopyTo(copy.Data);
        own.Gemm(1, copy, Op.None, Inverse.Block(rootStart, rootStart, rootOrder, rootOrder), Op.None, 0, tail);
        for (int j = rootStart - 1; j >= 0; j--)
        {
            result.Combine(j, inverseDiagonal[j], left, [], columns[j], keeps: true);
        }
    }

    /// <summary>Takahashi's recursion: K = -LₛₒLₒₒ⁻¹, and Xₒₒ = (LₒₒLₒₒᵀ)⁻¹ + KᵀXₛₒ.</summary>
    private void Invert()
    {
        MatrixView whole = Inverse;
        for (int k = tree.Cliques.Length - 1; k >= 0; k--)
        {
            Clique clique = tree.Cliques[k];
            int first = clique.Own[0], own = clique.Own.Length, shared = clique.Separator.Length;
            MatrixView corner = whole.Block(first, first, own, own), gain = new(coupling, shared, own);
            ReadOnlySpan<double> packed = factor.AsSpan(tree.OwnRows(k));
            for (int c = 0; c < own; packed = packed[(clique.Order - c++)..])
            {
                (shared == 0 ? Root.Column(c)[c..] : packed[..(own - c)]).CopyTo(corner.Column(c)[c..]);
                Vectors.Scale(-1, packed.Slice(own - c, shared), gain.Column(c));
            }

            if (shared > 0)
            {
                kernels.SolveRight(corner, Op.None, gain);
                inverse.Extend(clique, gain);
            }

            kernels.InvertFromCholesky(corner);
            if (shared > 0)
            {
                var below = new MatrixView(square, shared, own);
                for (int c = 0; c < own; c++)
                {
                    for (int i = 0; i < shared; i++)
                    {
                        below[i, c] = whole[clique.Separator[i], first + c];
                    }
                }

                kernels.GemmLower(1, gain, Op.Transpose, below, Op.None, 1, corner);
            }

            inverse.Mirror(clique);
        }
    }
}
