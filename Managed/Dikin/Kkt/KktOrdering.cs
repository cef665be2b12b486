using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Chooses how to factor the Newton system, by predicted cost. The three classical forms are three orders of elimination:
/// the normal equations take the bounded variables first; the dense form takes the inequalities first, then the Hessian and the
/// equalities as two dense Cholesky factorizations; the augmented system leaves everything to minimum degree.
/// </summary>
internal static class KktOrdering
{
    /// <summary>The normal equations never pivot on an empty diagonal, which is worth this factor in time.</summary>
    private const double StabilityPremium = 1.5;

    /// <summary>The flops that take as long as one entry of the factor does in the triangular solves of an iteration.</summary>
    private const double FlopsPerEntry = 150;

    public static Supernodes Analyse(KktLayout layout)
    {
        int tail = layout.Kinds.Count(kind => !IsConeRow(kind));
        bool dense = layout.CliqueEntries > 0.1 * tail * tail;
        Graph graph = layout.ToGraph(withCliques: !dense);
        EliminationTree tree = dense ? DenseForm(graph, layout, tail) : Cheapest(graph, layout);
        return new Supernodes(graph, tree, layout.Signs);
    }

    private static bool IsConeRow(Unknown kind) => kind is Unknown.Inequality or Unknown.Whitened;

    private static double Cost(EliminationTree tree) => tree.Flops + (FlopsPerEntry * tree.Entries);

    private static EliminationTree DenseForm(Graph graph, KktLayout layout, int tail) =>
        new(graph, [.. Enumerable.Range(0, graph.Size).OrderBy(v => IsConeRow(layout.Kinds[v]) ? 0 : layout.Signs[v] > 0 ? 1 : 2)], tail);

    private static EliminationTree Cheapest(Graph graph, KktLayout layout)
    {
        bool[] rows = WhitenedRows(graph, layout), first = WithNormalColumns(graph, layout, rows, out double productFlops);
        double leastCost = FlopsPerEntry * (graph.Size + (graph.Neighbours.Length / 2));
        EliminationTree? normal = productFlops > 0 && productFlops < leastCost ? Order(graph, first) : null;
        if (normal is not null && Cost(normal) < 1.5 * StabilityPremium * leastCost)
        {
            return normal;
        }

        EliminationTree augmented = Order(graph, rows);
        if (productFlops >= leastCost && productFlops < StabilityPremium * augmented.Flops)
        {
            normal = Order(graph, first);
        }

        return normal is not null && Cost(normal) < StabilityPremium * Cost(augmented) ? normal : augmented;
    }

    /// <summary>
    /// The whitened rows go first in every form, unless they are dense. After a variable with an empty diagonal, their own
    /// diagonal of -1 would be lost to rounding.
    /// </summary>
    private static bool[] WhitenedRows(Graph graph, KktLayout layout)
    {
        double typical = Enumerable.Range(0, graph.Size).Where(v => layout.Kinds[v] == Unknown.Whitened).Select(v => graph[v].Length).DefaultIfEmpty().Average();
        double dense = Math.Max(Math.Max(50, 10 * typical), 4 * Math.Sqrt(layout.Problem.Variables));
        return [.. layout.Kinds.Select((kind, v) => kind == Unknown.Whitened && graph[v].Length <= dense)];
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
    private static EliminationTree Order(Graph graph, bool[] first)
    {
        int[] rest = MinimumDegree.Order(graph.Eliminate(first, out int[] kept));
        return new EliminationTree(graph, [.. Enumerable.Range(0, graph.Size).Where(v => first[v]), .. rest.Select(v => kept[v])]);
    }
}
