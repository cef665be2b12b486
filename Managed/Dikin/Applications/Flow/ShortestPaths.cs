using Dikin.Sparse;

namespace Dikin.Applications;

/// <summary>Sends an origin's demands along its tree of shortest paths, found by Dijkstra's method. Allocates nothing.</summary>
internal sealed class ShortestPaths(FlowNetwork network)
{
    private readonly PriorityQueue<int, double> queue = new(network.Heads.Length + 1);
    private readonly double[] distances = new double[network.Names.Length], carried = new double[network.Names.Length];
    private readonly int[] entering = new int[network.Names.Length], settled = new int[network.Names.Length];

    /// <summary>A demand, in the caller's numbers, that no route serves.</summary>
    public (int Origin, int Destination)? FindUnreachable()
    {
        var lengths = new double[network.Heads.Length];
        SparseMatrix demands = network.Demands;
        for (int k = 0; k < network.Origins.Length; k++)
        {
            Search(network.Origins[k], lengths);
            for (int p = demands.Starts[k]; p < demands.Starts[k + 1]; p++)
            {
                if (distances[demands.Indices[p]] > 0)
                {
                    return (network.Names[network.Origins[k]], network.Names[demands.Indices[p]]);
                }
            }
        }

        return null;
    }

    /// <summary>Overwrites <paramref name="flows"/> with the load that origin <paramref name="k"/> puts on each arc.</summary>
    public void Load(int k, ReadOnlySpan<double> lengths, Span<double> flows)
    {
        int count = Search(network.Origins[k], lengths);
        SparseMatrix demands = network.Demands;
        Array.Clear(carried);
        flows.Clear();
        for (int p = demands.Starts[k]; p < demands.Starts[k + 1]; p++)
        {
            carried[demands.Indices[p]] = demands.Entries[p];
        }

        for (int at = count - 1; at > 0; at--)
        {
            int node = settled[at], arc = entering[node];
            carried[network.Tails[arc]] += flows[arc] = carried[node];
        }
    }

    /// <summary>
    /// The arc by which the shortest path enters each node that the origin reaches; valid until the next search.
    /// </summary>
    public ReadOnlySpan<int> Tree(int origin, ReadOnlySpan<double> lengths)
    {
        Search(origin, lengths);
        entering[origin] = -1;
        return entering;
    }

    private int Search(int origin, ReadOnlySpan<double> lengths)
    {
        int[] starts = network.Starts, heads = network.Heads;
        Array.Fill(distances, double.PositiveInfinity);
        distances[origin] = 0;
        queue.Enqueue(origin, 0);
        int count = 0;
        while (queue.TryDequeue(out int node, out double distance))
        {
            if (distance > distances[node])
            {
                continue;
            }

            settled[count++] = node;
            if (node != origin && network.Names[node] < network.FirstThroughNode)
            {
                continue;
            }

            for (int arc = starts[node]; arc < starts[node + 1]; arc++)
            {
                double through = distance + lengths[arc];
                if (through < distances[heads[arc]])
                {
                    (distances[heads[arc]], entering[heads[arc]]) = (through, arc);
                    queue.Enqueue(heads[arc], through);
                }
            }
        }

        return count;
    }
}
