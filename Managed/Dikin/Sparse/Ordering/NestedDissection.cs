using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// A fill-reducing order that cuts the graph in two, orders each part likewise, and puts the separator last. Small parts go by
/// minimum degree, which sees the separators around them. It is seeded, so a graph always gets the same order.
/// </summary>
internal sealed class NestedDissection
{
    /// <summary>
    /// Cutting stops at about this many parts, or at parts this small: the first separators hold most of the work.
    /// </summary>
    private const int Parts = 64, LeastPart = 150;

    private readonly Graph graph;
    private readonly Random random;

    /// <summary>A vertex's number in the subgraph that is being copied; otherwise -1.</summary>
    private readonly int[] local;

    private NestedDissection(Graph graph, int seed)
    {
        (this.graph, random) = (graph, new Random(seed));
        local = new int[graph.Size];
        Array.Fill(local, -1);
    }

    public static int[] Order(Graph graph)
    {
        int[] order = [.. Enumerable.Range(0, graph.Size).OrderBy(graph.IsDense)];
        new NestedDissection(graph, seed: 1).Dissect(order.AsMemory(0, order.Count(v => !graph.IsDense(v))), isWhole: true);
        return order;
    }

    private void Dissect(Memory<int> order, bool isWhole = false)
    {
        Span<int> part = order.Span;
        int[] vertices = [.. part];
        byte[] sides = part.Length > Math.Max(LeastPart, graph.Size / Parts)
            ? Separator.Find(Subgraph([.. part], false), random)
            : [];
        int first = sides.AsSpan().Count((byte)0), second = sides.AsSpan().Count((byte)1);
        if (first == 0 || second == 0)
        {
            Graph surrounded = Subgraph([.. part], withBorder: true);
            int[] byDegree = MinimumDegree.Order(surrounded, surrounded.Size, part.Length);
            Array.ConvertAll(byDegree, k => vertices[k]).CopyTo(part);
            return;
        }

        Span<int> next = [0, first, first + second];
        for (int k = 0; k < vertices.Length; k++)
        {
            part[next[sides[k]]++] = vertices[k];
        }

        // The two sides of the first cut share no state, so that threads can take one each.
        NestedDissection other = isWhole ? new NestedDissection(graph, seed: 2) : this;
        Passes.Both(isWhole ? graph.Links : 0, () => Dissect(order[..first]), () => other.Dissect(order.Slice(first, second)));
    }

    /// <summary>The graph on some vertices. With the border, their other neighbours follow, joined only to them.</summary>
    private Graph Subgraph(List<int> vertices, bool withBorder)
    {
        int inner = vertices.Count, links = 0;
        for (int k = 0; k < inner; k++)
        {
            local[vertices[k]] = k;
            links = links + graph[vertices[k]].Length;
        }

        for (int k = 0; k < inner && withBorder; k++)
        {
            foreach (int w in graph[vertices[k]])
            {
                if (local[w] < 0 && !graph.IsDense(w))
                {
                    local[w] = vertices.Count;
                    vertices.Add(w);
                }
            }
        }

        var edges = new EdgeList(vertices.Count, links / 2);
        for (int k = 0; k < inner; k++)
        {
            foreach (int w in graph[vertices[k]])
            {
                if (local[w] > k)
                {
                    edges.Add(k, local[w]);
                }
            }
        }

        vertices.ForEach(v => local[v] = -1);
        return edges.ToGraph(mayRepeat: false);
    }
}
