namespace Dikin.Sparse;

/// <summary>Deals the panels of a factor out to threads, as whole subtrees, which do not depend on each other.</summary>
internal static class Subtrees
{
    /// <summary>In flops: what an entry costs besides its products, and the least work that repays sharing.</summary>
    private const double EntryCost = 100, WorthSharing = 2e7;

    /// <summary>
    /// The ranges of nodes that must wait for the subtrees, and those of each thread; no threads if sharing does not pay.
    /// </summary>
    public static ((int From, int To)[] Top, (int From, int To)[][] Shares) Share(Supernodes structure, int threads)
    {
        int skip = structure.ShortCount, count = structure.Panels.Length;
        ((int, int)[], (int, int)[][]) alone = ([(skip, skip + count)], []);
        if (threads < 2)
        {
            return alone;
        }

        // Each panel closes a range that holds all it depends on. These ranges nest, and in postorder they are the subtrees.
        int[] first = [.. Enumerable.Range(0, count)];
        var before = new double[count + 1];
        for (int k = 0; k < count; k++)
        {
            before[k + 1] = before[k] + Work(structure, k);
            foreach (SupernodeUpdate update in structure.Updates.AsSpan(structure.UpdateStarts[k]..structure.UpdateStarts[k + 1]))
            {
                first[k] = Math.Min(first[k], first[update.Source - skip]);
            }

            for (int inner = k - 1; inner >= first[k]; inner = first[inner] - 1)
            {
                first[k] = Math.Min(first[k], first[inner]);
            }
        }

        // The heaviest subtree gives up its root until it is light enough for the loads to be even.
        var roots = new PriorityQueue<int, double>();
        List<int> top = [];
        double shared = before[count];
        Offer(0, count);
        while (roots.TryPeek(out int root, out double weight) && -weight > shared / (4 * threads))
        {
            top.Add(roots.Dequeue());
            shared -= before[root + 1] - before[root];
            Offer(first[root], root);
        }

        var loads = new double[threads];
        List<(int, int)>[] shares = [.. loads.Select(_ => new List<(int, int)>())];
        while (roots.TryDequeue(out int root, out double weight))
        {
            int least = Array.IndexOf(loads, loads.Min());
            shares[least].Add((skip + first[root], skip + root + 1));
            loads[least] -= weight;
        }

        return shared < WorthSharing
            ? alone
            : ([.. top.Order().Select(k => (skip + k, skip + k + 1))], [.. shares.Select(ranges => ranges.Order().ToArray())]);

        void Offer(int from, int to)
        {
            for (int root = to - 1; root >= from; root = first[root] - 1)
            {
                roots.Enqueue(root, before[first[root]] - before[root + 1]);
            }
        }
    }

    /// <summary>A left-looking panel pays for the updates that it receives.</summary>
    private static double Work(Supernodes structure, int panel)
    {
        Supernode node = structure.Panels[panel];
        double work = (double)node.Width * node.Height * (node.Width + EntryCost);
        foreach ((int source, int skip, int count) in structure.Updates.AsSpan(
            structure.UpdateStarts[panel]..structure.UpdateStarts[panel + 1]))
        {
            work += (double)count * (structure.Nodes[source].Height - skip) * ((2 * structure.Nodes[source].Width)
                + (EntryCost / 4));
        }

        return work;
    }
}
