using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// A fill-reducing order by approximate minimum degree (Amestoy, Davis and Duff), scored by the fill that the degree implies
/// (Rothberg and Eisenstat). Eliminated vertices become elements, which stand for the cliques they leave, so the graph never
/// grows. Vertices with equal neighbourhoods merge into one of greater weight.
/// </summary>
internal unsafe ref partial struct MinimumDegree
{
    private readonly int n;
    private readonly Node* nodes;
    private readonly int* bucketHead, hashHead, order;

    /// <summary>A vertex's list holds its elements and then its neighbours; an element's list holds its vertices.</summary>
    private readonly int* pool;

    private readonly int poolLength, hashMask, free, toOrder;
    private int poolEnd, ordered, leastScore, remaining;
    private long stamp = 1;

    private MinimumDegree(Graph graph, int vertices, int free, Node* nodes, int* heads, Span<int> pool, int* order)
    {
        (n, this.free, poolLength, poolEnd) = (graph.Size, free, pool.Length, graph.Links);
        this.nodes = nodes;
        this.pool = (int*)Unsafe.AsPointer(ref pool[0]);
        this.order = order;
        bucketHead = heads;
        hashHead = heads + n + 1;
        hashMask = (1 << int.Log2(n)) - 1;
        graph.Neighbours.AsSpan(0, poolEnd).CopyTo(pool);
        new Span<int>(heads, (2 * n) + 1).Fill(-1);

        int postponed = free;
        for (int v = n - 1; v >= 0; v--)
        {
            nodes[v] = new Node { Start = graph.Starts[v], Length = graph[v].Length, Follower = -1, LastFollower = v };
            if (v < free && graph.IsDense(v))
            {
                (order[--postponed], nodes[v].Length) = (v, 0);
            }
            else if (v < vertices)
            {
                nodes[v].Weight = 1;
            }
        }

        remaining = postponed + vertices - free;
        toOrder = postponed;
        for (int v = n - 1; v >= 0; v--)
        {
            long degree = 0;
            foreach (int w in List(v))
            {
                degree += w < vertices ? nodes[w].Weight : nodes[w].Degree - 1;
                nodes[v].Elements += w < vertices ? 0 : 1;
            }

            nodes[v].Degree = (int)Math.Min(degree, remaining);
        }

        for (int v = 0; v < vertices; v++)
        {
            if (nodes[v].Weight > 0)
            {
                Enlist(v, Math.Max(0, nodes[v].Degree - 1));
            }
        }
    }

    /// <summary>The vertices in the order in which to eliminate them.</summary>
    public static int[] Order(Graph graph) => Order(graph, graph.Size, graph.Size);

    /// <param name="graph">Its vertices, and then any elements. A list names its elements first.</param>
    /// <param name="vertices">Where the elements begin.</param>
    /// <param name="free">How many of the first vertices to order. The others count as neighbours, and are left for
    /// later.</param>
    public static int[] Order(Graph graph, int vertices, int free)
    {
        var order = new int[free];
        if (free == 0)
        {
            return order;
        }

        int edges = graph.Links;
        int[] pool = GC.AllocateUninitializedArray<int>(checked(edges + (edges / 4) + (2 * graph.Size)));
        fixed (Node* nodes = GC.AllocateUninitializedArray<Node>(graph.Size))
        fixed (int* heads = GC.AllocateUninitializedArray<int>((2 * graph.Size) + 1), pinned = pool, result = order)
        {
            var state = new MinimumDegree(graph, vertices, free, nodes, heads, pool, result);
            for (int round = 0; state.ordered < state.toOrder; round++)
            {
                Interruption.Check(round, every: 128);
                state.EliminateNext();
            }
        }

        return order;
    }

    private readonly Span<int> List(int v) => new(pool + nodes[v].Start, nodes[v].Length);

    private void EliminateNext()
    {
        while (bucketHead[leastScore] < 0)
        {
            leastScore++;
        }

        int pivot = bucketHead[leastScore];
        Unlist(pivot);
        Output(pivot);
        FormElement(pivot);
        Span<int> members = List(pivot);
        MeasureElements(members);
        foreach (int v in members)
        {
            UpdateList(v, pivot);
        }

        stamp += n + 1;
        MergeTwins(members);
        int kept = 0, size = nodes[pivot].Degree;
        foreach (int v in members)
        {
            ref Node node = ref nodes[v];
            if (node.Weight < 0)
            {
                node.Weight = -node.Weight;
                node.Degree = Math.Min(node.Degree + size, remaining) - node.Weight;
                members[kept++] = v;

                // Twice the edges missing among its neighbours, of which those in the new element are joined already.
                double degree = node.Degree, joined = size - node.Weight, fill = (degree - joined) * (degree + joined - 1);
                Enlist(v, (int)Math.Sqrt(node.Weight == 1 ? fill : fill / Math.Sqrt(node.Weight)));
            }
        }

        nodes[pivot].Length = kept;
    }

    private void Output(int vertex)
    {
        remaining -= Math.Abs(nodes[vertex].Weight);
        nodes[vertex].Weight = 0;
        for (int v = vertex; v >= 0; v = nodes[v].Follower)
        {
            order[ordered++] = v;
        }
    }

    /// <summary>Turns the pivot into the element that joins its neighbours and absorbs its elements.</summary>
    private void FormElement(int pivot)
    {
        if (poolEnd + remaining > poolLength)
        {
            Compact();
        }

        int begin = poolEnd, end = begin, total = 0, elements = nodes[pivot].Elements;
        for (int k = 0; k <= elements; k++)
        {
            int source = k < elements ? pool[nodes[pivot].Start + k] : pivot;
            foreach (int v in k < elements ? List(source) : List(pivot)[elements..])
            {
                if (nodes[v].Weight is > 0 and int weight)
                {
                    total = total + weight;
                    nodes[v].Weight = -weight;
                    pool[end++] = v;
                    Unlist(v);
                }
            }

            (nodes[source].Degree, nodes[source].Length) = (0, 0);
        }

        nodes[pivot].Start = begin;
        nodes[pivot].Length = end - begin;
        nodes[pivot].Degree = total;
        poolEnd = end;
    }

    private readonly void MeasureElements(ReadOnlySpan<int> members)
    {
        Node* all = nodes;
        long now = stamp;
        foreach (int v in members)
        {
            int weight = all[v].Weight;
            foreach (int element in new Span<int>(pool + all[v].Start, all[v].Elements))
            {
                // Without a branch, which would be mispredicted half the time.
                long outside = all[element].Outside, isStale = (outside - now) >> 63;
                all[element].Outside = ((outside & ~isStale) | ((now + all[element].Degree) & isStale)) + weight;
            }
        }
    }

    /// <summary>
    /// Prunes a member's list, bounds its degree outside the new element, and files it under a hash of the list.
    /// </summary>
    private void UpdateList(int v, int pivot)
    {
        Node* all = nodes, node = all + v;
        int* list = pool + node->Start, from = list, kept = list;
        long beyond = 0;
        long now = stamp;
        int hash = 0;
        for (int* end = list + node->Elements; from < end; from++)
        {
            // An element with nothing outside the new one is absorbed by it.
            int element = *kept = *from;
            long outside = all[element].Outside - now;
            int stays = (int)(-outside >> 63);
            all[element].Length &= stays;
            beyond += outside & stays;
            hash += element & stays;
            kept -= stays;
        }

        int* firstNeighbour = kept;
        for (int* end = list + node->Length; from < end; from++)
        {
            int w = *kept = *from, weight = all[w].Weight, stays = -weight >> 31;
            beyond += weight & stays;
            hash += w & stays;
            kept -= stays;
        }

        if (kept == list && v < free)
        {
            // No neighbour outside the new element: eliminating it now adds no fill.
            all[pivot].Degree += node->Weight;
            node->Length = 0;
            Output(v);
            return;
        }

        // The list lost the pivot or one of its elements, so there is room.
        *kept = *firstNeighbour;
        *firstNeighbour = pivot;
        (node->Elements, node->Length) = ((int)(firstNeighbour - list) + 1, (int)(kept - list) + 1);
        (node->Degree, node->Score) = ((int)Math.Min(node->Degree, beyond), hash & hashMask);
        node->Previous = hash;
        node->Next = hashHead[node->Score];
        hashHead[node->Score] = v;
    }

    private void MergeTwins(ReadOnlySpan<int> members)
    {
        Node* all = nodes;
        foreach (int member in members)
        {
            if (all[member].Weight == 0)
            {
                continue;
            }

            for (int v = hashHead[all[member].Score]; v >= 0; v = all[v].Next)
            {
                bool isMarked = false;
                for (int before = v, w = all[v].Next; w >= 0; w = all[w].Next)
                {
                    if (all[w].Previous != all[v].Previous || !AreTwins(v, w, ref isMarked))
                    {
                        before = w;
                        continue;
                    }

                    all[v].Weight += all[w].Weight;
                    (all[w].Weight, all[w].Length) = (0, 0);
                    all[all[v].LastFollower].Follower = w;
                    (all[v].LastFollower, all[before].Next) = (all[w].LastFollower, all[w].Next);
                }

                stamp += isMarked ? 1 : 0;
            }

            hashHead[all[member].Score] = -1;
        }
    }

    private readonly bool AreTwins(int v, int w, ref bool isMarked)
    {
        if (nodes[w].Length != nodes[v].Length || nodes[w].Elements != nodes[v].Elements || v < free != w < free)
        {
            return false;
        }

        foreach (int entry in isMarked ? [] : List(v))
        {
            nodes[entry].Outside = stamp;
        }

        isMarked = true;
        foreach (int entry in List(w))
        {
            if (nodes[entry].Outside != stamp)
            {
                return false;
            }
        }

        return true;
    }
}
