using Dikin.Applications;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Applications;

public class CoveringTests
{
    [Test]
    public void TheExampleOfTheDocs()
    {
        var triangle = SparseMatrix.FromDense(new double[,] { { 1, 1, 0 }, { 0, 1, 1 }, { 1, 0, 1 } });
        CoveringSolution cover = Covering.Solve(triangle, costs: [1, 1, 1]);
        Assert.That((cover.Status, cover.Route), Is.EqualTo((Status.Optimal, Route.InteriorPoint)));
        Assert.That(cover.X.ToArray(), Is.All.EqualTo(0.5).Within(1e-6));
    }

    [Test]
    public void BothRoutesProveTheirBounds([Values(Route.Auto, Route.Subgradient)] Route route, [Range(0, 5)] int seed)
    {
        var random = new Random(seed);
        double unit = Math.Pow(1e3, seed - 3);
        double[] costs = [.. Enumerable.Range(0, 200).Select(j => j < seed % 3 ? 0 : unit * random.Between(1, 50))];
        double[] demands = [.. Enumerable.Range(0, 30).Select(i => i == seed ? 0 : random.Between(1, 3))];
        var a = SparseMatrix.FromTriplets(
            30, 200, Enumerable.Range(0, 700).Select(k => (k % 30, random.Next(200), random.Between(0.5, 2))));
        CoveringSolution cover = Covering.Solve(a, costs, demands, new() { Route = route });
        Assert.That(cover.Status, Is.EqualTo(Status.Optimal));
        Assert.That(cover.Objective / cover.Bound, Is.InRange(1 - 1e-12, route == Route.Auto ? 1 + 1e-6 : 1.01));
        AssertFeasible(a, costs, demands, cover);

        CoveringSolution early = Covering.Solve(
            a, costs, demands, new() { Route = route, MaxSteps = 1, Solver = new() { MaxIterations = 1 } });
        Assert.That(early.Status, Is.EqualTo(Status.IterationLimit));
        AssertFeasible(a, costs, demands, early);
    }

    [Test]
    public void AFallbackToTheRoughRouteIsNotCalledOptimal()
    {
        var a = SparseMatrix.FromDense(new double[,] { { 1, 1, 0 }, { 0, 1, 1 }, { 1, 0, 1 } });
        CoveringSolution cover = Covering.Solve(a, [2, 3, 4], settings: new() { Solver = new() { TimeLimit = TimeSpan.Zero } });
        Assert.That((cover.Status, cover.Route), Is.EqualTo((Status.TimeLimit, Route.Subgradient)));
        var run = new RouteRun(null, false, default);
        Assert.That(run.Conclude(Status.Optimal, new(1, 1.009, 0.009), 1).Status, Is.EqualTo(Status.NearOptimal));
    }

    [Test]
    public void TrivialAndBadProblems()
    {
        var a = SparseMatrix.FromDense(new double[,] { { 1, 1 }, { 0, 0 } });
        CoveringSolution none = Covering.Solve(a, [1, 1]), free = Covering.Solve(a, [0, 1], [3, 0]);
        Assert.That((none.Status, none.Prices[1]), Is.EqualTo((Status.PrimalInfeasible, 1)));
        Assert.That((free.Status, free.Objective, free.X[0]), Is.EqualTo((Status.Optimal, 0, 3)));
        Assert.That(() => Covering.Solve(a, [1, -1]), Throws.ArgumentException.With.Message.Contain("cost is -1"));
        Assert.That(() => Covering.Solve(a, [1, 1], settings: new() { Route = Route.LowRank }), Throws.ArgumentException);
    }

    private static void AssertFeasible(SparseMatrix a, double[] costs, double[] demands, CoveringSolution cover)
    {
        double[] x = cover.X.ToArray(), u = cover.Prices.ToArray();
        Assert.That(x.Concat(u), Is.All.AtLeast(0));
        Assert.That(demands.Select((d, i) => x.Dot(x.Select((_, j) => a[i, j])) - d), Is.All.AtLeast(-1e-12));
        Assert.That(costs.Select((c, j) => u.Dot(u.Select((_, i) => a[i, j])) <= c * (1 + 1e-12)), Is.All.True);
        Assert.That((double[])[x.Dot(costs), u.Dot(demands)], Is.EqualTo([cover.Objective, cover.Bound]).Within(1e-10).Percent);
    }
}
