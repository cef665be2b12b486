using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sampling;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cones;

public class CopositiveConeTests
{
    [Test]
    public void AgreesWithKaplansEigenvectorCriterion([Range(1, 7)] int order, [Values(2, 4, 8)] int width)
    {
        const int Count = 32;
        var cone = new CopositiveCone(order);
        var test = new LaneTest<CopositiveTest>(new(order), width);
        var random = new Random(order);
        int inside = 0;
        for (int batch = 0; batch < 4; batch++)
        {
            double[] points = random.Normals(cone.Dimension * Count);
            for (int k = 0; k < order * Count; k++)
            {
                points[(cone.IndexOf(k / Count, k / Count) * Count) + (k % Count)] =
                    random.Between(order == 1 ? -1 : 0, 0.5 * order);
            }

            ulong mask = test.Contains(new PointBatch(points, Count));
            for (int k = 0; k < Count; k++)
            {
                bool expected =
                    IsCopositive(order, (i, j) => points[(cone.IndexOf(i, j) * Count) + k] / (i == j ? 1 : Math.Sqrt(2)));
                Assert.That((mask >> k) & 1, Is.EqualTo(expected ? 1 : 0));
                inside += expected ? 1 : 0;
            }
        }

        Assert.That(inside, Is.InRange(10, 118));
    }

    [Test]
    public void EachRefusalComesWithACompletelyPositivePlane([Range(1, 6)] int order)
    {
        var cone = new CopositiveCone(order);
        var random = new Random(order);
        for (int draw = 0; draw < 40; draw++)
        {
            double[] x = random.Normals(cone.Dimension).Plus(1, cone.Membership.Interior.ToArray());
            double[] normal = new double[x.Length];
            double Entry(double[] matrix, int i, int j) => matrix[cone.IndexOf(i, j)] / (i == j ? 1 : Math.Sqrt(2));

            bool inside = new CopositivePlanes(order).Separate(x, normal, out _);
            double[] v = [.. Enumerable.Range(0, order).Select(i => Math.Sqrt(-Entry(normal, i, i)))];
            Assert.That(inside, Is.EqualTo(IsCopositive(order, (i, j) => Entry(x, i, j))));
            Assert.That(inside || normal.Dot(x) > 0);
            Assert.That(v.SelectMany((vi, i) => v.Select((vj, j) => Entry(normal, i, j) + (vi * vj))), Is.All.Zero.Within(1e-15));
        }
    }

    [TestCase(1e-12, true)]
    [TestCase(-1e-12, false)]
    public void PlacesTheHornMatrixOnTheBoundary(double shift, bool inside)
    {
        var cone = new CopositiveCone(5);
        double[] horn = new double[cone.Dimension];
        for (int k = 0; k < 25; k++)
        {
            horn[cone.IndexOf(k / 5, k % 5)] =
                Math.Abs((k / 5) - (k % 5)) switch { 0 => 1 + shift, 1 or 4 => -Math.Sqrt(2), _ => Math.Sqrt(2) };
        }

        Assert.That(cone.Violation(horn) == 0, Is.EqualTo(inside));
    }

    [Test]
    public void RefusesAMatrixWhoseWitnessHasZeroPivots() =>
        Assert.That(new CopositiveCone(2).Violation([0, -1, 0]), Is.GreaterThan(0.3));

    [Test]
    public void RefusesAnOrderOutOfRange([Values(0, 13)] int order) =>
        Assert.That(() => new CopositiveCone(order), Throws.TypeOf<ArgumentOutOfRangeException>());

    /// <summary>No principal submatrix has a positive eigenvector with a negative eigenvalue.</summary>
    private static bool IsCopositive(int order, Func<int, int, double> entry) =>
        Enumerable.Range(1, (1 << order) - 1).All(subset =>
        {
            int[] kept = [.. Enumerable.Range(0, order).Where(i => ((subset >> i) & 1) == 1)];
            int m = kept.Length;
            double[] vectors = [.. from j in kept from i in kept select entry(i, j)], values = new double[m];
            Assert.That(
                DenseKernels.Create(Backend.Managed).SymmetricEigen(new MatrixView(vectors, m, m), values, wantVectors: true));
            return !vectors.Chunk(m).Where((vector, k) => values[k] < 0 && Math.Abs(vector.Sum(Math.Sign)) == m).Any();
        });
}
