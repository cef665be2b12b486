namespace Dikin.Sparse;

/// <summary>Collects the edges of a graph, in any order and with repeats.</summary>
internal sealed class EdgeList(int size, int capacity)
{
    private readonly List<(int, int)> edges = new(capacity);
    private readonly int[] starts = new int[size + 2];

    public void Add(int one, int other)
    {
        edges.Add((one, other));
        starts[one + 2]++;
        starts[other + 2]++;
    }

    /// <summary>Ends the list. Neighbours keep the order in which their edges came.</summary>
    public Graph ToGraph(bool mayRepeat)
    {
        int[] next = starts, neighbours = GC.AllocateUninitializedArray<int>(checked(2 * edges.Count));
        for (int v = 2; v < next.Length; v++)
        {
            next[v] += next[v - 1];
        }

        foreach ((int one, int other) in System.Runtime.InteropServices.CollectionsMarshal.AsSpan(edges))
        {
            neighbours[next[one + 1]++] = other;
            neighbours[next[other + 1]++] = one;
        }

        int[] seenBy = mayRepeat ? new int[size] : [];
        for (int v = 0, from = 0, end = 0; v < size && mayRepeat; next[++v] = end)
        {
            for (; from < next[v + 1]; from++)
            {
                ref int seen = ref seenBy[neighbours[end] = neighbours[from]];
                end += seen != v + 1 ? 1 : 0;
                seen = v + 1;
            }
        }

        return new Graph(next[..^1], neighbours);
    }
}
