using Dikin.Dense;
using Dikin.Problems;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>Maximum concurrent flow: the largest share λ of all demands that a directed network can carry at once.</summary>
public static class ConcurrentFlow
{
    /// <summary>
    /// Returns flows that carry the objective's share, and arc lengths that prove the bound, whatever the status.
    /// </summary>
    /// <param name="arcs">The arcs. Any numbers may name the nodes.</param>
    /// <param name="demands">What is to be sent. Repeated pairs add up, and what a node sends to itself needs no arc.</param>
    /// <param name="firstThroughNode">A route may start or end at a node below this one, but not pass through it.</param>
    /// <param name="settings">The route and the limits.</param>
    /// <param name="cancellation">Stops the solve with the best bounds so far.</param>
    /// <exception cref="ArgumentException">A capacity or an amount is negative or not finite.</exception>
    public static FlowSolution Solve(
        IEnumerable<(int From, int To, double Capacity)> arcs,
        IEnumerable<(int Origin, int Destination, double Amount)> demands,
        int firstThroughNode = int.MinValue,
        RouteSettings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(arcs);
        ArgumentNullException.ThrowIfNull(demands);
        var run = new RouteRun(settings, allowLowRank: false, cancellation);
        var network = new FlowNetwork(arcs, demands, firstThroughNode);
        Route route = run.Settings.Route;
        route = route != Route.Auto ? route
            : RouteRun.FitsInMemory(ColumnGeneration.PredictBytes(network)) ? Route.InteriorPoint
            : Route.Subgradient;
        var paths = new ShortestPaths(network);
        var bounds = new FlowBounds(network);
        if (network.Origins.Length == 0)
        {
            return new FlowSolution(run.Evident(Status.DualInfeasible, Bracket.None), route, network, bounds);
        }

        if (paths.FindUnreachable() is { } pair)
        {
            return new FlowSolution(run.Evident(Status.Optimal, default), route, network, bounds) { Unreachable = pair };
        }

        Outcome outcome = route == Route.InteriorPoint
            ? new ColumnGeneration(network, paths, bounds, run).Solve()
            : BySubgradient(network, paths, bounds, run);
        return new FlowSolution(outcome, route, network, bounds);
    }

    /// <summary>1/λ is the maximum of the demands' total distance, over arc lengths t ≥ 0 with ⟨capacity, t⟩ = 1.</summary>
    private static Outcome BySubgradient(FlowNetwork network, ShortestPaths paths, FlowBounds bounds, RouteRun run)
    {
        int arcs = network.Capacities.Length;
        long size = (long)network.Origins.Length * arcs;
        MemoryGuard.RequireArrays(size, 2, "Keeping each origin's flows");
        var distance = new TotalDistance(network, paths);
        Ascent ascent = run.CreateAscent(distance, new Simplex(network.Capacities));
        double[] loads = new double[arcs], lengths = new double[arcs], cut = new double[arcs], unused = new double[arcs];
        (Status status, _) = ascent.Run(Assess, run.Budget);
        return run.Conclude(status, bounds.Bracket, ascent.Steps);

        Bracket Assess()
        {
            if (!run.Budget.ShouldStop())
            {
                ascent.TryMeanPoint();
            }

            bounds.OfferLengths(ascent.Best, ascent.BestValue);

            // Only the latest mean is kept for each origin, so it stands even if an earlier one was better.
            ascent.MeanSubgradient(loads);
            bounds.SetFlows(loads, (origin, flows) => ascent.MeanDual(flows, origin * arcs));
            OfferBottlenecks();
            return bounds.Bracket;
        }

        // The barrier leaves some length on every arc, which loosens the bound long after the flows are good. At the optimum
        // only full arcs have any, so take it from ever more of the others. Where the rest form a cut, equal lengths are exact.
        void OfferBottlenecks()
        {
            ascent.MeanPoint(lengths);
            foreach (double full in (ReadOnlySpan<double>)[0.7, 0.9, 0.97, 0.99])
            {
                for (int arc = 0; arc < arcs; arc++)
                {
                    cut[arc] = bounds.Share * loads[arc] < full * network.Capacities[arc] ? 0 : 1;
                    lengths[arc] *= cut[arc];
                }

                Offer(lengths);
                Offer(cut);
            }
        }

        void Offer(double[] trial)
        {
            if (!run.Budget.ShouldStop())
            {
                bounds.OfferLengths(trial, distance.Evaluate(trial, unused));
            }
        }
    }

    /// <summary>
    /// Its subgradient is the load of sending everything by shortest paths, and its dual point that load by origin.
    /// </summary>
    private sealed class TotalDistance(FlowNetwork network, ShortestPaths paths) : IConcaveFunction
    {
        private readonly double[] flows = new double[network.Origins.Length * network.Capacities.Length];

        public int DualDimension => flows.Length;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
        {
            subgradient.Clear();
            for (int k = 0; k < network.Origins.Length; k++)
            {
                Span<double> own = flows.AsSpan(k * x.Length, x.Length);
                paths.Load(k, x, own);
                Vectors.AddScaled(1, own, subgradient);
            }

            return Vectors.Dot(x, subgradient);
        }

        public void AddDual(double weight, Span<double> sum) => Vectors.AddScaled(weight, flows, sum);
    }
}
