namespace Dikin.Sparse;

/// <summary>The off-diagonal pattern of a symmetric matrix, as lists of neighbours.</summary>
internal sealed class Graph(int[] starts, int[] neighbours)
{
    public int[] Starts { get; } = starts;

    public int[] Neighbours { get; } = neighbours;

    public int Size => Starts.Length - 1;

    public ReadOnlySpan<int> this[int vertex] => Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);

    /// <summary>From a matrix that stores each off-diagonal pair once, in either triangle.</summary>
    public static Graph OfTriangle(SparseMatrix triangle) => Of(triangle, withUpper: true);

    /// <summary>From a matrix that stores both triangles.</summary>
    public static Graph OfSymmetric(SparseMatrix matrix) => Of(matrix, withUpper: false);

    private static Graph Of(SparseMatrix triangle, bool withUpper)
    {
        int n = triangle.Columns;
        var starts = new int[n + 1];
        for (int j = 0; j < n; j++)
        {
            for (int p = triangle.Starts[j]; p < triangle.Starts[j + 1]; p++)
            {
                int i = triangle.Indices[p], count = i > j || (withUpper && i < j) ? 1 : 0;
                starts[i + 1] += count;
                starts[j + 1] += count;
            }
        }

        for (int j = 0; j < n; j++)
        {
            starts[j + 1] += starts[j];
        }

        int[] next = starts[..n], neighbours = new int[starts[n]];
        for (int j = 0; j < n; j++)
        {
            for (int p = triangle.Starts[j]; p < triangle.Starts[j + 1]; p++)
            {
                int i = triangle.Indices[p];
                if (i > j || (withUpper && i < j))
                {
                    neighbours[next[i]++] = j;
                    neighbours[next[j]++] = i;
                }
            }
        }

        return new Graph(starts, neighbours);
    }

    /// <summary>
    /// The graph that remains after eliminating vertices of which no two are neighbours. Its vertex k is kept[k] here.
    /// </summary>
    public Graph Eliminate(ReadOnlySpan<bool> eliminated, out int[] kept)
    {
        var renumbered = new int[Size];
        int count = 0;
        for (int v = 0; v < Size; v++)
        {
            renumbered[v] = eliminated[v] ? -1 : count++;
        }

        kept = new int[count];
        int[] starts = new int[count + 1], seenBy = new int[Size];
        var neighbours = new List<int>(Neighbours.Length);
        for (int v = 0; v < Size; v++)
        {
            if (eliminated[v])
            {
                continue;
            }

            seenBy[v] = v + 1;
            ReadOnlySpan<int> own = this[v];
            for (int k = 0; k < own.Length; k++)
            {
                foreach (int w in eliminated[own[k]] ? this[own[k]] : own.Slice(k, 1))
                {
                    if (seenBy[w] != v + 1)
                    {
                        seenBy[w] = v + 1;
                        neighbours.Add(renumbered[w]);
                    }
                }
            }

            kept[renumbered[v]] = v;
            starts[renumbered[v] + 1] = neighbours.Count;
        }

        return new Graph(starts, [.. neighbours]);
    }
}
