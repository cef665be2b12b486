using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// An elimination order, rearranged so that each subtree is contiguous, with the size of every column of the factor.
/// </summary>
internal sealed class EliminationTree
{
    /// <param name="graph">The matrix's pattern.</param>
    /// <param name="order">The vertices in the order of elimination.</param>
    /// <param name="denseTail">How many of the last vertices to treat as one clique. They keep their places.</param>
    public EliminationTree(Graph graph, int[] order, int denseTail = 0)
    {
        int n = graph.Size;
        DenseTail = denseTail;

        // The arrays serve one another as scratch, since fresh memory costs more than the passes over it.
        (Order, Parent, Counts) = (new int[n], new int[n], new int[n]);
        int[] position = Invert(order), parent = new int[n];
        FindParents(graph, order, position, parent, ancestor: Order);
        int[] renumbered = Postorder(parent, n - denseTail, size: Counts, end: Parent, position);
        for (int k = 0; k < n; k++)
        {
            Order[renumbered[k]] = order[k];
            Parent[renumbered[k]] = parent[k] < 0 ? -1 : renumbered[parent[k]];
        }

        for (int k = 0; k < n; k++)
        {
            (position[Order[k]], Counts[k]) = (k, 0);
        }

        CountColumns(graph, position, lastSeen: parent);
        foreach (int count in Counts)
        {
            Entries += count;
            Flops += (double)count * count;
        }
    }

    public int[] Order { get; }

    /// <summary>By position in the order; -1 for a root.</summary>
    public int[] Parent { get; }

    /// <summary>The entries in each column of the factor, with the diagonal.</summary>
    public int[] Counts { get; }

    public int DenseTail { get; }

    public long Entries { get; }

    public double Flops { get; }

    public static int[] Invert(int[] permutation)
    {
        var inverse = new int[permutation.Length];
        for (int k = 0; k < permutation.Length; k++)
        {
            inverse[permutation[k]] = k;
        }

        return inverse;
    }

    private void FindParents(Graph graph, int[] order, int[] position, int[] parent, int[] ancestor)
    {
        int n = order.Length;
        for (int k = 0; k < n; k++)
        {
            Interruption.Check(k, every: 4096);
            parent[k] = ancestor[k] = -1;
            foreach (int neighbour in graph[order[k]])
            {
                for (int i = position[neighbour]; i >= 0 && i < k;)
                {
                    int above = ancestor[i];
                    ancestor[i] = k;
                    parent[i] = above < 0 ? k : parent[i];
                    i = above;
                }
            }
        }

        for (int k = n - DenseTail; k < n - 1; k++)
        {
            parent[k] = k + 1;
        }
    }

    /// <summary>New places, in which each of the first <paramref name="free"/> columns follows its subtree.</summary>
    private static int[] Postorder(int[] parent, int free, int[] size, int[] end, int[] places)
    {
        for (int k = 0; k < free; k++)
        {
            size[k]++;
            if ((uint)parent[k] < (uint)free)
            {
                size[parent[k]] += size[k];
            }
        }

        // From the top down, each subtree takes the last free places of its parent's range.
        for (int k = parent.Length - 1, rootsEnd = free; k >= 0; k--)
        {
            if (k >= free)
            {
                places[k] = k;
                continue;
            }

            ref int room = ref (uint)parent[k] < (uint)free ? ref end[parent[k]] : ref rootsEnd;
            places[k] = end[k] = room - 1;
            room -= size[k];
        }

        return places;
    }

    /// <summary>
    /// Gilbert, Ng and Peyton's count. Row i of the factor is a subtree under i. Marking +1 at each of its leaves, and -1 at
    /// the common ancestors of successive leaves and above i, makes the sum over any column's subtree 1 inside it and 0 outside.
    /// </summary>
    private void CountColumns(Graph graph, int[] position, int[] lastSeen)
    {
        int n = Order.Length, free = n - DenseTail;
        int[] counts = Counts;
        var finished = new DisjointSets(n);
        Array.Fill(lastSeen, -1);
        for (int j = 0; j < free; j++)
        {
            // Marking every entry, leaf or not, comes to the same: an inner one is its own common ancestor with the last.
            counts[j] += lastSeen[j] < 0 ? 1 : 0;
            foreach (int neighbour in graph[Order[j]])
            {
                int i = position[neighbour];
                if (i > j)
                {
                    counts[j]++;
                    if (lastSeen[i] >= 0)
                    {
                        counts[finished.Find(lastSeen[i])]--;
                    }

                    lastSeen[i] = j;
                }
            }

            if (Parent[j] >= 0)
            {
                counts[Parent[j]] += counts[j] - 1;
                finished.Attach(j, Parent[j]);
            }
        }

        for (int j = free; j < n; j++)
        {
            counts[j] = n - j;
        }
    }
}
