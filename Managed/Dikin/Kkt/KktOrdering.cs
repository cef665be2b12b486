using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Chooses how to factor the Newton system, by predicted cost. The three classical forms are three orders of elimination:
/// the normal equations take the bounded variables first; the dense form takes the inequalities first, then the Hessian and the
/// equalities as two dense Cholesky factorizations; the augmented system leaves everything to the ordering.
/// </summary>
internal static class KktOrdering
{
    /// <summary>The normal equations never pivot on an empty diagonal, which is worth this factor in time.</summary>
    private const double StabilityPremium = 1.5;

    /// <summary>The flops that take as long as one entry of the factor does in the triangular solves of an iteration.</summary>
    private const double FlopsPerEntry = 150;

    /// <summary>
    /// An unknown that goes first and has more neighbours than this is cheaper kept as a clique than as its edges.
    /// </summary>
    private const int LongestExpanded = 32;

    /// <summary>The flops for each link of the graph from which the iterations can repay a nested dissection.</summary>
    private const double WorthDissecting = 8000;

    public static Supernodes Analyse(KktLayout layout)
    {
        int tail = layout.Kinds.Count(kind => !IsConeRow(kind));

        // The cliques must be a good part of a dense factor's work, or have more edges than it has entries.
        bool dense = layout.CliqueCubes > 0.3 * Math.Pow(tail, 3) || layout.CliqueEntries > 0.5 * tail * tail;
        Graph graph = layout.ToGraph(withCliques: !dense);
        EliminationTree tree = dense ? DenseForm(graph, layout, tail) : Cheapest(graph, layout);
        return new Supernodes(graph, tree, layout.Signs);
    }

    private static bool IsConeRow(Unknown kind) => kind is Unknown.Inequality or Unknown.Whitened;

    private static double Cost(EliminationTree tree) => tree.Flops + (FlopsPerEntry * tree.Entries);

    private static EliminationTree DenseForm(Graph graph, KktLayout layout, int tail) =>
        new(graph, [.. Enumerable.Range(0, graph.Size).OrderBy(
            v => IsConeRow(layout.Kinds[v]) ? 0 : layout.Signs[v] > 0 ? 1 : 2)], tail);

    private static EliminationTree Cheapest(Graph graph, KktLayout layout)
    {
        bool[] rows = WhitenedRows(graph, layout), columns = WithNormalColumns(graph, layout, rows, out double productFlops);
        bool isProductSmall = productFlops > 0 && productFlops < 20.0 * graph.Links;
        double leastCost = FlopsPerEntry * (graph.Size + (graph.Links / 2));
        Candidate? normal, augmented;
        if (isProductSmall)
        {
            // A second ordering costs as much as several factorizations, and seldom wins unless the product added many edges.
            (normal, augmented) = Passes.AndMaybe(
                graph.Links, () => ByDegree(graph, columns), () => ByDegree(graph, rows),
                first => first.Links >= 1.4 * graph.Links && Cost(first.Tree) >= 1.5 * StabilityPremium * leastCost);
        }
        else
        {
            (augmented, normal) = Passes.AndMaybe(
                productFlops > 0 ? graph.Links : 0, () => ByDegree(graph, rows), () => ByDegree(graph, columns),
                first => productFlops > 0 && productFlops < StabilityPremium * first.Tree.Flops);
        }

        bool isNormal = augmented is null || (normal is not null && Cost(normal.Tree) < StabilityPremium * Cost(augmented.Tree));
        return Dissected(graph, isNormal ? normal! : augmented!);
    }

    /// <summary>
    /// The whitened rows go first in every form, unless they are dense. After a variable with an empty diagonal, their own
    /// diagonal of -1 would be lost to rounding.
    /// </summary>
    private static bool[] WhitenedRows(Graph graph, KktLayout layout)
    {
        int count = 0;
        double links = 0;
        for (int v = 0; v < graph.Size; v++)
        {
            (count, links) = layout.Kinds[v] == Unknown.Whitened ? (count + 1, links + graph[v].Length) : (count, links);
        }

        double dense = Math.Max(Math.Max(50, 10 * links / Math.Max(1, count)), 4 * Math.Sqrt(layout.Problem.Variables));
        var rows = new bool[graph.Size];
        for (int v = 0; v < rows.Length && count > 0; v++)
        {
            rows[v] = layout.Kinds[v] == Unknown.Whitened && graph[v].Length <= dense;
        }

        return rows;
    }

    /// <summary>Adds the held variables that are coupled to no other variable, without the dense columns.</summary>
    private static bool[] WithNormalColumns(Graph graph, KktLayout layout, bool[] rows, out double productFlops)
    {
        int variables = layout.Problem.Variables;
        double dense = Math.Max(40, 10.0 * graph.Starts[variables] / Math.Max(1, variables));
        bool[] first = [.. rows];
        productFlops = 0;
        for (int j = 0; j < variables; j++)
        {
            first[j] = layout.Kinds[j] == Unknown.HeldVariable && graph[j].Length <= dense;
            foreach (int neighbour in graph[j])
            {
                first[j] &= neighbour >= variables && !rows[neighbour];
            }

            productFlops += first[j] ? (double)graph[j].Length * graph[j].Length : 0;
        }

        return first;
    }

    /// <summary>The chosen unknowns first, and the rest by minimum degree.</summary>
    private static Candidate ByDegree(Graph graph, bool[] first)
    {
        Graph rest = graph.Eliminate(first, out int[] kept, LongestExpanded);
        return new Candidate(
            first, rest.Links, Complete(graph, first, kept, MinimumDegree.Order(rest, kept.Length, kept.Length)));
    }

    /// <summary>
    /// The candidate's tree, or that of a nested dissection with the same unknowns first if it is worth trying and wins.
    /// </summary>
    private static EliminationTree Dissected(Graph graph, Candidate candidate)
    {
        if (candidate.Tree.Flops <= WorthDissecting * Math.Max(candidate.Links, graph.Links))
        {
            return candidate.Tree;
        }

        Graph rest = graph.Eliminate(candidate.First, out int[] kept);
        if (candidate.Tree.Flops <= WorthDissecting * rest.Links)
        {
            return candidate.Tree;
        }

        EliminationTree dissected = Complete(graph, candidate.First, kept, NestedDissection.Order(rest));
        return Cost(dissected) < Cost(candidate.Tree) ? dissected : candidate.Tree;
    }

    private static EliminationTree Complete(Graph graph, bool[] first, int[] kept, int[] rest)
    {
        var order = new int[graph.Size];
        int count = 0;
        for (int v = 0; v < first.Length; v++)
        {
            order[count] = v;
            count += first[v] ? 1 : 0;
        }

        foreach (int v in rest)
        {
            order[count++] = kept[v];
        }

        return new EliminationTree(graph, order);
    }

    /// <summary>An order by minimum degree, with the unknowns that it takes first and the links that they leave.</summary>
    private sealed record Candidate(bool[] First, int Links, EliminationTree Tree);
}
