using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class SolverTests
{
    private static readonly Planted Mixed = Planted.Create(Status.Optimal, Planted.Mix(0b1101111, new Random(1)), new Random(2));

    [Test]
    public void TheEdgeOfADiscHasItsClosedFormMultipliers()
    {
        var a = SparseMatrix.FromDense(new double[,] { { 0, 0 }, { -1, 0 }, { 0, -1 } });

        Solution solution = Solver.Solve(new Problem(q: [-3, -4], a, b: [1, 0, 0], [new SecondOrderCone(3)]));

        Assert.That(solution.X.ToArray(), Is.EqualTo(new[] { 0.6, 0.8 }).Within(1e-7));
        Assert.That(solution.Z.ToArray(), Is.EqualTo(new[] { 5.0, -3, -4 }).Within(1e-6));
    }

    [Test]
    public void AnIterationLimitReturnsTheBestPointSoFar()
    {
        var seen = new List<IterationInfo>();

        Solution solution = Solver.Solve(Mixed.Problem, new Settings { MaxIterations = 5, Progress = seen.Add });

        Assert.That((solution.Status, solution.Iterations), Is.EqualTo((Status.IterationLimit, 5)));
        Assert.That(seen.Select(info => info.Iteration), Is.EqualTo(Enumerable.Range(0, 6)));
        Assert.That(
            solution.Objective, Is.EqualTo(seen[^1].Objective).Within(1e-9).And.EqualTo(Mixed.Objective).Within(5).Percent);
    }

    [Test]
    public void CancellationStopsAtTheNextIteration()
    {
        using var source = new CancellationTokenSource();
        var settings = new Settings { Progress = info => (info.Iteration == 2 ? source : null)?.Cancel() };

        Solution solution = Solver.Solve(Mixed.Problem, settings, source.Token);

        Assert.That((solution.Status, solution.Iterations), Is.EqualTo((Status.Cancelled, 2)));
    }

    [Test]
    public void NoTimeGivesTheTimeLimit() =>
        Assert.That(Solver.Solve(Mixed.Problem, new Settings { TimeLimit = TimeSpan.Zero }).Status, Is.EqualTo(Status.TimeLimit));

    [Test]
    public void AnUnreachableToleranceIsNotCalledOptimal() =>
        Assert.That(
            Solver.Solve(Mixed.Problem, new Settings { Tolerance = 1e-19 }).Status,
            Is.AnyOf(Status.NearOptimal, Status.NumericalTrouble));

    [Test]
    public void AProblemInfeasibleOnBothSidesIsCalledInfeasible() => Assert.That(
        Solver.Solve(Small.Linear([-1, -1, 0], 0, [1, -1, 1, -1e-3], [-1, 1, 1, -1e-3], [-1, 0, 0, 0], [0, 0, -1, 0])).Status,
        Is.EqualTo(Status.PrimalInfeasible));

    [Test]
    public void AFarOptimumIsNotTakenForACertificate([Values(1e-3, 1e-8)] double tolerance, [Values(1e4, 1e7)] double far)
    {
        // Two lines that meet at x = far.
        Problem problem = Small.Linear([1, 0], 0, [-1, 1, -1], [1 - (1 / far), -1, 0]);

        Solution solution = new ReusableSolver(problem, new Settings { Tolerance = tolerance }).Solve();

        Assert.That(solution.Status, Is.Not.AnyOf(Status.PrimalInfeasible, Status.DualInfeasible));
        Assert.That(
            solution.Status != Status.Optimal || Math.Abs((solution.Objective / far) - 1) < 100 * tolerance,
            $"{solution.Objective}");
    }

    [Test]
    public void AHugeBoundDoesNotHideAContradiction() => Assert.That(
        Solver.Solve(Small.Linear([1, 1, 1], 0, [1, 1, 0, 1], [-1, 0, 1, -0.6], [0, -1, -1, -0.4001], [1, 2, 3, 1e15])).Status,
        Is.EqualTo(Status.PrimalInfeasible));

    [Test]
    public void AWeaklyInfeasibleProblemIsNotCalledOptimal()
    {
        // [x, 1; 1, 0] is never positive semidefinite, but comes as near as one likes.
        Problem problem = Small.Semidefinite([1], 2, (k, i, j) => k == 0 ? (i == j ? 0 : -1) : i + j == 0 ? 1 : 0);

        Assert.That(Solver.Solve(problem).Status, Is.Not.AnyOf(Status.Optimal, Status.DualInfeasible));
    }

    [Test]
    public void ProblemsWithoutRowsOrVariablesAreSolved()
    {
        Assert.That(Solver.Solve(Small.Linear([], 0)).Status, Is.EqualTo(Status.Optimal));
        Assert.That(Solver.Solve(Small.Linear([], 0, [-1.0])).Status, Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(Solver.Solve(Small.Linear([1], 0)).Status, Is.EqualTo(Status.DualInfeasible));
        Assert.That(
            Solver.Solve(new Problem([-2, 0], SparseMatrix.Zero(0, 2), [], [], Small.Matrix(2, [2, 1], [1, 1]), 5)).Objective,
            Is.EqualTo(3).Within(1e-8));
    }

    [Test]
    public void ANonconvexObjectiveIsRefused([Values(-0.51, -3)] double coupling)
    {
        SparseMatrix p = Small.Matrix(3, [1, coupling, coupling], [coupling, 1, coupling], [coupling, coupling, 1]);

        Assert.That(
            () => Solver.Solve(new Problem([0, 0, 0], SparseMatrix.Zero(0, 3), [], [], p)),
            Throws.ArgumentException.With.Message.Contains("not convex"));
    }

    [Test]
    public void BadSettingsAreNamed() =>
        Assert.That(
            () => Solver.Solve(Mixed.Problem, new Settings { Tolerance = double.NaN }),
            Throws.ArgumentException.With.Message.Contains("Tolerance"));

    [Test]
    public void TheSameProblemGivesTheSameBits() =>
        Assert.That(
            Solver.Solve(Mixed.Problem, new Settings { Threads = 2 }).X.ToArray(),
            Is.EqualTo(Solver.Solve(Mixed.Problem).X.ToArray()));
}
