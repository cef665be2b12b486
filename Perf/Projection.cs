using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Perf;

internal static class Projection
{
    /// <summary>The problem of finding the point of a cone that is nearest to a fixed random one.</summary>
    public static Problem Onto(Cone cone)
    {
        int n = cone.Dimension;
        var random = new Random(1);
        double[] q = [.. Enumerable.Range(0, n).Select(_ => (2 * random.NextDouble()) - 1)];
        return new Problem(q, Diagonal(-1), new double[n], [cone], Diagonal(1));

        SparseMatrix Diagonal(double value) => SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(i => (i, i, value)));
    }
}
