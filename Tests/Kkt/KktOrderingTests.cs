using Dikin.Cones;
using Dikin.Dense;
using Dikin.Kkt;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Kkt;

public class KktOrderingTests
{
    private const int N = 3000;

    private static IEnumerable<(int, int, double)> Bounds(int firstRow) =>
        Enumerable.Range(0, N).Select(j => (firstRow + j, j, -1.0));

    [Test]
    public void ADenseColumnCausesNoFill() => Assert.That(
        FactorSize(
            [new ZeroCone(N - 1), new NonnegativeCone(N)],
            [.. Enumerable.Range(1, N - 1).SelectMany(j => new[] { (j - 1, j, 1.0), (j - 1, 0, 1.0) }), .. Bounds(N - 1)]),
        Is.LessThan(6 * N));

    [Test]
    public void ALargeSecondOrderConeCausesNoFill() =>
        Assert.That(FactorSize([new SecondOrderCone(N + 1)], Bounds(1)), Is.LessThan(8 * N));

    [Test]
    public void BoundsTakeNoUnknowns() =>
        Assert.That(FactorSize([new NonnegativeCone(2 * N)], [.. Bounds(0), .. Bounds(N)]), Is.EqualTo(N));

    private static int FactorSize(Cone[] cones, IEnumerable<(int, int, double)> entries)
    {
        int m = cones.Sum(cone => cone.Dimension);
        var problem = new Problem(new double[N], SparseMatrix.FromTriplets(m, N, entries), new double[m], cones);
        var embedding = new Embedding(problem, new ConeContext(DenseKernels.Create()));
        return KktOrdering.Analyse(new KktLayout(problem, embedding.Blocks)).StorageLength;
    }
}
