using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Presolve;

public class SemidefinitePresolveTests
{
    [Test]
    public void ALargeSparseSlackGivesTheClosedForm([Values(67, 101)] int order)
    {
        // The max-cut bound of an odd cycle, whose slack has a sparse factor.
        Problem problem = Small.Semidefinite(
            [.. Enumerable.Repeat(1.0, order)], order,
            (k, i, j) => k == 0 ? (i - j == 1 || i - j == order - 1 ? -1 : 0) : i == j && k == i + 1 ? 1 : 0);

        AssertOptimum(problem, 2 * order * Math.Cos(Math.PI / order));
    }

    [Test]
    public void AMatrixVariableWithOneEqualityIsSolvedThroughItsDual()
    {
        // The least eigenvalue of a path, as min C•X with tr X = 1.
        const int N = 30;
        var cone = new SemidefiniteCone(N);
        var q = new double[cone.Dimension];
        List<(int, int, double)> entries =
            [.. q.Select((_, k) => (k + 1, k, -1.0)), .. Enumerable.Range(0, N).Select(i => (0, cone.IndexOf(i, i), 1.0))];
        for (int i = 1; i < N; i++)
        {
            q[cone.IndexOf(i, i - 1)] = Math.Sqrt(2);
        }

        var problem = new Problem(
            q, Dikin.Sparse.SparseMatrix.FromTriplets(q.Length + 1, q.Length, entries),
            [1, .. new double[q.Length]], [new ZeroCone(1), cone]);

        Assert.That(Reductions.For(problem)[^1].Reduced.Variables, Is.EqualTo(1));
        AssertOptimum(problem, -2 * Math.Cos(Math.PI / (N + 1)));
    }

    [Test]
    public void FixedEntriesDoNotHideAMatrixVariable()
    {
        // With a unit diagonal, the sum along a path is least when the signs alternate.
        const int N = 30;
        var cone = new SemidefiniteCone(N);
        var q = new double[cone.Dimension];
        List<(int, int, double)> entries =
            [.. q.Select((_, k) => (k + N, k, -1.0)), .. Enumerable.Range(0, N).Select(i => (i, cone.IndexOf(i, i), 1.0))];
        for (int i = 1; i < N; i++)
        {
            q[cone.IndexOf(i, i - 1)] = Math.Sqrt(2);
        }

        var problem = new Problem(
            q, Dikin.Sparse.SparseMatrix.FromTriplets(q.Length + N, q.Length, entries),
            [.. Enumerable.Repeat(1.0, N), .. new double[q.Length]], [new ZeroCone(N), cone]);

        Assert.That(Reductions.For(problem)[^1].Reduced.Variables, Is.EqualTo(N));
        AssertOptimum(problem, -2 * (N - 1));
    }

    [Test]
    public void AFreeRankOneTermIsProjectedOut([Values(1, -3)] double sign)
    {
        // The second eigenvalue of a cycle: the multiple of all-ones hides the first, but only in the limit.
        const int N = 40;
        Problem problem =
            Small.Semidefinite([1, 0], N, (k, i, j) => k == 2 ? sign : k == 1 ? (i == j ? 1 : 0) : i - j is 1 or N - 1 ? 1 : 0);

        Assert.That(FacialReduction.TryCreate(problem)!.Reduced.Rows, Is.EqualTo(N * (N - 1) / 2));
        AssertOptimum(problem, 2 * Math.Cos(2 * Math.PI / N));
    }

    [Test]
    public void AConeWithoutAnInteriorIsNotProjected()
    {
        // [x, 1; 1, 0] is never semidefinite, and [0, x, 0; x, y, 0; 0, 0, 1 + x] only at x = 0, though the dual's value is -1.
        Problem infeasible = Small.Semidefinite([0], 2, (k, i, j) => k == 0 ? (i != j ? 1 : 0) : i + j == 0 ? 1 : 0);
        Problem gap = Small.Semidefinite(
            [1, 0], 3, (k, i, j) => (k, i, j) switch { (0, 2, 2) => -1, (1, 1, 0) or (1, 2, 2) or (2, 1, 1) => 1, _ => 0 });

        foreach (Problem problem in new[] { infeasible, gap })
        {
            Assert.That(FacialReduction.TryCreate(problem), Is.Null);
            Assert.That(Solver.Solve(problem).Status, Is.Not.EqualTo(Status.Optimal));
        }
    }

    [Test]
    public void ARebasedProblemHasTheSameOptimum([Values(0b100000, 0b100011, 0b1101110)] int mix)
    {
        // These draws have independent columns; with others, rounding could pass for a direction.
        var random = new Random(mix + 1);
        var planted = Planted.Create(Status.Optimal, Planted.Mix(mix, random), random);
        Solution midway = new ReusableSolver(planted.Problem, new Settings { MaxIterations = 5 }).Solve();
        Rebasing rebasing = Rebasing.TryCreate(planted.Problem, midway.Point, new ConeContext(DenseKernels.Create()))!;

        rebasing.Restore(Status.Optimal, Solver.Solve(rebasing.Reduced, new Settings { Tolerance = 1e-10 }).Point, midway.Point);

        Verification check = new Verifier(planted.Problem).Check(midway);
        Assert.That(check.Error, Is.LessThan(1e-7));
        Assert.That(check.Objective, Is.EqualTo(planted.Objective).Within(1e-6));
    }

    private static void AssertOptimum(Problem problem, double objective) =>
        new Planted(problem, Status.Optimal, objective).Check(Solver.Solve(problem), "");
}
