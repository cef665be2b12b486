using System.Runtime.InteropServices;
using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>The cliques of the chordal graph that an order of elimination fills a connected pattern up to.</summary>
internal static class ChordalExtension
{
    /// <summary>The clique tree, children before their parents.</summary>
    public static Clique[] Cliques(Graph graph, EliminationTree tree)
    {
        int[] turn = EliminationTree.Invert(tree.Order), owner = new int[graph.Size], seenBy = new int[graph.Size];
        List<Range> supernodes = [];
        for (int j = 0, first = 0; j < graph.Size; j++)
        {
            owner[j] = supernodes.Count;
            if (tree.Parent[j] != j + 1 || tree.Counts[j] != tree.Counts[j + 1] + 1)
            {
                supernodes.Add(first..(j + 1));
                first = j + 1;
            }
        }

        // A separator is what comes later among the own vertices' neighbours and the children's separators.
        var cliques = new Clique[supernodes.Count];
        var inherited = new List<int>?[cliques.Length];
        for (int k = 0; k < cliques.Length; k++)
        {
            int last = supernodes[k].End.Value - 1, count = 0;
            int[] own = tree.Order[supernodes[k]], separator = new int[tree.Counts[last] - 1];
            Collect(CollectionsMarshal.AsSpan(inherited[k]));
            foreach (int vertex in own)
            {
                Collect(graph[vertex]);
            }

            Array.Sort(separator);
            int parent = tree.Parent[last] < 0 ? k : owner[tree.Parent[last]];
            (inherited[parent] ??= []).AddRange(separator);
            inherited[k] = null;
            cliques[k] = new Clique(own, separator, parent - k);

            void Collect(ReadOnlySpan<int> vertices)
            {
                foreach (int vertex in vertices)
                {
                    if (turn[vertex] > last && seenBy[vertex] != k + 1)
                    {
                        seenBy[vertex] = k + 1;
                        separator[count++] = vertex;
                    }
                }
            }
        }

        ChainTwins(cliques);
        return cliques;
    }

    /// <summary>
    /// Hangs each clique on the next one with the same separator. The leaves of an arrow would otherwise all tie their shared
    /// entries to one cone, whose Schur complement would be dense.
    /// </summary>
    private static void ChainTwins(Clique[] cliques)
    {
        Dictionary<int, int> lastWithHash = [];
        for (int k = 0; k < cliques.Length; k++)
        {
            int hash = 0;
            foreach (int vertex in cliques[k].Separator)
            {
                hash = unchecked((hash * 1_000_003) + vertex + 1);
            }

            if (lastWithHash.TryGetValue(hash, out int twin) && cliques[twin].Separator.SequenceEqual(cliques[k].Separator))
            {
                cliques[twin] = cliques[twin] with { Parent = k - twin };
            }

            lastWithHash[hash] = k;
        }
    }
}
