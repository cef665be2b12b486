using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

public class QuadraticRowTests
{
    [Test]
    public void TheFactorReproducesABadlyScaledMatrixOfAnyRank([Range(1, 30)] int seed)
    {
        var random = new Random(seed);
        int n = random.Next(2, 40), rank = random.Next(1, n + 1);
        double[,] q = Gram(random, n, rank, density: seed % 2 == 0 ? 1 : 0.3);
        SparseMatrix factor = SemidefiniteFactor.Of(SparseMatrix.FromDense(q), 1e-9)!;
        Assert.That(factor.Rows, Is.LessThanOrEqualTo(rank));
        AssertReproduces(factor, q, 1e-11);
    }

    [Test]
    public void RoundingToSevenDigitsIsAllowedFor([Range(1, 20)] int seed)
    {
        double[,] q = Gram(new Random(seed), 30, seed, density: 1);
        for (int k = 0; k < q.Length; k++)
        {
            q[k / 30, k % 30] = (float)q[k / 30, k % 30];
        }

        QuadraticFactor factor = QuadraticFactor.Of(SparseMatrix.FromDense(q))!;
        Assert.That(factor.Deficit, Is.LessThan(1e-6));
        AssertReproduces(factor.Matrix, q, (2.2 * factor.Deficit) + 3e-9);
    }

    [Test]
    public void AnArrowCausesNoFill()
    {
        const int N = 20_000;
        var q = SparseMatrix.FromTriplets(
            N, N, Enumerable.Range(1, N - 1).SelectMany(j => new[] { (0, 0, 1.0), (0, j, 1), (j, 0, 1), (j, j, 1) }));
        Assert.That(SemidefiniteFactor.Of(q, 1e-9)!.Values.Length, Is.LessThan(2 * N));
    }

    [TestCase(1, 0, -1e-6, "not positive semidefinite")]
    [TestCase(1, 1.2, 1, "not positive semidefinite")]
    [TestCase(0, 1, 0, "not positive semidefinite")]
    [TestCase(1, 1e-3, 0, "not positive semidefinite")]
    [TestCase(1, 0, double.NaN, "finite")]
    public void UnsoundMatricesAreRefused(double first, double mixed, double second, string cause)
    {
        var q = SparseMatrix.FromDense(new[,] { { first, mixed }, { mixed, second } });
        Assert.That(() => Unconstrained(1, 1).WithQuadraticRow(q, [], 1), Throws.ArgumentException.With.Message.Contains(cause));
    }

    [Test]
    public void ALinearCostOverADiscHasItsClosedForm([Values(0.01, 1, 1e4)] double radius, [Values(0, 0.5)] double shift)
    {
        // |x - (c, 0)|² ≤ r², where 3x + 4y is least at 3c - 5r, with multiplier 5/(2r).
        double centre = shift * radius;
        var identity = SparseMatrix.FromDense(new double[,] { { 1, 0 }, { 0, 1 } });
        Solution solution = Solver.Solve(
            Unconstrained(3, 4).WithQuadraticRow(identity, [-2 * centre, 0], (radius * radius) - (centre * centre)));
        Assert.That(solution.Objective, Is.EqualTo((3 * centre) - (5 * radius)).Within(1e-6 * Math.Max(1, radius)));
        Assert.That(solution.Z[0], Is.EqualTo(2.5 / radius).Within(0.1).Percent);
    }

    private static Problem Unconstrained(params double[] cost) => new(cost, SparseMatrix.Zero(0, cost.Length), [], []);

    private static double[,] Gram(Random random, int n, int rank, double density)
    {
        double[][] columns = new double[n][];
        for (int j = 0; j < n; j++)
        {
            double scale = Math.Pow(10, random.Next(-5, 5));
            columns[j] =
                [.. Enumerable.Range(0, rank)
                    .Select(_ => random.NextDouble() < density ? scale * (random.NextDouble() - 0.5) : 0)];
        }

        var q = new double[n, n];
        for (int k = 0; k < q.Length; k++)
        {
            q[k / n, k % n] = columns[k / n].Zip(columns[k % n], (x, y) => x * y).Sum();
        }

        return q;
    }

    private static void AssertReproduces(SparseMatrix factor, double[,] q, double tolerance)
    {
        double[,] f = ToArray(factor);
        for (int k = 0, n = factor.Columns; k < q.Length; k++)
        {
            (int i, int j) = (k / n, k % n);
            double product = Enumerable.Range(0, factor.Rows).Sum(r => f[r, i] * f[r, j]);
            Assert.That(product, Is.EqualTo(q[i, j]).Within(tolerance * Math.Sqrt(q[i, i] * q[j, j])));
        }
    }
}
