using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

public class SemidefiniteSchurTests
{
    /// <summary>The entry counts lead through every formula, and through the sparse and dense products with S⁻¹.</summary>
    [TestCase(3, new[] { 6, 3, 1, 1 })]
    [TestCase(40, new[] { 800, 100, 30, 12, 6, 3, 2, 1, 1 })]
    [TestCase(60, new[] { 20, 10, 10, 5, 2, 1 })]
    [TestCase(12, new[] { 60, 60, 50, 50, 50, 40, 40, 40, 40, 40, 30, 30, 30, 30, 30, 30, 30, 20, 20, 2, 1 })]
    [TestCase(4, new[] { 200, 200, 200, 200, 200, 200, 200, 200, 200 })]
    public void EveryFormulaGivesTheTrace(int order, int[] counts)
    {
        var random = new Random(order);
        var cone = new SemidefiniteCone(order);
        var a = SparseMatrix.FromTriplets(
            cone.Dimension, counts.Length,
            counts.SelectMany((count, j) =>
                Enumerable.Range(0, count).Select(_ => (random.Next(cone.Dimension), j, random.Normal()))));
        double[][] columns = [.. counts.Select((_, j) => Enumerable.Range(0, cone.Dimension).Select(i => a[i, j]).ToArray())];
        double[] diagonal = [.. Enumerable.Range(0, order).Select(_ => random.Between(1, 2))], s = new double[cone.Dimension];
        double[] z = ConePoints.Interior(cone, random).Z;
        for (int i = 0; i < order; i++)
        {
            s[cone.IndexOf(i, i)] = diagonal[i];
        }

        var block = (SchurBlock)cone.CreateBlock(new ConeContext(DenseKernels.Create()));
        block.Bind(a, s);
        Assert.That(block.Update(s, z, 1));

        for (int k = 0; k < counts.Length; k++)
        {
            int within = k % block.ColumnsAtOnce, rows = counts.Length - k + within, width = Math.Min(rows, block.ColumnsAtOnce);
            double[] result = new double[rows * width], image = new double[cone.Dimension];
            double[] expected = [.. columns[k..].Select(other => Trace(other, columns[k]))];
            block.SchurColumns(0, k - within, new MatrixView(result, rows, width));
            block.AddInverse(1, columns[k], image, patternOnly: true);

            Assert.That(result[((within * rows) + within)..((within + 1) * rows)], Is.EqualTo(expected).Within(1e-10));
            Assert.That(columns[k..].Select(other => other.Dot(image)), Is.EqualTo(expected).Within(1e-10));
        }

        double Entry(double[] packed, int i, int j) => packed[cone.IndexOf(i, j)] / (i == j ? 1 : Math.Sqrt(2));

        double Trace(double[] left, double[] right) => (
            from i in Enumerable.Range(0, order)
            from j in Enumerable.Range(0, order)
            where Entry(left, i, j) != 0
            from l in Enumerable.Range(0, order)
            select Entry(left, i, j) * Entry(z, j, l) * Entry(right, l, i) / diagonal[i]).Sum();
    }

    [Test]
    public void TwoThreadsGiveTheSameBits()
    {
        const int Order = 70;
        var random = new Random(1);
        Problem problem = Small.Semidefinite(
            [.. Enumerable.Repeat(1.0, Order)], Order, (k, i, j) =>
                k == 0 ? (i != j && random.Next(9) == 0 ? -1 : 0) : i == j && k == i + 1 ? 1 : 0);

        Solution one = Solver.Solve(problem), two = Solver.Solve(problem, new Settings { Threads = 2 });

        Assert.That(one.Status, Is.EqualTo(Status.Optimal));
        Assert.That(two.Bits(), Is.EqualTo(one.Bits()));
    }
}
