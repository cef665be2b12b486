using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>Neighbouring columns of a factor that share their rows and the sign of their pivots, stored as one dense panel.</summary>
/// <param name="First">The first column.</param>
/// <param name="Width">The number of columns.</param>
/// <param name="Height">The number of rows, its own columns first.</param>
/// <param name="RowsAt">Where its rows begin in <see cref="Supernodes.Rows"/>.</param>
/// <param name="ValuesAt">Where its panel begins in the factor's storage.</param>
/// <param name="Sign">The sign of its pivots.</param>
internal readonly record struct Supernode(int First, int Width, int Height, int RowsAt, int ValuesAt, int Sign);

/// <summary>Rows Skip to Skip + Count of the source supernode are columns of the supernode that it updates.</summary>
internal readonly record struct SupernodeUpdate(int Source, int Skip, int Count);

/// <summary>The symbolic factorization of a quasi-definite matrix: its panels, and which of them update which.</summary>
internal sealed class Supernodes
{
    public Supernodes(Graph graph, EliminationTree tree, ReadOnlySpan<sbyte> signs)
    {
        MemoryGuard.RequireArrays(tree.Entries, 1, "The factor of the Newton system");
        Order = [.. tree.Order];
        List<int> groups = Group(tree, signs);
        for (int g = 0; g + 1 < groups.Count; g++)
        {
            PartitionBySign(Order.AsSpan(groups[g]..groups[g + 1]), signs);
        }

        Position = EliminationTree.Invert(Order);
        Owner = new int[Order.Length];
        (Nodes, Rows) = FindRows(graph, tree, groups, signs);
        (UpdateStarts, Updates) = ListUpdates();
    }

    /// <summary>The matrix's index for each column of the factor.</summary>
    public int[] Order { get; }

    /// <summary>The factor's column for each index of the matrix.</summary>
    public int[] Position { get; }

    /// <summary>The supernode of each column.</summary>
    public int[] Owner { get; }

    public Supernode[] Nodes { get; }

    public int[] Rows { get; }

    public int[] UpdateStarts { get; }

    public SupernodeUpdate[] Updates { get; }

    public int StorageLength { get; private set; }

    /// <summary>Where the factor's storage holds the entry (i, j) of the matrix.</summary>
    public int Locate(int i, int j)
    {
        (int row, int column) = (Math.Max(Position[i], Position[j]), Math.Min(Position[i], Position[j]));
        ref Supernode node = ref Nodes[Owner[column]];
        int guess = row - node.First;
        int place = guess < node.Height && Rows[node.RowsAt + guess] == row ? guess : Rows.AsSpan(node.RowsAt, node.Height).BinarySearch(row);
        return node.ValuesAt + ((column - node.First) * node.Height) + place;
    }

    /// <summary>The boundaries of chains of columns to treat as dense: wider panels repay a few stored zeros.</summary>
    private static List<int> Group(EliminationTree tree, ReadOnlySpan<sbyte> signs)
    {
        int n = tree.Order.Length, free = n - tree.DenseTail;
        int[] parent = tree.Parent, counts = tree.Counts;
        var starts = new List<int>();
        long entries = 0;
        for (int first = 0, end; first < free; first = end)
        {
            // A leaf stays apart from a parent of the other sign, so that it is sure to be eliminated first.
            bool isLoneLeaf = first == 0 || parent[first - 1] != first;
            long own = counts[first];
            for (end = first + 1; end < free && parent[end - 1] == end && counts[end] == counts[end - 1] - 1; end++)
            {
                own += counts[end];
            }

            int begin = starts.Count > 0 ? starts[^1] : 0;
            long width = end - begin, stored = (width * (counts[end - 1] - 1)) + (width * (width + 1) / 2);
            bool apart = isLoneLeaf || (first - begin == 1 && signs[tree.Order[begin]] != signs[tree.Order[first]]);
            double allowedZeros = width <= 4 ? 0.3 : width <= 16 ? 0.25 : width <= 48 ? 0.12 : 0.04;
            if (apart || stored - entries - own > allowedZeros * stored)
            {
                starts.Add(first);
                entries = 0;
            }

            entries += own;
        }

        if (free < n)
        {
            starts.Add(free);
        }

        starts.Add(n);
        return starts;
    }

    /// <summary>Moves the columns with the sign of the first to the front, keeping their order.</summary>
    private static void PartitionBySign(Span<int> group, ReadOnlySpan<sbyte> signs)
    {
        List<int>? others = null;
        int kept = 0, sign = signs[group[0]];
        foreach (int index in group)
        {
            if (signs[index] == sign)
            {
                group[kept++] = index;
            }
            else
            {
                (others ??= []).Add(index);
            }
        }

        others?.CopyTo(group[kept..]);
    }

    private (Supernode[] Nodes, int[] Rows) FindRows(Graph graph, EliminationTree tree, List<int> groups, ReadOnlySpan<sbyte> signs)
    {
        int n = Order.Length;
        long total = 0, storage = 0;
        for (int g = 0; g + 1 < groups.Count; g++)
        {
            total += groups[g + 1] - groups[g] + tree.Counts[groups[g + 1] - 1] - 1;
        }

        var nodes = new List<Supernode>(groups.Count);
        int[] rows = new int[CheckSize(total)], seenBy = new int[n], firstChild = new int[n], sibling = new int[n];
        for (int g = 0, at = 0; g + 1 < groups.Count; g++)
        {
            int first = groups[g], end = groups[g + 1], begin = at;
            for (int j = first; j < end; j++)
            {
                rows[at++] = j;
            }

            for (int j = first; j < end && end < n; j++)
            {
                foreach (int neighbour in graph[Order[j]])
                {
                    Include(Position[neighbour]);
                }

                for (int child = firstChild[j] - 1; child >= 0; child = sibling[child] - 1)
                {
                    foreach (int row in rows.AsSpan(nodes[child].RowsAt, nodes[child].Height))
                    {
                        Include(row);
                    }
                }
            }

            rows.AsSpan((begin + end - first)..at).Sort();
            for (int from = first, to; from < end; from = to)
            {
                for (to = from; to < end && signs[Order[to]] == signs[Order[from]]; to++)
                {
                    Owner[to] = nodes.Count;
                }

                int rowsAt = begin + from - first;
                nodes.Add(new Supernode(from, to - from, at - rowsAt, rowsAt, (int)storage, signs[Order[from]]));
                storage = CheckSize(storage + ((long)(to - from) * (at - rowsAt)));
            }

            if (at > begin + end - first)
            {
                ref int children = ref firstChild[rows[begin + end - first]];
                (sibling[nodes.Count - 1], children) = (children, nodes.Count);
            }

            void Include(int row)
            {
                if (row >= end && seenBy[row] != end)
                {
                    seenBy[row] = end;
                    rows[at++] = row;
                }
            }
        }

        StorageLength = (int)storage;
        return ([.. nodes], rows);
    }

    private (int[] Starts, SupernodeUpdate[] Updates) ListUpdates()
    {
        var starts = new int[Nodes.Length + 2];
        SupernodeUpdate[] updates = [];
        foreach (bool counting in (ReadOnlySpan<bool>)[true, false])
        {
            for (int source = 0; source < Nodes.Length; source++)
            {
                ReadOnlySpan<int> rows = Rows.AsSpan(Nodes[source].RowsAt, Nodes[source].Height);
                for (int from = Nodes[source].Width, to; from < rows.Length; from = to)
                {
                    int target = Owner[rows[from]], end = Nodes[target].First + Nodes[target].Width;
                    to = from + 1;
                    while (to < rows.Length && rows[to] < end)
                    {
                        to++;
                    }

                    if (counting)
                    {
                        starts[target + 2]++;
                    }
                    else
                    {
                        updates[starts[target + 1]++] = new SupernodeUpdate(source, from, to - from);
                    }
                }
            }

            for (int k = 2; counting && k < starts.Length; k++)
            {
                starts[k] += starts[k - 1];
            }

            updates = counting ? new SupernodeUpdate[starts[^1]] : updates;
        }

        return (starts, updates);
    }

    private static int CheckSize(long entries) => entries <= Array.MaxLength
        ? (int)entries
        : throw new InsufficientMemoryException($"The factor of the Newton system needs more than {Array.MaxLength:N0} entries.");
}
