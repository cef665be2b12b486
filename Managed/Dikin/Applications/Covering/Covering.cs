using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>Fractional covering: minimize cᵀx subject to Ax ≥ d and x ≥ 0, where A, c and d are not negative.</summary>
public static class Covering
{
    /// <summary>
    /// Returns a cover and prices for the rows, both feasible whatever the status, unless a row cannot be covered.
    /// </summary>
    /// <param name="matrix">A: how much each column gives to each row.</param>
    /// <param name="costs">c, one for each column.</param>
    /// <param name="demands">d, one for each row; empty for all ones.</param>
    /// <param name="settings">The route and the limits.</param>
    /// <param name="cancellation">Stops the solve with the best bounds so far.</param>
    /// <exception cref="ArgumentException">Sizes disagree, or a number is negative or not finite.</exception>
    public static CoveringSolution Solve(
        SparseMatrix matrix,
        ReadOnlySpan<double> costs,
        ReadOnlySpan<double> demands = default,
        RouteSettings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        var run = new RouteRun(settings, allowLowRank: false, cancellation);
        var model =
            new CoveringModel(matrix, costs, demands.IsEmpty ? [.. Enumerable.Repeat(1.0, matrix.Rows)] : demands.ToArray());
        Route route = run.Settings.Route;
        route = route != Route.Auto ? route : FactorIsAffordable(model.Matrix, run) ? Route.InteriorPoint : Route.Subgradient;
        if (model.UncoveredRow >= 0)
        {
            return new CoveringSolution(run.Evident(Status.PrimalInfeasible, Bracket.None), route, [], model.Infeasibility());
        }

        var bounds = new CoveringBounds(model);
        Outcome outcome =
            model.Matrix.Rows == 0 ? run.Evident(Status.Optimal, bounds.Bracket)
            : route == Route.InteriorPoint ? ByInteriorPoint(model, bounds, run)
            : new CoveringAscent(model, bounds, run).Solve();
        return new CoveringSolution(outcome, route, model.RestoreCover(bounds.Cover), model.RestorePrices(bounds.Prices));
    }

    private static bool FactorIsAffordable(SparseMatrix a, RouteRun run)
    {
        const double Iterations = 25, Patience = 900, BytesPerEntry = 200;
        double side = Math.Min(a.Rows, a.Columns);
        if (Affordable(side * side, side * side * side / 3))
        {
            return true;
        }

        // A dense factor is too much, so count a sparse one, on the graph that joins rows and columns.
        int size = a.Rows + a.Columns;
        var graph = Graph.OfTriangle(new SparseMatrix(size, size, [.. new int[a.Rows], .. a.Starts], a.Indices, a.Entries));
        if (!Affordable(0, 0) || run.Budget.ShouldStop())
        {
            return false;
        }

        var tree = new EliminationTree(graph, MinimumDegree.Order(graph));
        return Affordable(tree.Entries, tree.Flops);

        bool Affordable(double entries, double flops) =>
            entries < Array.MaxLength
            && RouteRun.FitsInMemory((12 * entries) + (BytesPerEntry * a.Entries.Length))
            && run.FitsInTime(Iterations * flops, Patience);
    }

    private static Outcome ByInteriorPoint(CoveringModel model, CoveringBounds bounds, RouteRun run)
    {
        SparseMatrix a = model.Matrix;
        var entries = new TripletList(a.Entries.Length + a.Columns);
        for (int j = 0; j < a.Columns; j++)
        {
            for (int p = a.Starts[j]; p < a.Starts[j + 1]; p++)
            {
                entries.Add(a.Indices[p], j, -a.Entries[p]);
            }

            entries.Add(a.Rows + j, j, -1);
        }

        // The solver's gap is absolute for small objectives, so a rough optimum sets the unit of cost.
        double unit = Math.Min(1, bounds.Bracket.Bound);
        var b = new double[a.Rows + a.Columns];
        b.AsSpan(0, a.Rows).Fill(-1);
        Solution solution = run.SolveConic(
            new Problem(Array.ConvertAll(model.Costs, c => c / unit), entries.ToMatrix(b.Length, a.Columns), b,
                [new NonnegativeCone(b.Length)]),
            info => info with { Objective = unit * info.Objective, DualObjective = unit * info.DualObjective });
        bounds.OfferCover(solution.X);
        bounds.OfferPrices(solution.Z[..a.Rows], unit);
        return run.Conclude(solution.Status, bounds.Bracket, solution.Iterations);
    }
}
