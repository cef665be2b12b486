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

    /// <summary>A cone's own work, with forming its Schur complement.</summary>
    public static double OfCone(double order, double variables, double coefficients) =>
        PerCone + (order * order * (PerSquare + (PerCube * order)))
        + (variables * ((PerPair * variables) + (PerProduct * coefficients)));

    /// <summary>Eliminating from a dense front all but the variables that it passes on.</summary>
    public static double OfFront(double variables, double passedOn) =>
        PerFactorCube * (Math.Pow(variables, 3) - Math.Pow(passedOn, 3));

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
