using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>The off-diagonal pattern of a symmetric matrix, as lists of neighbours.</summary>
internal sealed class Graph(int[] starts, int[] neighbours)
{
    public int[] Starts { get; } = starts;

    /// <summary>The lists, one after another, and perhaps some spare room.</summary>
    public int[] Neighbours { get; } = neighbours;

    /// <summary>The length of all the lists, which is twice the number of edges.</summary>
    public int Links => Starts[^1];

    public int Size => Starts.Length - 1;

    public ReadOnlySpan<int> this[int vertex] => Neighbours.AsSpan(Starts[vertex], Starts[vertex + 1] - Starts[vertex]);

    /// <summary>Whether an ordering should put the vertex last at once, rather than scan its list at every step.</summary>
    public bool IsDense(int vertex) => Math.BigMul(this[vertex].Length, this[vertex].Length) > 100L * Size;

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
    /// The graph that remains after eliminating vertices of which no two are neighbours. Its vertex k is kept[k] here. An
    /// eliminated vertex with more neighbours than the longest stays, after the kept ones, as an element for their clique.
    /// </summary>
    public Graph Eliminate(ReadOnlySpan<bool> eliminated, out int[] kept, int longest = int.MaxValue)
    {
        int[] from = Starts;
        int[] to = Neighbours;
        int[] renumbered = new int[Size];
        kept = new int[Size - eliminated.Count(true)];
        int size = kept.Length;
        for (int v = 0, count = 0; v < Size; v++)
        {
            renumbered[v] = !eliminated[v] ? count++ : from[v + 1] - from[v] > longest ? size++ : -1;
        }

        int[] starts = new int[size + 1], seenBy = new int[kept.Length], list =
            GC.AllocateUninitializedArray<int>(to.Length + size);
        int end = 0;
        for (int v = 0; v < Size; v++)
        {
            Interruption.Check(v, every: 256);
            if (eliminated[v])
            {
                continue;
            }

            list = end + size <= list.Length ? list : Grown(list, end, size);
            int own = renumbered[v];
            kept[own] = v;
            seenBy[own] = v + 1;
            ReadOnlySpan<int> around = this[v];
            foreach (int w in size > kept.Length ? around : [])
            {
                list[end] = renumbered[w];
                end += renumbered[w] >= kept.Length ? 1 : 0;
            }

            for (int k = 0; k < around.Length; k++)
            {
                int next = around[k];
                foreach (int w in renumbered[next] < 0 ? this[next] : eliminated[next] ? [] : around.Slice(k, 1))
                {
                    ref int seen = ref seenBy[list[end] = renumbered[w]];
                    end += seen != v + 1 ? 1 : 0;
                    seen = v + 1;
                }
            }

            starts[own + 1] = end;
        }

        for (int v = 0; v < Size && size > kept.Length; v++)
        {
            if (renumbered[v] >= kept.Length)
            {
                list = end + size <= list.Length ? list : Grown(list, end, size);
                foreach (int w in this[v])
                {
                    list[end++] = renumbered[w];
                }

                starts[renumbered[v] + 1] = end;
            }
        }

        return new Graph(starts, list);

        static int[] Grown(int[] list, int used, int more)
        {
            MemoryGuard.Require(1.5 * sizeof(int) * (used + (double)more), "The pattern of the Newton system");
            int[] larger = GC.AllocateUninitializedArray<int>(checked(used + more + (used / 2)));
            list.AsSpan(0, used).CopyTo(larger);
            return larger;
        }
    }
}
