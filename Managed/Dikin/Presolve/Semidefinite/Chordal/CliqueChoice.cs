using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Decides into which cliques a semidefinite cone is split.</summary>
internal static class CliqueChoice
{
    /// <summary>Overlapping cliques take more iterations and lose digits sooner, so they must save this factor.</summary>
    private const double LeastGain = 2;

    /// <summary>Null if the cone is best left whole.</summary>
    public static CliqueTree? For(int order, BlockPattern[] parts)
    {
        // Single entries go last, where they make up one orthant.
        Clique[] cliques = [.. parts.OrderBy(part => part.Vertices.Length == 1).SelectMany(part => For(part).Select(
            clique => new Clique(InCone(clique.Own, part), InCone(clique.Separator, part), clique.Parent)))];
        Footprint.Require(Array.ConvertAll<Clique, Cone>(cliques, clique => new SemidefiniteCone(clique.Order)), withRows: false);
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
        double limit = CliqueCost.OfTree(whole, part) / LeastGain;
        if (CliqueCost.OfCone(tree.Counts.Max(), 0, 0) > limit)
        {
            return whole;
        }

        Clique[] cliques = CliqueMerging.Merge(ChordalExtension.Cliques(graph, tree), part);
        return CliqueCost.OfTree(cliques, part) < limit ? cliques : whole;
    }
}
