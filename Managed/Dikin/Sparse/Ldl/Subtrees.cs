namespace Dikin.Sparse;

/// <summary>Deals the panels of a factor out to threads, as whole subtrees, which do not depend on each other.</summary>
internal static class Subtrees
{
    /// <summary>In flops: what an entry costs besides its products, and the least work that repays sharing.</summary>
    private const double EntryCost = 100, WorthSharing = 2e6;

    /// <summary>In entries: what a panel and each of its columns add to a solve, and the least factor to halve.</summary>
    private const int PanelCost = 50, ColumnCost = 20, WorthHalving = 100_000;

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

        int[] first = FirstPanels(structure);
        var before = new double[count + 1];
        for (int k = 0; k < count; k++)
        {
            before[k + 1] = before[k] + Work(structure, k);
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

    /// <summary>
    /// For the triangular solves: the nodes before a cut, those after it that depend on none before it, and the rest. The halves
    /// are empty if no cut pays.
    /// </summary>
    public static ((int From, int To)[] First, (int From, int To)[] Second, (int From, int To)[] Top) Halve(Supernodes structure)
    {
        int skip = structure.ShortCount, count = structure.Panels.Length;
        if (structure.StorageLength < WorthHalving || count == 0)
        {
            return ([], [], [(skip, skip + count)]);
        }

        // A panel lies above every cut inside its subtree. There it takes its whole time, or less if threads can share it.
        int[] first = FirstPanels(structure);
        double[] before = new double[count + 1], leaving = new double[count + 1], waiting = new double[count + 1];
        for (int k = 0; k < count; k++)
        {
            Supernode node = structure.Panels[k];
            double own = PanelCost + ((double)node.Width * (node.Height - (node.Width / 2) + ColumnCost)) + node.Height;
            double above = own - (0.4 * PanelSolver.SharedEntries(node));
            before[k + 1] = before[k] + own;
            leaving[first[k] + 1] += own;
            leaving[k + 1] -= own;
            waiting[first[k] + 1] += above;
            waiting[k + 1] -= above;
        }

        (double least, int cut) = (0.9 * before[count], 0);
        for (int k = 1; k < count; k++)
        {
            leaving[k] += leaving[k - 1];
            waiting[k] += waiting[k - 1];
            double time = waiting[k] + Math.Max(before[k], before[count] - before[k] - leaving[k]);
            (least, cut) = time < least ? (time, k) : (least, cut);
        }

        (int, int)[] second = cut == 0 ? [] : Ranges(k => first[k] >= cut);
        return second.Length == 0
            ? ([], [], [(skip, skip + count)])
            : ([(skip, skip + cut)], second, Ranges(k => first[k] < cut));

        (int, int)[] Ranges(Func<int, bool> belongs)
        {
            List<(int From, int To)> ranges = [];
            foreach (int k in Enumerable.Range(cut, count - cut).Where(belongs))
            {
                if (ranges.Count == 0 || ranges[^1].To < skip + k)
                {
                    ranges.Add((skip + k, 0));
                }

                ranges[^1] = (ranges[^1].From, skip + k + 1);
            }

            return [.. ranges];
        }
    }

    /// <summary>Each panel closes a range that holds all it depends on. In postorder these are the subtrees.</summary>
    private static int[] FirstPanels(Supernodes structure)
    {
        int[] first = [.. Enumerable.Range(0, structure.Panels.Length)];
        for (int k = 0; k < first.Length; k++)
        {
            foreach (SupernodeUpdate update in structure.Updates.AsSpan(structure.UpdateStarts[k]..structure.UpdateStarts[k + 1]))
            {
                first[k] = Math.Min(first[k], first[update.Source - structure.ShortCount]);
            }

            for (int inner = k - 1; inner >= first[k]; inner = first[inner] - 1)
            {
                first[k] = Math.Min(first[k], first[inner]);
            }
        }

        return first;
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
