using Dikin.Applications;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Applications;

public class FlowTests
{
    private static readonly (int From, int To, double Capacity)[] Roads = [(1, 2, 10), (2, 3, 10), (1, 3, 2)];

    [Test]
    public void TheExampleOfTheDocs()
    {
        FlowSolution flow = ConcurrentFlow.Solve(arcs: [(1, 2, 10), (2, 3, 10), (1, 3, 2)], demands: [(1, 3, 20), (2, 3, 4)]);
        Assert.That(flow.Objective, Is.EqualTo(0.5).Within(1e-6));
        Assert.That(flow.FlowsFrom(1), Is.EqualTo([8, 8, 2]).Within(1e-4));
    }

    [Test]
    public void NoRoutePassesThroughAZone([Values(Route.Auto, Route.Subgradient)] Route route)
    {
        FlowSolution flow = ConcurrentFlow.Solve(Roads, [(1, 3, 20), (2, 3, 4)], firstThroughNode: 3, new() { Route = route });
        Assert.That(flow.Status, Is.EqualTo(Status.Optimal));
        Assert.That((double[])[flow.Objective - 1e-15, 0.1, flow.Bound + 1e-15], Is.Ordered);
    }

    [Test]
    public void FlowsAreConservedAndLengthsProveTheBound(
        [Values(Route.Auto, Route.Subgradient)] Route route, [Range(0, 11)] int seed)
    {
        const int Nodes = 16, Zones = 3;
        var random = new Random(seed);
        double unit = Math.Pow(10, seed - 6);
        (int From, int To, double Capacity)[] arcs =
        [
            .. Enumerable.Range(Zones, Nodes - Zones).Select(i => (i, i + 1 < Nodes ? i + 1 : Zones, random.Between(1, 3))),
            .. Enumerable.Range(0, Zones).SelectMany(i => new[] { (i, 5 + i, 9.0), (9 + i, i, 9.0) }),
            .. Enumerable.Range(0, 50).Select(k => (random.Next(Nodes), random.Next(Nodes), k < 3 ? 0 : random.Between(0.1, 4))),
        ];
        (int Origin, int Destination, double Amount)[] demands =
            [.. Enumerable.Range(0, 60).Select(_ => (random.Next(Nodes), random.Next(Nodes), unit * random.NextDouble()))];
        var settings = new RouteSettings { Route = route, Gap = route == Route.Auto ? null : 0.05 };
        FlowSolution flow = ConcurrentFlow.Solve(arcs, demands, Zones, settings);
        Assert.That(flow.Status, Is.EqualTo(Status.Optimal));
        Assert.That(flow.Bound / flow.Objective, Is.InRange(1 - 1e-12, 1 + (settings.Gap ?? 1e-6)));

        double[] total = new double[arcs.Length], lengths = flow.Lengths.ToArray();
        double distance = 0;
        for (int origin = 0; origin < Nodes; origin++)
        {
            double[] own = flow.FlowsFrom(origin), balance = new double[Nodes];
            double[] far = [.. balance.Select((_, node) => node == origin ? 0 : double.PositiveInfinity)];
            total = total.Plus(1, own);
            foreach (((int from, int to, _), double amount) in arcs.Zip(own))
            {
                Assert.That(amount == 0 || (amount > 0 && (from >= Zones || from == origin)));
                balance[from] -= amount;
                balance[to] += amount;
            }

            for (int pass = 0; pass < Nodes; pass++)
            {
                foreach (((int from, int to, _), double length) in arcs.Zip(lengths).Where(
                    a => a.First.From >= Zones || a.First.From == origin))
                {
                    far[to] = Math.Min(far[to], far[from] + length);
                }
            }

            foreach ((_, int destination, double amount) in demands.Where(demand => demand.Origin == origin))
            {
                balance[destination] -= flow.Objective * amount;
                balance[origin] += flow.Objective * amount;
                distance += amount * far[destination];
            }

            Assert.That(balance, Is.All.EqualTo(0).Within(1e-9));
        }

        Assert.That(total, Is.EqualTo(flow.Flows.ToArray()).Within(1e-9));
        Assert.That(total.Zip(arcs, (load, arc) => load - arc.Capacity), Is.All.AtMost(1e-9));
        Assert.That(lengths, Is.All.AtLeast(0));
        Assert.That(lengths.Dot(arcs.Select(arc => arc.Capacity)) / distance, Is.EqualTo(flow.Bound).Within(1e-8).Percent);
    }

    [Test]
    public void TheSubgradientRouteFindsACutLongBeforeItsLengthsSettle()
    {
        // Two complete graphs, joined by two narrow arcs.
        (int, int, double)[] arcs =
        [
            .. from i in Enumerable.Range(0, 20) from j in Enumerable.Range(0, 20) where i / 10 == j / 10 select (i, j, 5.0),
            (1, 11, 1), (2, 12, 2),
        ];
        FlowSolution flow = ConcurrentFlow.Solve(arcs, [(0, 19, 4), (5, 15, 2)], settings: new() { Route = Route.Subgradient });
        Assert.That((flow.Status, flow.Bound), Is.EqualTo((Status.Optimal, 0.5)));
        Assert.That(flow.Iterations, Is.LessThan(2000));
    }

    [Test]
    public void TrivialAndBadProblems()
    {
        FlowSolution cut = ConcurrentFlow.Solve(Roads, [(1, 2, 1), (3, 1, 1)]);
        Assert.That((cut.Status, cut.Objective, cut.Bound, cut.Unreachable), Is.EqualTo((Status.Optimal, 0, 0, (3, 1))));
        Assert.That(ConcurrentFlow.Solve(Roads, [(1, 1, 5), (1, 2, 0)]).Status, Is.EqualTo(Status.DualInfeasible));
        Assert.That(ConcurrentFlow.Solve(Roads, [(1, 3, 1)], cancellation: new(true)).Status, Is.EqualTo(Status.Cancelled));
        Assert.That(
            () => ConcurrentFlow.Solve(Roads, [(1, 2, -1)]), Throws.ArgumentException.With.Message.Contain("node 1 to node 2"));
    }
}
