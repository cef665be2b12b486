using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Presolve;

public class LinearPresolveTests
{
    private const double Off = double.PositiveInfinity;

    /// <summary>Three variables that nothing can remove, under rows that each case extends.</summary>
    private static readonly double[][] Core = [[1, 2, -1, 0, 4], [-2, 1, 1, 0, 3], [1, -3, 2, 0, 5], [-1, -1, -3, 0, 6]];

    private static IEnumerable<TestCaseData> Cases =>
    [
        Case("empty row and column", 4, 3, [], [[0, 0, 0, 0, 1]]),
        Case("infinite bound", 4, 3, [], [[1, 1, 1, 1, Off]]),
        Case("singleton equality", 5, 3, [[0, 0, 0, 2, 1]], [[1, 1, 0, 1, 9]]),
        Case("equal bounds", 5, 3, [], [[0, 0, 0, 2, 1], [0, 0, 0, -4, -2], [1, 1, 0, -1, 9]]),
        Case("repeated rows", 4, 3, [], [[2, 4, -2, 0, 9], [-6, 3, 3, 0, 8]]),
        Case("opposite rows", 3, 2, [], [[-2, -4, 2, 0, -8]]),
        Case("free singleton", 4, 3, [[1, 1, 1, 2, 1]], []),
        Case("forcing row", 4, 2, [], [[0, 0, -1, 0, 0], [0, 0, 0, -1, 0], [0, 0, 1, 2, 0]]),
        Case("doubleton equation", 8, 3, [[1, 0, 0, 2, 1]],
            [[0, 0, 0, 1, 1], [0, 0, 0, -1, 1], [1, 1, 1, 1, 1], [1, 2, 1, -3, 9]]),
        Case("slack", 5, 3, [[1, 1, 1, 2, 1]], [[0, 0, 0, -1, 0]]),
        Case("dominated column", 5, 3, [], [[0, 0, 0, -1, 1], [1, 1, 1, 1, 1]]),
        Case("column that relaxes its rows", 4, 3, [], [[1, 1, 1, -1, 1], [1, -1, 1, -2, 1]]),
    ];

    [TestCaseSource(nameof(Cases))]
    public void EachReductionFiresAndIsUndone(Problem problem, int rows, int variables)
    {
        Problem reduced = LinearPresolve.TryCreate(problem)!.Reduced;

        Assert.That((reduced.Rows, reduced.Variables), Is.EqualTo((rows, variables)));
        AssertAgreesWithoutPresolve(problem, "");
    }

    [Test]
    public void SparseIntegerProblemsKeepTheirAnswers()
    {
        var statuses = new HashSet<Status>();
        for (int seed = 0; seed < 3000; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(2, 8), m = random.Next(1, 7), equalities = random.Next(m);
            double Sparse(double share) => random.NextDouble() < share ? random.Next(-2, 3) : 0;
            double[] Draw(double share) => [.. Enumerable.Range(0, n).Select(_ => Sparse(share))];
            double[] x = Draw(0.7), curvature = [.. Draw(0.3).Select(Math.Abs)], coupling = Draw(seed % 3 == 0 ? 0.5 : 0);
            double[] Unit(int j, double value) => [.. x.Select((_, k) => k == j ? value : 0)];
            List<double[]> rows = [.. Enumerable.Range(0, m).Select(_ => Draw(0.5))];
            rows.AddRange(
                Enumerable.Range(0, random.Next(3)).Select(_ => rows[random.Next(m)].Times(random.Next(-2, 3))).ToList());
            rows.AddRange(
                Enumerable.Range(0, random.Next(3 * n)).Select(_ => Unit(random.Next(n), random.Next(2) == 0 ? -1 : 2)));
            double[] b = [.. rows.Select((row, i) => row.Dot(x) + (i < equalities ? 0 : Math.Abs(Sparse(0.7))) + Sparse(0.03))];
            double[][] p = [.. x.Select((_, j) => Unit(j, seed % 2 * curvature[j]).Plus(coupling[j], coupling))];
            var problem = new Problem(
                Draw(0.8), Small.Matrix(n, [.. rows]), b, [new ZeroCone(equalities), new NonnegativeCone(b.Length - equalities)],
                Small.Matrix(n, p));

            statuses.Add(AssertAgreesWithoutPresolve(problem, $"seed {seed}"));
        }

        Assert.That(statuses, Is.EquivalentTo(new[] { Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible }));
    }

    [Test]
    public void ARowThatFollowsFromOthersIsDropped()
    {
        // The curvature keeps the variables from being solved for.
        double[][] rows = [[1, 1, 0], [0, 1, 1], [1, 3, 2]];
        var problem = new Problem(
            [1, -1, 2], Small.Matrix(3, rows), [1, 1, 3], [new ZeroCone(3)], Small.Matrix(3, [1, 0, 0], [0, 1, 0], [0, 0, 1]));

        Assert.That(LinearPresolve.TryCreate(problem)!.Reduced.Rows, Is.EqualTo(2));
        AssertAgreesWithoutPresolve(problem, "");
    }

    [Test]
    public void ParallelColumnsAreMergedOrFixed([Values(2, 3)] double cost, [Values(Off, 1)] double upper)
    {
        // x₃ does what 2x₀ does. Only a dearer one that x₀ cannot always replace has to stay.
        Problem problem = Small.Linear([1, -1, 0.5, cost], 0, [
            .. Core.Select(row => new[] { row[0], row[1], row[2], 2 * row[0], row[4] }),
            [-1, 0, 0, 0, -0.25], [1, 0, 0, 0, upper], [0, 0, 0, -1, -0.5], [0, 0, 0, 1, 4]]);

        Assert.That((LinearPresolve.TryCreate(problem)?.Reduced ?? problem).Variables,
            Is.EqualTo((cost, upper) == (3, 1) ? 4 : 3));
        AssertAgreesWithoutPresolve(problem, "");
    }

    [Test]
    public void StructuredProblemsKeepTheirAnswers()
    {
        var statuses = new HashSet<Status>();
        for (int seed = 0; seed < 1000; seed++)
        {
            statuses.Add(AssertAgreesWithoutPresolve(Structured(seed), $"seed {seed}"));
        }

        Assert.That(statuses, Is.EquivalentTo(new[] { Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible }));
    }

    [Test]
    public void UnitsChangeNoReduction([Values(-40, 40)] int costExponent, [Values(-40, 40)] int rightSideExponent)
    {
        for (int seed = 0; seed < 200; seed++)
        {
            Problem problem = Structured(seed), restated = new(
                problem.Cost.Times(Math.ScaleB(1, costExponent)), problem.A,
                problem.RightSide.Times(Math.ScaleB(1, rightSideExponent)), problem.Cones);

            Assert.That(Shape(restated), Is.EqualTo(Shape(problem)), $"seed {seed}");
        }

        static (int?, int?) Shape(Problem problem) =>
            LinearPresolve.TryCreate(problem)?.Reduced is var reduced ? (reduced?.Rows, reduced?.Variables) : default;
    }

    [Test]
    public void AShortfallOfOneUnitInABillionIsAContradiction([Values(1e-12, 1, 1e7)] double unit, [Values(0, 1)] int equalities)
    {
        // Three supplies that add up to one unit less than the demand.
        Problem problem = Small.Linear([1, 2, 3], equalities, [
            [-1, -1, -1, -1e9 * unit], [1, 0, 0, 5e8 * unit], [0, 1, 0, 3e8 * unit], [0, 0, 1, (2e8 - 1) * unit]]);

        Problem reduced = LinearPresolve.TryCreate(problem)!.Reduced;

        Assert.That((reduced.Rows, reduced.Variables), Is.EqualTo((1, 0)));
        Assert.That(reduced.RightSide[0] / unit, Is.EqualTo(-1).Within(1e-6));
    }

    [Test]
    public void RoundingInAChainOfFixingsIsNotAContradiction()
    {
        // x₀ = 0.1 and 3x₀ + x₁ = 0.3 leave x₁ = -6e-17, which must not clash with x₁ ≥ 0.
        var problem = new Problem(
            [1, 1], Small.Matrix(2, [[1, 0], [3, 1], [0, -1]]), [0.1, 0.3, 0], [new ZeroCone(2), new NonnegativeCone(1)]);

        Assert.That(LinearPresolve.TryCreate(problem)!.Reduced.Rows, Is.Zero);
        Assert.That(Solver.Solve(problem).Objective, Is.EqualTo(0.1).Within(1e-12));
    }

    /// <summary>
    /// Short columns, some of them parallel, with every kind of bound. A few right sides are moved off the planted x.
    /// </summary>
    private static Problem Structured(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(4, 25), m = random.Next(2, 14), equalities = random.Next(m + 1);
        double[] x = [.. Enumerable.Range(0, n).Select(_ => (double)random.Next(-1, 3))], cost = new double[n];
        List<double[]> rows = [.. Enumerable.Range(0, m).Select(_ => new double[n])];
        for (int j = 0; j < n; j++)
        {
            (int source, double ratio) = (random.Next(j), random.Next(1, 3) * ((2 * random.Next(2)) - 1));
            bool isParallel = j > 0 && random.Next(4) == 0;
            for (int i = 0; i < m; i++)
            {
                rows[i][j] = isParallel ? ratio * rows[i][source] : random.Next(m) < 2 ? random.Next(-2, 4) : 0;
            }

            cost[j] = isParallel && random.Next(2) == 0 ? ratio * cost[source] : random.Next(-1, 4);
            foreach ((double entry, double share) in new[] { (-1, 0.9), (3, 0.5) })
            {
                rows.AddRange(random.NextDouble() < share ? [[.. x.Select((_, k) => k == j ? entry : 0.0)]] : []);
            }
        }

        double[] b =
            [.. rows.Select((row, i) => row.Dot(x) + (i < equalities ? 0 : random.Next(3)) - (random.Next(60) / 59 * 3))];
        return new Problem(
            cost, Small.Matrix(n, [.. rows]), b, [new ZeroCone(equalities), new NonnegativeCone(b.Length - equalities)]);
    }

    private static Status AssertAgreesWithoutPresolve(Problem problem, string context)
    {
        Solution with = Solver.Solve(problem), without = new ReusableSolver(problem).Solve();

        Assert.That(new Verifier(problem).Check(with).Error, Is.LessThanOrEqualTo(1e-8), context);
        if ((with.Status, without.Status) != (Status.PrimalInfeasible, Status.DualInfeasible))
        {
            Assert.That(with.Status, Is.EqualTo(without.Status), context);
            Assert.That(
                with.Objective,
                Is.EqualTo(without.Objective).Within(1e-6 * Math.Max(1, double.MaxNumber(1, Math.Abs(with.Objective)))),
                context);
        }

        return with.Status;
    }

    private static TestCaseData Case(string name, int rows, int variables, double[][] equalities, double[][] inequalities) =>
        new TestCaseData(
            Small.Linear([1, -1, 0.5, 0], equalities.Length, [.. equalities, .. Core, .. inequalities]), rows, variables)
            .SetArgDisplayNames(name);
}
