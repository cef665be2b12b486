using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Dense;

namespace Dikin.Tests.Native;

public class SolveTests
{
    [Test]
    public void LinearProgramReachesItsPlantedOptimum([Values(Backend.Managed, Backend.Mkl, Backend.OpenBlas)] Backend backend)
    {
        (Problem problem, double[] x) = PlantedLinearProgram(30);
        Solution solution = Solver.Solve(problem, On(backend));
        Assert.That((solution.Status, solution.Backend), Is.EqualTo((Status.Optimal, backend)));
        Assert.That(solution.X.ToArray(), Is.EqualTo(x).Within(1e-5));
    }

    // The least t with tI - M positive semidefinite, where M is the adjacency matrix of a path: 2 cos(π / (n + 1)).
    [Test]
    public void SemidefiniteProgramReachesItsClosedForm([Values(Backend.Managed, Backend.Mkl, Backend.OpenBlas)] Backend backend)
    {
        const int N = 12;
        var cone = new SemidefiniteCone(N);
        double[] b = new double[cone.Dimension];
        for (int i = 1; i < N; i++)
        {
            b[cone.IndexOf(i, i - 1)] = -Math.Sqrt(2);
        }

        var a = SparseMatrix.FromTriplets(b.Length, 1, Enumerable.Range(0, N).Select(i => (cone.IndexOf(i, i), 0, -1.0)));
        Solution solution = Solver.Solve(new Problem([1], a, b, [cone]), On(backend));
        Assert.That((solution.Status, solution.Backend), Is.EqualTo((Status.Optimal, backend)));
        Assert.That(solution.Objective, Is.EqualTo(2 * Math.Cos(Math.PI / (N + 1))).Within(1e-7));
    }

    [TestCase(10, Backend.Managed)]
    [TestCase(260, Backend.Mkl)]
    public void AutoTakesMklOnlyForALargeProblem(int variables, Backend expected)
    {
        (Problem problem, double[] x) = PlantedLinearProgram(variables);
        Solution solution = Solver.Solve(problem, On(Backend.Mkl) with { Backend = Backend.Auto });
        Assert.That((solution.Status, solution.Backend), Is.EqualTo((Status.Optimal, expected)));
        Assert.That(solution.X.ToArray(), Is.EqualTo(x).Within(1e-5));
    }

    [Test]
    public void MissingBackEndStopsTheSolve() => Assert.That(
        () => Solver.Solve(PlantedLinearProgram(3).Problem, new() { Backend = Backend.OpenBlas, BackendPath = "absent.so" }),
        Throws.TypeOf<BackendUnavailableException>().With.Message.Contains("absent.so"));

    private static Settings On(Backend backend) =>
        new() { Backend = backend, BackendPath = backend == Backend.Managed ? null : Libraries.PathOf(backend) };

    // Two rows in three are tight at x, each with multiplier 1, which makes x the only optimum.
    private static (Problem Problem, double[] X) PlantedLinearProgram(int n)
    {
        var random = new Random(n);
        Sheet a = Sheet.Random(random, 3 * n, n), x = Sheet.Random(random, n, 1), ax = a.Times(x);
        int[] rows = [.. Enumerable.Range(0, 3 * n)], columns = [.. Enumerable.Range(0, n)];
        double[] q = [.. columns.Select(j => -rows[..(2 * n)].Sum(i => a[i, j]))];
        double[] b = [.. rows.Select(i => ax[i, 0] + (i < 2 * n ? 0 : 1))];
        var matrix = SparseMatrix.FromTriplets(3 * n, n, from j in columns from i in rows select (i, j, a[i, j]));
        return (new Problem(q, matrix, b, [new NonnegativeCone(3 * n)]), [.. columns.Select(j => x[j, 0])]);
    }
}
