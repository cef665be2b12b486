using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

/// <summary>An answer does not depend on the units that a problem is stated in.</summary>
public class UnitTests
{
    [Test]
    public void ARestatedProblemKeepsItsAnswer(
        [Values] SolveRoute route, [Values(Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        for (int seed = 0; seed < 3 * ConePoints.Kinds; seed++)
        {
            // Each cone beside the orthant, then the cones of the lanes, then any mixture.
            var random = new Random(seed);
            int mask = 2 | (seed < ConePoints.Kinds ? 1 << seed : random.Next(seed < 2 * ConePoints.Kinds ? 32 : 1024));
            var planted = Planted.Create(status, Planted.Mix(mask, random), random, quadratic: seed % 3 == 0);
            foreach ((double, double, double) way in Restated.Ways)
            {
                var restated = Restated.Of(planted.Problem, way, random);
                Solution solution = route.Solve(restated.Problem);
                Assert.That(solution.Status, Is.EqualTo(status), $"seed {seed}, {way}");
                double objective = solution.Objective / restated.Factor;
                Assert.That(objective, Is.EqualTo(planted.Objective).Within(1e-4).Percent, $"seed {seed}, {way}");
            }
        }
    }

    /// <summary>Without an interior or strict complementarity, a first run may stop with five digits.</summary>
    [Test]
    public void ADegenerateProblemGetsAllItsDigitsInSmallUnits([Values(1e-9, 1)] double unit)
    {
        // The rows force x₀ = 0 and x₁ = 1. The optimum is (0, 1, 1, 0, 0), where three more are tight with no multipliers.
        double[][] rows =
        [
            [3, 0, 0, 0, 0, 0], [-1, 0, 0, 0, 0, 0], [0, -1, 0, 0, 0, -1], [0, 1, 0, 0, 0, 1], [-1, -1, 2, 0, 0, 1],
            [0, -2, 1, 0, 0, -1], [0, 0, 0, -1, 0, 0], [0, 0, 0, 1, 0, 3], [0, 0, 0, 0, -1, 0], [1, 0, 0, 0, 2, 1],
        ];
        double[] cost = [1, 3, -1, 0, 3];
        for (int seed = 0; seed < 300; seed++)
        {
            var random = new Random(seed);
            double[] Units(int count) => [.. Enumerable.Range(0, count).Select(_ => Math.Pow(2, random.Next(-12, 13)))];
            double[] byRow = Units(rows.Length), byColumn = [.. Units(5), 1];
            double[][] scaled = [.. rows.Select((row, i) => row.Zip(byColumn, (entry, by) => entry * by * byRow[i]).ToArray())];
            var problem = new Problem(
                [.. cost.Zip(byColumn, (entry, by) => unit * entry * by)], Small.Matrix(5, scaled),
                [.. scaled.Select(row => row[^1])], [new NonnegativeCone(rows.Length)],
                SparseMatrix.FromTriplets(5, 5, Enumerable.Range(2, 3).Select(j => (j, j, unit * byColumn[j] * byColumn[j]))));
            Solution solution = new ReusableSolver(problem).Solve();
            Assert.That((solution.Status, solution.Objective / unit), Is.EqualTo((Status.Optimal, 2.5)).Within(1e-6), $"{seed}");
        }
    }

    [Test]
    public void AnOptimumOfZeroEndsPromptly([Values] SolveRoute route, [Values(1e-6, 1, 1e6)] double unit)
    {
        // Minimize x + y over the orthant and x + 2y ≤ 3; and the distance from (1, 2) to a plane through it.
        Problem linear = Small.Linear([unit, unit], 0, [-1, 0, 0], [0, -1, 0], [1, 2, 3]);
        var conic = new Problem(
            [0, 0, unit], Small.Matrix(3, [1, 1, 0], [0, 0, -1], [-1, 0, 0], [0, -1, 0]), [3, 0, -1, -2],
            [new ZeroCone(1), new SecondOrderCone(3)]);
        foreach (Problem problem in (Problem[])[linear, conic])
        {
            Solution solution = route.Solve(problem);
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
            Assert.That(solution.Objective, Is.Zero.Within(1e-9 * unit));
            Assert.That(solution.Iterations, Is.AtMost(15));
        }
    }

    [Test]
    public void TheLargestViolationIsNamed()
    {
        // The point misses the second row by one unit in a billion, and the third row's slack is merely wrong.
        Problem problem = Small.Linear([0, 0], 1, [1, 1, 2e9], [1, 0, 1e9 - 1], [0, 1, 3e9]);
        Verification check = new Verifier(problem).CheckOptimum([1e9, 1e9], [0, 0, 2e9 + 5], [0, 0, 0]);
        Assert.That(check.PrimalResidual, Is.LessThan(1e-8));
        Assert.That((check.MostViolatedRow, check.LargestViolation), Is.EqualTo((1, 1.0)));
    }

    [Test]
    public void ABarelyIndefiniteCostIsOptimalOnlyWhereThatIsProved([Values] SolveRoute route)
    {
        var p = SparseMatrix.FromDense(new[,] { { 2, 2.00002 }, { 2.00002, 2 } });
        Problem Boxed(double[] q, double least, double most) => new(
            q, Small.Matrix(2, [1, 0], [0, 1], [-1, 0], [0, -1]), [most, most, -least, -least], [new NonnegativeCone(4)], p);

        // 0 is stationary, and -2000 is feasible.
        Solution saddle = route.Solve(Boxed([0, 0], -1e4, 1e4));
        Assert.That(saddle.Status, Is.Not.EqualTo(Status.Optimal));
        Assert.That(saddle.ConvexityDeficit, Is.InRange(1e-5, 1.5e-5));

        // The bound on y holds firmly, and x² - 2x is least at 1.
        Solution proved = route.Solve(Boxed([-2, 1], 0, 10));
        Assert.That((proved.Status, proved.Objective), Is.EqualTo((Status.Optimal, -1.0)).Within(1e-7));
    }

    [Test]
    public void ABarelyIndefiniteRowIsOptimalOnlyWhereItsRepairIsSlight([Values(1, 1e4)] double reach)
    {
        // Maximize x + y with xᵀQx ≤ 1. Along x = y that gives 1, and far along x = -y it gives √(1 + 2e-5·reach²).
        Problem box = Small.Linear([-1, -1], 0, [1, 0, reach], [0, 1, reach], [-1, 0, reach], [0, -1, reach]);
        var q = SparseMatrix.FromDense(new[,] { { 1, 1.00001 }, { 1.00001, 1 } });
        Solution solution = Solver.Solve(box.WithQuadraticRow(q, [], 1));
        Assert.That(solution.ConvexityDeficit, Is.InRange(1e-5, 1.5e-5));
        Assert.That(solution.Status, reach == 1 ? Is.EqualTo(Status.Optimal) : Is.Not.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(-1).Within(1e-4));
    }
}
