using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Merges cliques into their parents, the greatest predicted saving first, for as long as one saves anything.</summary>
internal sealed class CliqueMerging
{
    /// <summary>A saving that has fallen below this share of what it was queued with goes back into the queue.</summary>
    private const double Stale = 0.9;

    private readonly Clique[] cliques;
    private readonly CliqueLoad[] loads;
    private readonly Func<CliqueLoad, int, double> cost;
    private readonly int variables;

    /// <summary>Each merged clique goes by its member nearest to the root, whose separator it has.</summary>
    private readonly DisjointSets merged;

    private CliqueMerging(Clique[] cliques, BlockPattern pattern, Func<CliqueLoad, int, double> cost)
    {
        (this.cliques, this.cost) = (cliques, cost);
        loads = CliqueLoad.Of(cliques, pattern, out List<int[]> touched);
        variables = touched.Count;
        merged = new DisjointSets(cliques.Length);
    }

    /// <summary>The merged clique tree, children before their parents. A cost comes from a load and the shared entries.</summary>
    public static Clique[] Merge(Clique[] cliques, BlockPattern pattern, Func<CliqueLoad, int, double> cost)
    {
        var merging = new CliqueMerging(cliques, pattern, cost);
        while (merging.Sweep())
        {
        }

        return merging.Result();
    }

    private int ParentOf(int k) => merged.Find(k + cliques[k].Parent);

    private double Cost(CliqueLoad load, int k) => cost(load, cliques[k].SharedEntries);

    private CliqueLoad Union(int child)
    {
        (CliqueLoad own, CliqueLoad above) = (loads[child], loads[ParentOf(child)]);
        return new CliqueLoad(
            own.Order + above.Order - cliques[child].Separator.Length, Math.Min(variables, own.Variables + above.Variables),
            own.Coefficients + above.Coefficients, own.Ties + above.Ties - (2.0 * cliques[child].SharedEntries))
        {
            Nonzeros = own.Nonzeros + above.Nonzeros,
        };
    }

    private double Saving(int child)
    {
        int parent = ParentOf(child);
        return Cost(loads[child], child) + Cost(loads[parent], parent) - Cost(Union(child), parent);
    }

    /// <summary>Tries every clique but the root. Returns whether any was merged, which may make other merges pay.</summary>
    private bool Sweep()
    {
        var queue = new PriorityQueue<int, double>();
        for (int k = 0; k < cliques.Length - 1; k++)
        {
            if (merged.Find(k) == k && Saving(k) is > 0 and double saving)
            {
                queue.Enqueue(k, -saving);
            }
        }

        bool any = queue.Count > 0;
        while (queue.TryDequeue(out int child, out double queued))
        {
            double saving = Saving(child);
            if (saving >= Stale * -queued)
            {
                loads[ParentOf(child)] = Union(child);
                merged.Attach(child, ParentOf(child));
            }
            else if (saving > 0)
            {
                queue.Enqueue(child, -saving);
            }
        }

        return any;
    }

    private Clique[] Result()
    {
        var own = new List<int>?[cliques.Length];
        var place = new int[cliques.Length];
        List<int> kept = [];
        for (int k = 0; k < cliques.Length; k++)
        {
            (own[merged.Find(k)] ??= []).AddRange(cliques[k].Own);
            if (merged.Find(k) == k)
            {
                place[k] = kept.Count;
                kept.Add(k);
            }
        }

        return [.. kept.Select(k => new Clique([.. own[k]!], cliques[k].Separator, place[ParentOf(k)] - place[k]))];
    }
}
