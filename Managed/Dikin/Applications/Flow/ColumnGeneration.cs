using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Concurrent flow by column generation. The conic solver mixes each origin's routings so as to minimize the worst congestion of
/// the arcs that have been overloaded so far, a program far smaller than one with a variable for every origin and arc. The
/// routings are the shortest paths under its multipliers and, since those alone converge slowly, those of a balancer.
/// </summary>
internal sealed class ColumnGeneration(FlowNetwork network, ShortestPaths paths, FlowBounds bounds, RouteRun run)
{
    private readonly double[] capacities = network.Capacities;
    private readonly double[] loads = new double[network.Capacities.Length], prices = new double[network.Capacities.Length];
    private readonly List<Routing> pool = [];
    private readonly List<int> watched = [];
    private readonly int[] rowOf = [.. Enumerable.Repeat(-1, network.Capacities.Length)];

    public static double PredictBytes(FlowNetwork network)
    {
        const double RoutingsPerOrigin = 6, BytesPerNode = 12;
        double balancer = sizeof(double) * (double)network.Capacities.Length;
        return network.Origins.Length * (balancer + (RoutingsPerOrigin * BytesPerNode * network.Names.Length));
    }

    public Outcome Solve()
    {
        // The program is not worth its cost until the balancer has found the bottleneck.
        const double Narrow = 0.02;
        const int RoutingsPerProgram = 3;
        var balancer = new FlowBalancer(network, paths);
        for (int round = 0, due = 0; ; round++)
        {
            List<Routing> balanced = [.. balancer.Flows.Select((flows, k) => new Routing(k, flows) { Weight = 1 })];
            Mix(balanced);
            Price(balancer.Lengths, keep: false);
            double gap = bounds.Bracket.Gap;
            if (gap > run.Gap && gap < Narrow && round > due - RoutingsPerProgram && !run.Budget.ShouldStop())
            {
                WatchOverloadedArcs();
                pool.AddRange(balanced);
                due = round < due ? due : round + 1 + SolveProgram();
            }

            run.Report(bounds.Bracket, round);
            Status? stop =
                bounds.Bracket.Gap <= run.Gap ? Status.Optimal
                : round >= run.Settings.Solver.MaxIterations ? Status.IterationLimit
                : run.Budget.Exhausted;
            if (stop is Status status)
            {
                return run.Conclude(status, bounds.Bracket, round);
            }

            balancer.Improve(bounds.Bracket.Gap, run.Budget.ShouldStop);
        }
    }

    /// <summary>
    /// Finds the pool's best weights and the arcs' prices. Returns how many of the balancer's rounds cost as much.
    /// </summary>
    private int SolveProgram()
    {
        // While the gap is wide, a rough solve is enough, and its central multipliers swing less from round to round.
        const double Accuracy = 0.01, LongestWait = 10;
        Problem program = Formulate();
        Solution solution = run.SolvePart(program, Math.Max(1e-13, Accuracy * bounds.Bracket.Gap));
        var totals = new double[network.Origins.Length];
        for (int t = 0; t < pool.Count; t++)
        {
            Routing routing = pool[t];
            totals[routing.Origin] += routing.Weight = Math.Max(0, solution.X[t]);
            bool idle = routing.Weight < Math.Min(Accuracy, totals.Length * solution.Z[totals.Length + watched.Count + t]);
            routing.IdleRounds = idle ? routing.IdleRounds + 1 : 0;
        }

        if (Array.TrueForAll(totals, total => total is > 0.5 and < 2))
        {
            pool.ForEach(routing => routing.Weight /= totals[routing.Origin]);
            for (int row = 0; row < watched.Count; row++)
            {
                prices[watched[row]] = Math.Max(0, solution.Z[totals.Length + row]) / capacities[watched[row]];
            }

            Mix(pool);
            WatchOverloadedArcs();
            Price(prices, keep: true);
        }

        pool.RemoveAll(routing => routing.IdleRounds > 1);
        return (int)Math.Min(LongestWait, (double)solution.Iterations * program.A.Entries.Length / totals.Length / loads.Length);
    }

    /// <summary>
    /// Minimize θ, in units of the best congestion so far, such that each origin's weights are a convex combination.
    /// </summary>
    private Problem Formulate()
    {
        int origins = network.Origins.Length, signs = origins + watched.Count, theta = pool.Count;
        var entries = new TripletList();
        for (int t = 0; t < pool.Count; t++)
        {
            Routing routing = pool[t];
            entries.Add(routing.Origin, t, 1);
            entries.Add(signs + t, t, -1);
            for (int p = 0; p < routing.Arcs.Length; p++)
            {
                if (rowOf[routing.Arcs[p]] is >= 0 and int row)
                {
                    entries.Add(origins + row, t, bounds.Share * routing.Flows[p] / capacities[routing.Arcs[p]]);
                }
            }
        }

        for (int row = origins; row < signs; row++)
        {
            entries.Add(row, theta, -1);
        }

        double[] q = new double[theta + 1], b = new double[signs + theta];
        q[theta] = 1;
        b.AsSpan(0, origins).Fill(1);
        return new Problem(
            q, entries.ToMatrix(b.Length, q.Length), b, [new ZeroCone(origins), new NonnegativeCone(b.Length - origins)]);
    }

    /// <summary>
    /// Computes the bound that some lengths give. It can keep each shortest-path tree that beats its origin's mix.
    /// </summary>
    private void Price(double[] lengths, bool keep)
    {
        const double Gain = 1e-9;
        double[] flows = new double[lengths.Length], present = new double[network.Origins.Length];
        foreach (Routing routing in keep ? pool : [])
        {
            present[routing.Origin] += routing.Weight * routing.Length(lengths);
        }

        double total = 0;
        for (int k = 0; k < present.Length; k++)
        {
            paths.Load(k, lengths, flows);
            double distance = Vectors.Dot(lengths, flows);
            total += distance;
            if (distance < (1 - Gain) * present[k])
            {
                pool.Add(new Routing(k, flows));
            }
        }

        bounds.OfferLengths(lengths, total);
    }

    private void WatchOverloadedArcs()
    {
        const int Batch = 30;
        int[] worst = [.. Enumerable.Range(0, loads.Length)
            .Where(arc => rowOf[arc] < 0 && loads[arc] * bounds.Bound > capacities[arc])
            .OrderByDescending(arc => loads[arc] / capacities[arc])
            .Take(Batch + (watched.Count / 4))];
        foreach (int arc in worst)
        {
            rowOf[arc] = watched.Count;
            watched.Add(arc);
        }
    }

    /// <summary>Loads the network with the weighted routings, and keeps their mix if it is the best so far.</summary>
    private void Mix(List<Routing> parts)
    {
        Array.Clear(loads);
        parts.ForEach(routing => routing.AddTo(routing.Weight, loads));
        if (bounds.Share * bounds.Congestion(loads) < 1)
        {
            List<(Routing Routing, double Weight)> mix = parts.ConvertAll(routing => (routing, routing.Weight));
            bounds.SetFlows(
                loads,
                (k, flows) =>
                    mix.FindAll(part => part.Routing.Origin == k).ForEach(part => part.Routing.AddTo(part.Weight, flows)));
        }
    }

    /// <summary>One way to send all of an origin's demands.</summary>
    private sealed class Routing
    {
        public Routing(int origin, double[] flows)
        {
            Origin = origin;
            Arcs = [.. Enumerable.Range(0, flows.Length).Where(arc => flows[arc] > 0)];
            Flows = Array.ConvertAll(Arcs, arc => flows[arc]);
        }

        public int Origin { get; }

        public int[] Arcs { get; }

        public double[] Flows { get; }

        public double Weight { get; set; }

        public int IdleRounds { get; set; }

        public double Length(double[] lengths)
        {
            double sum = 0;
            for (int p = 0; p < Arcs.Length; p++)
            {
                sum += Flows[p] * lengths[Arcs[p]];
            }

            return sum;
        }

        public void AddTo(double weight, double[] loads)
        {
            for (int p = 0; p < Arcs.Length; p++)
            {
                loads[Arcs[p]] += weight * Flows[p];
            }
        }
    }
}
