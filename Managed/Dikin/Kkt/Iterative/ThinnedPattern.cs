using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>The pattern of a symmetric matrix without some of its unknowns, and an order in which to factor it.</summary>
internal sealed class ThinnedPattern
{
    public ThinnedPattern(SparseMatrix matrix, ReadOnlySpan<int> dropped)
    {
        Index = new int[matrix.Columns];
        foreach (int k in dropped)
        {
            Index[k] = -1;
        }

        (Kept, Dropped) = (new int[Index.Length - dropped.Length], new int[dropped.Length]);
        for (int k = 0, count = 0; k < Index.Length; k++)
        {
            (Index[k] < 0 ? ref Dropped[k - count] : ref Kept[Index[k] = count++]) = k;
        }

        int[] starts = new int[Kept.Length + 1], neighbours = new int[matrix.Indices.Length + 1];
        for (int j = 0, end = 0; j < Kept.Length; starts[++j] = end)
        {
            foreach (int k in matrix.Indices.AsSpan(matrix.Starts[Kept[j]]..matrix.Starts[Kept[j] + 1]))
            {
                neighbours[end] = Index[k];
                end += Index[k] < 0 ? 0 : 1;
            }
        }

        Graph = new Graph(starts, neighbours);
        Tree = new EliminationTree(Graph, MinimumDegree.Order(Graph));
    }

    /// <summary>Ascending, like the dropped ones.</summary>
    public int[] Kept { get; }

    public int[] Dropped { get; }

    /// <summary>Each unknown's place among the kept ones; -1 if it is dropped.</summary>
    public int[] Index { get; }

    public Graph Graph { get; }

    public EliminationTree Tree { get; }
}
