using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// A dense matrix X whose inverse has a chordal pattern, built from the root down. For a clique with own vertices o and separator
/// s, the rows l of all later vertices have Xₗₒ = XₗₛK, with one K for all of them.
/// </summary>
internal sealed class WholeMatrix(CliqueTree tree, DenseKernels kernels)
{
    private const int RowsAtOnce = 240;

    private readonly double[] entries = MemoryGuard.Allocate((long)tree.Order * tree.Order, "A semidefinite cone");
    private readonly double[] gathered = new double[RowsAtOnce * tree.Cliques.Max(clique => clique.Separator.Length)];

    public MatrixView View => new(entries, tree.Order, tree.Order);

    /// <summary>Writes Xₗₒ, once the later cliques are done.</summary>
    public void Extend(Clique clique, MatrixView k)
    {
        MatrixView whole = View;
        for (int top = clique.Own[^1] + 1; top < tree.Order; top += RowsAtOnce)
        {
            int count = Math.Min(RowsAtOnce, tree.Order - top);
            var columns = new MatrixView(gathered, count, k.Rows);
            for (int i = 0; i < k.Rows; i++)
            {
                whole.Column(clique.Separator[i]).Slice(top, count).CopyTo(columns.Column(i));
            }

            kernels.Gemm(1, columns, Op.None, k, Op.None, 0, whole.Block(top, clique.Own[0], count, k.Columns));
        }
    }

    /// <summary>Ends a clique: copies its own columns, from the diagonal down, to its own rows.</summary>
    public void Mirror(Clique clique)
    {
        int first = clique.Own[0], own = clique.Own.Length, end = first + own, later = tree.Order - end;
        Svec.MirrorLower(View.Block(first, first, own, own));
        View.Block(end, first, later, own).TransposeTo(View.Block(first, end, own, later));
    }
}
