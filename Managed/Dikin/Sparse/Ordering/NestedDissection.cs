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
    private readonly Random random = new(1);

    /// <summary>A vertex's number in the subgraph that is being copied; otherwise -1.</summary>
    private readonly int[] local;

    private NestedDissection(Graph graph)
    {
        this.graph = graph;
        local = new int[graph.Size];
        Array.Fill(local, -1);
    }

    public static int[] Order(Graph graph)
    {
        int[] order = [.. Enumerable.Range(0, graph.Size).OrderBy(graph.IsDense)];
        new NestedDissection(graph).Dissect(order.AsSpan(0, order.Count(v => !graph.IsDense(v))));
        return order;
    }

    private void Dissect(Span<int> part)
    {
        int[] vertices = [.. part];
        byte[] sides = part.Length > Math.Max(LeastPart, graph.Size / Parts)
            ? Separator.Find(Subgraph([.. part], false), random)
            : [];
        int first = sides.AsSpan().Count((byte)0), second = sides.AsSpan().Count((byte)1);
        if (first == 0 || second == 0)
        {
            Graph surrounded = Subgraph([.. part], withBorder: true);
            int[] order = MinimumDegree.Order(surrounded, surrounded.Size, part.Length);
            Array.ConvertAll(order, k => vertices[k]).CopyTo(part);
            return;
        }

        Span<int> next = [0, first, first + second];
        for (int k = 0; k < vertices.Length; k++)
        {
            part[next[sides[k]]++] = vertices[k];
        }

        Dissect(part[..first]);
        Dissect(part.Slice(first, second));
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
