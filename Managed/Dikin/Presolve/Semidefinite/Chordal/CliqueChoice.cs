using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Decides whether a semidefinite cone is split into cliques, solved by completion, or left whole.</summary>
internal static class CliqueChoice
{
    /// <summary>Overlapping cliques take more iterations and lose digits sooner, so they must save this factor.</summary>
    private const double LeastGain = 2;

    /// <summary>A completion must save this factor, as a run that stalls in one has to start again on the whole cone.</summary>
    private const double CompletionPremium = 1.2;

    /// <summary>The room for a completion, in squares of its order: Z, S⁻¹, a Schur complement and a spare.</summary>
    private const double CompletionSquares = 4;

    /// <summary>Null if the cone is best left whole.</summary>
    public static CliqueTree? For(int order, BlockPattern[] parts)
    {
        // Single entries go last, where they make up one orthant.
        Clique[] cliques = [.. parts.OrderBy(part => part.Vertices.Length == 1).SelectMany(part => For(part).Select(
            clique => clique with { Own = InCone(clique.Own, part), Separator = InCone(clique.Separator, part) }))];
        Footprint.Require([.. cliques.Where(c => !c.IsCompleted).Select(c => new SemidefiniteCone(c.Order))], withRows: false);
        return cliques.Length > 1 ? new CliqueTree(order, cliques) : null;
    }

    private static int[] InCone(int[] places, BlockPattern part) => Array.ConvertAll(places, place => part.Vertices[place]);

    private static Clique[] For(BlockPattern part)
    {
        int order = part.Vertices.Length;
        Clique[] whole = [new([.. Enumerable.Range(0, order)], [], 0)];
        if (!part.IsSparse)
        {
            return whole;
        }

        var edges = new EdgeList(order, part.Edges.Count);
        foreach ((int row, int column) in part.Edges)
        {
            edges.Add(row, column);
        }

        Graph graph = edges.ToGraph(mayRepeat: false);
        var tree = new EliminationTree(graph, MinimumDegree.Order(graph));
        double wholeCost = CliqueCost.OfTree(whole, part);
        if (CliqueCost.OfCompleted(new CliqueLoad(tree.Counts.Max(), 0, 0, 0), 0, order) > wholeCost)
        {
            return whole;
        }

        Clique[] cliques = ChordalExtension.Cliques(graph, tree);
        Clique[] merged = CliqueMerging.Merge(cliques, part, (load, shared) => CliqueCost.OfCompleted(load, shared, order));
        bool completes = merged.Length > 1 && CompletionSquares * sizeof(double) * order * order < MemoryGuard.Available;
        double completedCost = completes ? CompletionPremium * CliqueCost.OfCompletion(cliques, merged, part) : wholeCost;
        double limit = Math.Min(wholeCost, completedCost) / LeastGain;
        if (CliqueCost.OfCone(tree.Counts.Max(), 0, 0) <= limit
            && CliqueMerging.Merge(cliques, part, CliqueCost.OfSplit) is var split && CliqueCost.OfTree(split, part) < limit)
        {
            return split;
        }

        return completedCost < wholeCost ? Array.ConvertAll(merged, clique => clique with { IsCompleted = true }) : whole;
    }
}
