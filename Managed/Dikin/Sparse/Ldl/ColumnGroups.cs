namespace Dikin.Sparse;

/// <summary>
/// Rearranges the columns of a factor without changing its fill. First come the short columns that depend only on short ones,
/// each
/// a group of its own. The rest follow in chains that are stored as dense panels.
/// </summary>
internal sealed class ColumnGroups
{
    /// <summary>The most entries in a short column. A taller one repays the set-up of a vector loop.</summary>
    private const int ShortHeight = 16;

    /// <summary>The entries from which the short columns are taken as two halves, which threads can share.</summary>
    private const int WorthHalving = 30_000;

    public ColumnGroups(EliminationTree tree, ReadOnlySpan<sbyte> signs)
    {
        int n = tree.Order.Length;
        var position = new int[n];

        // These serve as scratch until they are filled.
        (Order, Parent, Counts) = (new int[n], new int[n], new int[n]);
        (ShortCount, SecondHalf) = PlaceShort(tree, position, sorted: Order);
        PlaceTall(tree, position, size: Counts, tallest: Parent);
        for (int j = 0; j < n; j++)
        {
            (Order[position[j]], Counts[position[j]]) = (tree.Order[j], tree.Counts[j]);
            Parent[position[j]] = tree.Parent[j] < 0 ? -1 : position[tree.Parent[j]];
        }

        Group(n - tree.DenseTail, signs);
        for (int g = 0; g + 1 < Starts.Count; g++)
        {
            PartitionBySign(Order.AsSpan(Starts[g]..Starts[g + 1]), signs);
        }
    }

    public int[] Order { get; }

    /// <summary>
    /// As in the tree. After the partition by sign, these and the counts hold for the last column of each group.
    /// </summary>
    public int[] Parent { get; }

    public int[] Counts { get; }

    public int ShortCount { get; }

    /// <summary>The short columns from this one on depend on none before it; 0 if they are not halved.</summary>
    public int SecondHalf { get; }

    /// <summary>The first column of each group after the short ones, and then the number of columns.</summary>
    public List<int> Starts { get; } = [];

    /// <summary>
    /// By level, so that neighbours do not wait for each other, and then by height, so that their loops are predictable. A column
    /// that is not short gets the position -1.
    /// </summary>
    private static (int Count, int SecondHalf) PlaceShort(EliminationTree tree, int[] position, int[] sorted)
    {
        (int[] parent, int[] counts, int[] level) = (tree.Parent, tree.Counts, position);
        int levels = 0;
        var byHeight = new int[ShortHeight + 2];
        for (int j = 0; j < level.Length; j++)
        {
            level[j] = counts[j] > ShortHeight || j >= level.Length - tree.DenseTail ? -1 : level[j];
            if (parent[j] >= 0 && level[parent[j]] >= 0)
            {
                level[parent[j]] = level[j] < 0 ? -1 : Math.Max(level[parent[j]], level[j] + 1);
            }

            byHeight[level[j] < 0 ? 0 : counts[j] + 1] += level[j] < 0 ? 0 : 1;
            levels = Math.Max(levels, level[j] + 1);
        }

        int total = Accumulate(byHeight);
        bool isHalved = tree.Entries >= WorthHalving && TryHalve(tree, level, levels, keys: sorted);
        var byLevel = new int[((isHalved ? 2 : 1) * levels) + 1];
        for (int j = 0; j < level.Length; j++)
        {
            if (level[j] >= 0)
            {
                sorted[byHeight[counts[j]]++] = j;
                byLevel[level[j] + 1]++;
            }
        }

        Accumulate(byLevel);
        int secondHalf = isHalved ? byLevel[levels] : 0;
        foreach (int j in sorted.AsSpan(0, total))
        {
            position[j] = byLevel[level[j]]++;
        }

        return (total, secondHalf);

        static int Accumulate(int[] counts)
        {
            for (int k = 1; k < counts.Length; k++)
            {
                counts[k] += counts[k - 1];
            }

            return counts[^1];
        }
    }

    /// <summary>
    /// Raises half of the subtrees of short columns above the levels of the others. They are cut by their least index in the
    /// matrix, so that the halves tend to write to different parts of a vector.
    /// </summary>
    private static bool TryHalve(EliminationTree tree, int[] level, int levels, int[] keys)
    {
        int[] parent = tree.Parent, entries = new int[level.Length];
        tree.Order.CopyTo(keys, 0);
        for (int j = 0; j < level.Length; j++)
        {
            if (parent[j] >= 0 && level[parent[j]] >= 0)
            {
                keys[parent[j]] = Math.Min(keys[parent[j]], keys[j]);
            }
        }

        long total = 0, first = 0;
        for (int j = level.Length - 1; j >= 0; j--)
        {
            if (level[j] >= 0)
            {
                keys[j] = parent[j] >= 0 && level[parent[j]] >= 0 ? keys[parent[j]] : keys[j];
                entries[keys[j]] += tree.Counts[j];
                total += tree.Counts[j];
            }
        }

        int middle = 0;
        for (; 2 * first < total; middle++)
        {
            first += entries[middle];
        }

        bool isFair = total >= WorthHalving && 5 * first < 4 * total;
        for (int j = 0; j < level.Length && isFair; j++)
        {
            level[j] += level[j] >= 0 && keys[j] >= middle ? levels : 0;
        }

        return isFair;
    }

    /// <summary>
    /// Each column after its subtree, and straight after its tallest child, with which it shares the most rows.
    /// </summary>
    private static void PlaceTall(EliminationTree tree, int[] position, int[] size, int[] tallest)
    {
        int free = position.Length - tree.DenseTail;
        (int[] parent, int[] counts) = (tree.Parent, tree.Counts);
        Array.Fill(tallest, -1);
        for (int j = 0; j < free; j++)
        {
            size[j] += position[j] < 0 ? 1 : 0;
            if (position[j] < 0 && parent[j] is int above && (uint)above < (uint)free)
            {
                size[above] += size[j];
                tallest[above] = tallest[above] < 0 || counts[j] >= counts[tallest[above]] ? j : tallest[above];
            }
        }

        // From the top down. Once a column is placed, its size gives way to the end of the room left for its other children.
        for (int j = position.Length - 1, rootsEnd = free; j >= 0; j--)
        {
            if (j >= free || position[j] >= 0)
            {
                position[j] = j >= free ? j : position[j];
                continue;
            }

            bool isRoot = (uint)parent[j] >= (uint)free;
            if (!isRoot && tallest[parent[j]] == j)
            {
                position[j] = position[parent[j]] - 1;
            }
            else
            {
                ref int end = ref isRoot ? ref rootsEnd : ref size[parent[j]];
                (position[j], end) = (end - 1, end - size[j]);
            }

            size[j] = position[j] - (tallest[j] < 0 ? 0 : size[tallest[j]]);
        }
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

    /// <summary>Finds the chains of columns to treat as dense: wider panels repay a few stored zeros.</summary>
    private void Group(int free, ReadOnlySpan<sbyte> signs)
    {
        (int[] parent, int[] counts) = (Parent, Counts);
        long entries = 0;
        for (int first = ShortCount, end; first < free; first = end)
        {
            // A leaf stays apart from a parent of the other sign, so that it is sure to be eliminated first.
            bool isLoneLeaf = first == ShortCount || parent[first - 1] != first;
            long own = counts[first];
            for (end = first + 1; end < free && parent[end - 1] == end && counts[end] == counts[end - 1] - 1; end++)
            {
                own += counts[end];
            }

            int begin = Starts.Count > 0 ? Starts[^1] : 0;
            long width = end - begin, stored = (width * (counts[end - 1] - 1)) + (width * (width + 1) / 2);
            bool apart = isLoneLeaf || (first - begin == 1 && signs[Order[begin]] != signs[Order[first]]);
            double allowedZeros = width <= 4 ? 0.35 : width <= 16 ? 0.3 : width <= 48 ? 0.15 : 0.05;
            if (apart || stored - entries - own > allowedZeros * stored)
            {
                Starts.Add(first);
                entries = 0;
            }

            entries += own;
        }

        if (free < Order.Length)
        {
            Starts.Add(free);
        }

        Starts.Add(Order.Length);
    }
}
