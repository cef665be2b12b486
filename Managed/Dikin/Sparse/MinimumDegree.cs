namespace Dikin.Sparse;

/// <summary>
/// A fill-reducing order by approximate minimum degree (Amestoy, Davis and Duff). Eliminated vertices become elements, which
/// stand for the cliques they leave, so the graph never grows. Vertices with equal neighbourhoods merge into one of greater weight.
/// </summary>
internal sealed class MinimumDegree
{
    private readonly int n;

    /// <summary>A vertex's list holds its elements and then its neighbours; an element's list holds its vertices.</summary>
    private readonly int[] start, length, elementCount;

    /// <summary>Of a vertex: how many it stands for; negative while it is in the new element; 0 once it is gone.</summary>
    private readonly int[] weight;

    /// <summary>Of a vertex: a bound on its outside neighbours' weight. Of an element: its vertices' weight, 0 once absorbed.</summary>
    private readonly int[] degree;

    private readonly int[] bucketHead, next, previous, hashHead, followers, lastFollower, order;

    /// <summary>Of an element: stamp plus its weight outside the new element. Also marks lists that are being compared.</summary>
    private readonly long[] outside;

    private int[] pool;
    private int poolEnd, ordered, leastDegree, remaining;
    private long stamp = 1;

    private MinimumDegree(Graph graph)
    {
        n = graph.Size;
        poolEnd = graph.Neighbours.Length;
        pool = new int[poolEnd + (poolEnd / 4) + (2 * n)];
        graph.Neighbours.CopyTo(pool, 0);
        start = graph.Starts[..n];
        (length, elementCount, weight, degree, order, outside) = (new int[n], new int[n], new int[n], new int[n], new int[n], new long[n]);
        (bucketHead, next, previous, hashHead, followers, lastFollower) = (None(n + 1), None(n), None(n), None(n), None(n), new int[n]);

        // Nearly dense vertices would be scanned at every step, and come last in any case.
        int dense = Math.Max(16, (int)(10 * Math.Sqrt(n))), postponed = n;
        for (int v = n - 1; v >= 0; v--)
        {
            lastFollower[v] = v;
            if (graph[v].Length > dense)
            {
                order[--postponed] = v;
            }
            else
            {
                (weight[v], length[v]) = (1, graph[v].Length);
            }
        }

        remaining = postponed;
        for (int v = 0; v < n; v++)
        {
            if (weight[v] > 0)
            {
                foreach (int w in graph[v])
                {
                    degree[v] += weight[w];
                }

                Enlist(v);
            }
        }

        static int[] None(int count)
        {
            var links = new int[count];
            Array.Fill(links, -1);
            return links;
        }
    }

    /// <summary>The vertices in the order in which to eliminate them.</summary>
    public static int[] Order(Graph graph)
    {
        var state = new MinimumDegree(graph);
        while (state.remaining > 0)
        {
            state.EliminateNext();
        }

        return state.order;
    }

    private void EliminateNext()
    {
        while (bucketHead[leastDegree] < 0)
        {
            leastDegree++;
        }

        int pivot = bucketHead[leastDegree];
        Unlist(pivot);
        Output(pivot);
        FormElement(pivot);
        Span<int> members = pool.AsSpan(start[pivot], length[pivot]);
        MeasureElements(members);
        foreach (int v in members)
        {
            UpdateList(v, pivot);
        }

        stamp += n + 1;
        MergeTwins(members);
        int kept = 0;
        foreach (int v in members)
        {
            if (weight[v] < 0)
            {
                weight[v] = -weight[v];
                degree[v] = Math.Min(degree[v] + degree[pivot], remaining) - weight[v];
                Enlist(v);
                members[kept++] = v;
            }
        }

        length[pivot] = kept;
    }

    private void Output(int vertex)
    {
        remaining -= Math.Abs(weight[vertex]);
        weight[vertex] = 0;
        for (int v = vertex; v >= 0; v = followers[v])
        {
            order[ordered++] = v;
        }
    }

    /// <summary>Turns the pivot into the element that joins its neighbours and absorbs its elements.</summary>
    private void FormElement(int pivot)
    {
        if (poolEnd + remaining > pool.Length)
        {
            Compact();
        }

        int begin = poolEnd, total = 0, elements = elementCount[pivot];
        for (int k = 0; k <= elements; k++)
        {
            int source = k < elements ? pool[start[pivot] + k] : pivot, skip = k < elements ? 0 : elements;
            foreach (int v in pool.AsSpan(start[source] + skip, Math.Max(0, length[source] - skip)))
            {
                if (weight[v] > 0)
                {
                    total += weight[v];
                    weight[v] = -weight[v];
                    pool[poolEnd++] = v;
                    Unlist(v);
                }
            }

            (degree[source], length[source]) = (0, 0);
        }

        (start[pivot], length[pivot], degree[pivot]) = (begin, poolEnd - begin, total);
    }

    private void MeasureElements(ReadOnlySpan<int> members)
    {
        foreach (int v in members)
        {
            foreach (int element in pool.AsSpan(start[v], elementCount[v]))
            {
                outside[element] = (outside[element] >= stamp ? outside[element] : stamp + degree[element]) + weight[v];
            }
        }
    }

    /// <summary>Prunes a member's list, bounds its degree outside the new element, and files it under a hash of the list.</summary>
    private void UpdateList(int v, int pivot)
    {
        Span<int> list = pool.AsSpan(start[v], length[v]);
        int kept = 0, elements = elementCount[v];
        long beyond = 0;
        uint hash = 0;
        foreach (int element in list[..elements])
        {
            if (degree[element] > 0 && outside[element] > stamp)
            {
                beyond += outside[element] - stamp;
                hash += (uint)element;
                list[kept++] = element;
            }
            else
            {
                // It lies wholly inside the new element.
                (degree[element], length[element]) = (0, 0);
            }
        }

        int keptElements = kept;
        foreach (int w in list[elements..])
        {
            if (weight[w] > 0)
            {
                beyond += weight[w];
                hash += (uint)w;
                list[kept++] = w;
            }
        }

        if (kept == 0)
        {
            // No neighbour outside the new element: eliminating it now adds no fill.
            degree[pivot] += weight[v];
            length[v] = 0;
            Output(v);
            return;
        }

        // The list lost the pivot or one of its elements, so there is room.
        list[kept] = list[keptElements];
        list[keptElements] = pivot;
        (elementCount[v], length[v], degree[v]) = (keptElements + 1, kept + 1, (int)Math.Min(degree[v], beyond));
        previous[v] = (int)(hash % (uint)n);
        next[v] = hashHead[previous[v]];
        hashHead[previous[v]] = v;
    }

    private void MergeTwins(ReadOnlySpan<int> members)
    {
        foreach (int member in members)
        {
            if (weight[member] == 0)
            {
                continue;
            }

            for (int v = hashHead[previous[member]]; v >= 0 && next[v] >= 0; v = next[v], stamp++)
            {
                foreach (int entry in pool.AsSpan(start[v], length[v]))
                {
                    outside[entry] = stamp;
                }

                for (int before = v, w = next[v]; w >= 0; w = next[w])
                {
                    if (length[w] != length[v] || elementCount[w] != elementCount[v] || !IsMarked(w))
                    {
                        before = w;
                        continue;
                    }

                    weight[v] += weight[w];
                    (weight[w], length[w]) = (0, 0);
                    followers[lastFollower[v]] = w;
                    lastFollower[v] = lastFollower[w];
                    next[before] = next[w];
                }
            }

            hashHead[previous[member]] = -1;
        }
    }

    private bool IsMarked(int v)
    {
        foreach (int entry in pool.AsSpan(start[v], length[v]))
        {
            if (outside[entry] != stamp)
            {
                return false;
            }
        }

        return true;
    }

    private void Compact()
    {
        var fresh = new int[pool.Length];
        poolEnd = 0;
        for (int v = 0; v < n; v++)
        {
            Array.Copy(pool, start[v], fresh, poolEnd, length[v]);
            start[v] = poolEnd;
            poolEnd += length[v];
        }

        pool = fresh;
    }

    private void Enlist(int v)
    {
        int head = bucketHead[degree[v]];
        (next[v], previous[v], bucketHead[degree[v]]) = (head, -1, v);
        if (head >= 0)
        {
            previous[head] = v;
        }

        leastDegree = Math.Min(leastDegree, degree[v]);
    }

    private void Unlist(int v)
    {
        (previous[v] >= 0 ? ref next[previous[v]] : ref bucketHead[degree[v]]) = next[v];
        if (next[v] >= 0)
        {
            previous[next[v]] = previous[v];
        }
    }
}
