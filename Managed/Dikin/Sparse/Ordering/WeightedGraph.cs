namespace Dikin.Sparse;

/// <summary>A graph whose vertices and edges each stand for a number of those of a finer one.</summary>
internal sealed class WeightedGraph(Graph graph, int[] weights, int[] edgeWeights)
{
    public WeightedGraph(Graph graph)
        : this(graph, Ones(graph.Size), Ones(graph.Links))
    {
    }

    public Graph Graph { get; } = graph;

    public int[] Weights { get; } = weights;

    /// <summary>Merges pairs of vertices along heavy edges, which a small separator is unlikely to cut.</summary>
    public WeightedGraph Coarsen(Random random, int heaviest, out int[] coarseOf)
    {
        int[] starts = Graph.Starts;
        int[] neighbours = Graph.Neighbours;
        int[] mate = Match(random, heaviest);
        int count = 0;
        coarseOf = new int[mate.Length];
        for (int v = 0; v < mate.Length; v++)
        {
            coarseOf[v] = mate[v] >= v ? count++ : coarseOf[mate[v]];
        }

        int[] newStarts = new int[count + 1], newWeights = new int[count], placeOf = new int[count];
        int[] newNeighbours = GC.AllocateUninitializedArray<int>(Graph.Links), newEdges = new int[Graph.Links];
        for (int v = 0, end = 0; v < mate.Length; v++)
        {
            int own = coarseOf[v], begin = end;
            for (int part = v; mate[v] >= v; part = mate[v])
            {
                for (int at = starts[part]; at < starts[part + 1]; at++)
                {
                    // Places count from 1, so that 0 is in no list.
                    int other = coarseOf[neighbours[at]];
                    if (other != own)
                    {
                        if (placeOf[other] <= begin)
                        {
                            newNeighbours[end] = other;
                            placeOf[other] = ++end;
                        }

                        newEdges[placeOf[other] - 1] += edgeWeights[at];
                    }
                }

                newWeights[own] = newWeights[own] + Weights[part];
                newStarts[own + 1] = end;
                if (part == mate[v])
                {
                    break;
                }
            }
        }

        return new WeightedGraph(new Graph(newStarts, newNeighbours), newWeights, newEdges);
    }

    private static int[] Ones(int count)
    {
        int[] ones = GC.AllocateUninitializedArray<int>(count);
        Array.Fill(ones, 1);
        return ones;
    }

    /// <summary>Each vertex's partner, or itself.</summary>
    private int[] Match(Random random, int heaviest)
    {
        (int[] starts, int[] neighbours, int[] weights) = (Graph.Starts, Graph.Neighbours, Weights);
        int[] mate = new int[Graph.Size], turns = [.. Enumerable.Range(0, Graph.Size)];
        Array.Fill(mate, -1);
        random.Shuffle(turns);
        foreach (int v in turns)
        {
            if (mate[v] >= 0)
            {
                continue;
            }

            // Dividing by the partner's weight keeps the merged vertices alike in size.
            int best = v;
            long edge = 0;
            long weight = 1;
            for (int at = starts[v]; at < starts[v + 1]; at++)
            {
                int w = neighbours[at];
                if (mate[w] < 0 && edgeWeights[at] * weight > edge * weights[w] && weights[v] + weights[w] <= heaviest)
                {
                    (best, edge, weight) = (w, edgeWeights[at], weights[w]);
                }
            }

            (mate[v], mate[best]) = (best, v);
        }

        return mate;
    }
}
