using Dikin.Cones;

namespace Dikin.Presolve;

/// <summary>
/// Predicts what one iteration costs, in about nanoseconds, when each clique is a cone. That cone has the variables that
/// touch its entries, and one for each entry that it shares with its parent or with a child.
/// </summary>
internal static class CliqueCost
{
    /// <summary>The calls for any cone, the passes over its matrices, and their products.</summary>
    private const double PerCone = 3000, PerSquare = 110, PerCube = 0.08;

    /// <summary>For a Schur complement: each pair of variables, each variable against each coefficient, and the factor.</summary>
    private const double PerPair = 8, PerProduct = 1.5, PerFactorCube = 0.007;

    /// <summary>For a completion: the calls for a clique, gathering and factoring it, and the passes over each row.</summary>
    private const double PerClique = 3000, PerCliqueSquare = 4, PerCliqueCube = 0.05, PerRow = 100;

    /// <summary>For each vertex of a completion: its dense columns, each sparse term, and each entry of the root.</summary>
    private const double PerDense = 10, PerTerm = 1, PerRootEntry = 0.5;

    /// <summary>A cone's own work, with forming its Schur complement.</summary>
    public static double OfCone(double order, double variables, double coefficients) =>
        PerCone + (order * order * (PerSquare + (PerCube * order)))
        + (variables * ((PerPair * variables) + (PerProduct * coefficients)));

    /// <summary>Eliminating from a dense front all but the variables that it passes on.</summary>
    public static double OfFront(double variables, double passedOn) =>
        PerFactorCube * (Math.Pow(variables, 3) - Math.Pow(passedOn, 3));

    /// <summary>One clique as a cone, without the variables that only pass through its front.</summary>
    public static double OfSplit(CliqueLoad load, int shared) =>
        OfCone(load.Order, load.Variables + load.Ties, load.Coefficients + load.Ties)
        + OfFront(load.Variables + load.Ties, shared);

    /// <summary>One clique of a <see cref="CompletionCone"/> of the given order.</summary>
    public static double OfCompleted(CliqueLoad load, int shared, int order)
    {
        double size = load.Order, rows = (size * (size + 1) / 2) - shared;
        return PerClique + (size * size * (PerCliqueSquare + (PerCliqueCube * size))) + (PerRow * rows)
            + (order * (shared == 0 ? PerRootEntry * rows : PerTerm * load.Nonzeros));
    }

    /// <summary>A completion, given its tree before and after merging. It has the whole Schur complement.</summary>
    public static double OfCompletion(Clique[] unmerged, Clique[] cliques, BlockPattern pattern)
    {
        int order = pattern.Vertices.Length;
        HashSet<int> root = [.. cliques[^1].Own];
        double terms = unmerged.Sum(clique => root.Contains(clique.Own[0]) ? 0.0 : clique.OwnEntries) + pattern.Edges.Count;
        double variables = pattern.Coefficients.DistinctBy(entry => entry.Variable).Count();
        return cliques.Sum(clique => OfCompleted(new CliqueLoad(clique.Order, 0, 0, 0), clique.SharedEntries, order))
            + (order * ((PerTerm * terms) + (PerDense * order)))
            + OfCone(0, variables, pattern.Coefficients.Count) + OfFront(variables, 0);
    }

    /// <summary>The whole tree. A variable stays in the fronts until the last clique that it touches has been met.</summary>
    public static double OfTree(Clique[] cliques, BlockPattern pattern)
    {
        CliqueLoad[] loads = CliqueLoad.Of(cliques, pattern, out List<int[]> touched);
        int[] inFront = new int[cliques.Length], passedOn = new int[cliques.Length];
        var waiting = new SortedSet<int>();
        foreach (int[] own in touched)
        {
            waiting.UnionWith(own);
            while (waiting.Count > 0)
            {
                int k = waiting.Min;
                waiting.Remove(k);
                inFront[k]++;
                if (waiting.Count > 0)
                {
                    passedOn[k]++;
                    waiting.Add(k + cliques[k].Parent);
                }
            }
        }

        return Enumerable.Range(0, cliques.Length).Sum(k =>
            OfCone(loads[k].Order, loads[k].Variables + loads[k].Ties, loads[k].Coefficients + loads[k].Ties)
            + OfFront(inFront[k] + loads[k].Ties, passedOn[k] + cliques[k].SharedEntries));
    }
}
