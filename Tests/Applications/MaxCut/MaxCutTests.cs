using Dikin.Applications;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Applications;

public class MaxCutTests
{
    private static readonly Route[] Routes = [Route.InteriorPoint, Route.LowRank, Route.Subgradient];

    [Test]
    public void TheExampleOfTheDocs()
    {
        BooleanSolution cut = MaxCut.Solve(vertices: 5, edges: [(0, 1, 1), (1, 2, 1), (2, 3, 1), (3, 4, 1), (4, 0, 1)]);
        Assert.That((cut.Status, cut.Objective), Is.EqualTo((Status.Optimal, 4)));
        Assert.That(cut.Bound, Is.EqualTo(4.5225).Within(1e-4));
    }

    [Test]
    public void AnOddCycleMeetsItsClosedForm([ValueSource(nameof(Routes))] Route route, [Values(3, 9, 31)] int n)
    {
        BooleanSolution cut = MaxCut.Solve(
            n + 1, Enumerable.Range(0, n).Select(i => (i, (i + 1) % n, 1.0)), new() { Route = route });
        Assert.That((cut.Status, cut.Objective), Is.EqualTo((Status.Optimal, n - 1)));
        Assert.That(n * (1 + Math.Cos(Math.PI / n)) / 2, Is.InRange(cut.Relaxation - 1e-12, cut.Bound + 1e-12));
    }

    [Test]
    public void BoundsAreProvedAndSmallProblemsSolvedExactly(
        [ValueSource(nameof(Routes))] Route route, [Range(0, 3)] int seed, [Values] bool stopEarly)
    {
        const int N = 11;
        var random = new Random(seed);
        double unit = Math.Pow(1e4, seed - 2);
        var a = SparseMatrix.FromTriplets(N, N, Enumerable.Range(0, 35).SelectMany(_ =>
        {
            (int i, int j, double v) = (random.Next(N), random.Next(N), unit * random.Normal());
            return new[] { (i, j, v), (j, i, v) };
        }));
        var settings = new RouteSettings { Route = route };
        BooleanSolution best = BooleanQuadratic.Solve(
            a, stopEarly ? settings with { MaxSteps = 1, Solver = new() { MaxIterations = 1 } } : settings);
        Assert.That(best.Status, Is.EqualTo(stopEarly ? Status.IterationLimit : Status.Optimal));
        Assert.That(
            best.Bound / best.Relaxation, stopEarly ? Is.Not.NaN : Is.InRange(1, route == Route.Subgradient ? 1.01 : 1 + 1e-6));

        double[] dense = [.. Enumerable.Range(0, N * N).Select(at => a[at / N, at % N])], spectrum = new double[N];
        double Value(Func<int, int, double> product) => dense.Select((entry, at) => entry * product(at / N, at % N)).Sum();
        double optimum = Enumerable.Range(0, 1 << (N - 1)).Max(
            bits => Value((i, j) => (((bits >> i) ^ (bits >> j)) & 1) == 0 ? 1 : -1));
        Assert.That(
            (double[])[best.Objective, best.Objective, best.Relaxation, best.Bound],
            Is.EqualTo([
                optimum, Value((i, j) => best.Signs[i] * best.Signs[j]),
                Value((i, j) => Vectors.Dot(best.Vector(i), best.Vector(j))),
                best.Diagonal.ToArray().Sum()]).Within(1e-10 * unit));
        Assert.That(Enumerable.Range(0, N).Select(i => Vectors.Norm(best.Vector(i))), Is.All.EqualTo(1).Within(1e-12));
        double[] slack = [.. dense.Select((entry, at) => (at % (N + 1) == 0 ? best.Diagonal[at / N] : 0) - entry)];
        Assert.That(DenseKernels.Create().SymmetricEigen(new MatrixView(slack, N, N), spectrum, wantVectors: false));
        Assert.That(spectrum[0], Is.AtLeast(-1e-13 * unit));
    }

    [Test]
    public void ALargeGraphTakesTheLowRankRoute()
    {
        // An even torus is bipartite, so every edge is cut.
        const int Side = 40;
        BooleanSolution cut = MaxCut.Solve(Side * Side, Enumerable.Range(0, Side * Side).SelectMany(
            v => new[] { (v, (v + Side) % (Side * Side), 1.0), (v, (v / Side * Side) + ((v + 1) % Side), 1.0) }));
        Assert.That((cut.Status, cut.Route, cut.Objective), Is.EqualTo((Status.Optimal, Route.LowRank, 2 * Side * Side)));
    }

    [Test]
    public void TrivialAndBadProblems([ValueSource(nameof(Routes))] Route route)
    {
        BooleanSolution empty = MaxCut.Solve(3, [(1, 1, 5)], new() { Route = route });
        BooleanSolution negative = MaxCut.Solve(3, [(0, 1, -1), (1, 2, -2)], new() { Route = route });
        Assert.That(
            (empty.Status, empty.Bound, negative.Status, negative.Objective), Is.EqualTo((Status.Optimal, 0, Status.Optimal, 0)));
        BooleanSolution cancelled = MaxCut.Solve(
            4, [(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 2)], new() { Route = route }, new(true));
        Assert.That((cancelled.Status, cancelled.Bound >= 4.25), Is.EqualTo((Status.Cancelled, true)));
        Assert.That(() => MaxCut.Solve(2, [(0, 2, 1)]), Throws.ArgumentException.With.Message.Contain("(0, 2)"));
        Assert.That(
            () => BooleanQuadratic.Solve(SparseMatrix.FromTriplets(2, 2, [(0, 1, 1)])),
            Throws.ArgumentException.With.Message.Contain("symmetric"));
    }
}
