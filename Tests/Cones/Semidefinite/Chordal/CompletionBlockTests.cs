using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

public class CompletionBlockTests
{
    private const int Order = 150;

    [Test]
    public void ACompletedConeGivesThePlantedAnswerWithoutStartingAgain(
        [Values("random", "grid")] string shape,
        [Values(Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        var random = new Random(shape.Length + (10 * (int)status));
        foreach ((double bScale, double qScale) in new[] { (1, 1), (1e5, 1e-3), (1e-3, 1e6) })
        {
            Planted planted = SparseMatrices.Plant(status, shape, Order, random, bScale, qScale);
            Solution solution = Solver.Solve(planted.Problem);

            Assert.That(SparseMatrices.ConeOf(planted).Tree.Cliques[0].IsCompleted);
            planted.Check(solution, $"{bScale} {qScale}");
            Assert.That(solution.Iterations, Is.LessThan(30));
        }
    }

    [Test]
    public void RowsAndColumnsInWildUnitsAreScaledBack()
    {
        var random = new Random(4);
        Planted planted = SparseMatrices.Plant(Status.Optimal, "random", Order, random);
        Problem plain = planted.Problem;
        double[] units = [.. Enumerable.Range(0, Order).Select(_ => Math.Pow(10, random.Between(-2.5, 2.5)))];
        int offset = plain.Cones[0].Dimension;
        double Unit(int row) =>
            row >= offset && MatrixEntry.At(row - offset, Order) is var at ? units[at.Row] * units[at.Column] : 1;
        SparseMatrix a = plain.A.CopyValues();
        for (int at = 0; at < a.Entries.Length; at++)
        {
            a.Entries[at] = plain.A.Entries[at] * Unit(a.Indices[at]);
        }

        double[] side = [.. plain.RightSide.Select((b, i) => b * Unit(i))];
        Solution solution = Solver.Solve(new Problem(plain.Q, a, side, plain.Cones));

        Assert.That((solution.Status, solution.Iterations < 30), Is.EqualTo((Status.Optimal, true)));
        Assert.That(solution.Objective, Is.EqualTo(planted.Objective).Within(1e-5).Percent);
    }

    [Test]
    public void TwoThreadsGiveTheSameBits()
    {
        Problem problem = SparseMatrices.Plant(Status.Optimal, "random", Order, new Random(5)).Problem;
        double[] Solve(int threads) =>
            [.. Solver.Solve(problem, new Settings { Threads = threads, Backend = Backend.Managed }).X];

        Assert.That(Solve(2), Is.EqualTo(Solve(1)));
    }

    [Test]
    public void TheScalingAndTheStepAreThoseOfTheWholeMatrices()
    {
        // A Z whose inverse has the pattern is its own completion.
        var random = new Random(6);
        Problem problem = SparseMatrices.Plant(Status.Optimal, "random", Order, random).Problem;
        Problem restricted = PatternRestriction.TryCreate(problem)!.Reduced;
        var cone = (CompletionCone)CliqueSplitting.TryCreate(restricted, overlaps: true)!.Reduced.Cones[1];
        MatrixEntry[] entries = cone.Pattern.Entries;
        double[] Dominant() => [.. entries.Select(at => at.Row == at.Column ? 15 : random.Between(-1, 1))];
        double[] s = Dominant(), v = random.Normals(cone.Dimension), image = new double[v.Length];
        double[,] z = Inverse(Dominant()), inverseS = Inverse(s), product = Times(Times(z, Whole(v)), inverseS);
        double[] Rows(double[,] m) => [.. entries.Select(at => at.PairScale * (m[at.Row, at.Column] + m[at.Column, at.Row]))];
        var block = new CompletionBlock(cone, DenseKernels.Create());
        block.Bind(SparseMatrix.Zero(cone.Dimension, 0), v);

        Assert.That(block.Update(s, Rows(z), 1));
        block.AddInverse(1, v, image, patternOnly: false);
        Assert.That(image, Is.EqualTo(Rows(product)).Within(1e-14));
        double[] known = Rows(z), still = new double[v.Length];
        double step = block.MaxStep(s, known, v, still, 100), dualStep = block.MaxStep(s, known, still, v, 100);
        double[] Along(double[] from, double length) => [.. from.Zip(v, (a, b) => a + (length * b))];
        double[] Violations(double share) =>
            [cone.Violation(Along(s, share * step)), cone.DualViolation(Along(known, share * dualStep))];
        Assert.That(Violations(0.999), Is.All.Zero);
        Assert.That(Violations(1.02), Is.All.Positive);

        double[,] Whole(double[] rows)
        {
            var matrix = new double[Order, Order];
            Array.ForEach(entries, at => matrix[at.Row, at.Column] = matrix[at.Column, at.Row] = rows[at.Packed] * at.Unscale);
            return matrix;
        }

        double[,] Inverse(double[] rows)
        {
            double[] flat = [.. Whole(rows).Cast<double>()];
            var view = new MatrixView(flat, Order, Order);
            Assert.That(DenseKernels.Create().Cholesky(view));
            DenseKernels.Create().InvertFromCholesky(view);
            return Fill((i, j) => flat[Math.Max(i, j) + (Order * Math.Min(i, j))]);
        }
    }

    private static double[,] Times(double[,] a, double[,] b) =>
        Fill((i, j) => Enumerable.Range(0, Order).Sum(k => a[i, k] * b[k, j]));

    private static double[,] Fill(Func<int, int, double> entry)
    {
        var matrix = new double[Order, Order];
        for (int k = 0; k < matrix.Length; k++)
        {
            matrix[k / Order, k % Order] = entry(k / Order, k % Order);
        }

        return matrix;
    }
}
