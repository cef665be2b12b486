using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The completion of greatest determinant of a Z on a chordal pattern. Each clique has K = Zₛₛ⁻¹Zₛₒ and D = Zₒₒ - ZₒₛK, which
/// make up a sparse factorization Z = U⁻ᵀDU⁻¹ with U = I - K.
/// </summary>
internal sealed class CompletedDual
{
    private readonly CompletionCone cone;
    private readonly CliqueTree tree;
    private readonly DenseKernels kernels;
    private readonly WholeMatrix whole;
    private readonly double[] square;

    /// <summary>Left of the root: K by columns and by rows, and D.</summary>
    private readonly TermLists gainColumns, gainRows, pivots;

    /// <param name="cone">The pattern.</param>
    /// <param name="kernels">The dense back end.</param>
    /// <param name="square">Scratch for the largest clique.</param>
    public CompletedDual(CompletionCone cone, DenseKernels kernels, double[] square)
    {
        (this.cone, this.kernels, this.square, tree) = (cone, kernels, square, cone.Tree);
        whole = new WholeMatrix(tree, kernels);
        gainColumns = TermLists.WithLengths(tree.Order, tree.Cliques.SelectMany(c => c.Own.Select(_ => c.Separator.Length)));
        pivots = TermLists.WithLengths(tree.Order, tree.Cliques[..^1].SelectMany(c => c.Own.Select(_ => c.Own.Length)));
        gainRows = new TermLists(tree.Order, gainColumns.Terms.Length);
    }

    public MatrixView View => whole.View;

    /// <summary>Takes in the cone's rows. False unless they are definite on every clique.</summary>
    public bool Complete(ReadOnlySpan<double> z)
    {
        MatrixView matrix = View;
        for (int k = tree.Cliques.Length - 1; k >= 0; k--)
        {
            Clique clique = tree.Cliques[k];
            MatrixView front = tree.Submatrix(k, z, square);
            if ((clique.Separator.Length > 0 && !Condition(clique, front))
                || !kernels.Cholesky(front.Block(0, 0, clique.Own.Length, clique.Own.Length)))
            {
                return false;
            }

            foreach (MatrixEntry at in cone.Pattern.Entries.AsSpan(tree.OwnRows(k)))
            {
                matrix[at.Row, at.Column] = z[at.Packed] * at.Unscale;
            }

            whole.Mirror(clique);
        }

        gainColumns.TransposeTo(gainRows);
        return true;
    }

    /// <summary>Overwrites a band B with BVZ, with the kernels of the calling thread.</summary>
    public void Multiply(RowBand band, TermLists v, RowBand scratch, DenseKernels own)
    {
        int root = tree.Cliques[^1].Order, start = tree.Order - root;
        for (int j = 0; j < tree.Order; j++)
        {
            scratch.Combine(j, 1, band, v[j], gainRows[j], keeps: false);
        }

        MatrixView tail = scratch.View.Block(0, start, RowBand.Height, root), corner = View.Block(start, start, root, root);
        own.Gemm(1, tail, Op.None, corner, Op.None, 0, band.View.Block(0, start, RowBand.Height, root));
        for (int j = start - 1; j >= 0; j--)
        {
            band.Combine(j, 1, scratch, pivots[j], gainColumns[j], keeps: false);
        }
    }

    /// <summary>Finds K and the completion's columns, and leaves D in the own corner. False unless Zₛₛ is definite.</summary>
    private bool Condition(Clique clique, MatrixView front)
    {
        int own = clique.Own.Length, shared = clique.Separator.Length;
        MatrixView corner = front.Block(0, 0, own, own), gain = front.Block(own, 0, shared, own);
        MatrixView separator = front.Block(own, own, shared, shared);
        if (!kernels.Cholesky(separator))
        {
            return false;
        }

        for (int c = 0; c < own; c++)
        {
            MatrixVector.Solve(separator, Op.None, gain.Column(c));
        }

        kernels.Syrk(-1, gain, Op.Transpose, 1, corner);
        Svec.MirrorLower(corner);
        for (int c = 0; c < own; c++)
        {
            MatrixVector.Solve(separator, Op.Transpose, gain.Column(c));
            gainColumns.Set(clique.Own[c], clique.Separator, gain.Column(c));
            pivots.Set(clique.Own[c], clique.Own, corner.Column(c));
        }

        whole.Extend(clique, gain);
        return true;
    }
}
