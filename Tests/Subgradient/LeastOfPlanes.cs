using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Tests.Subgradient;

/// <summary>The least of some linear functions. Its dual point marks the one that is least.</summary>
internal sealed class LeastOfPlanes(double[][] planes) : IConcaveFunction
{
    private int least;

    public double[][] Planes => planes;

    public int DualDimension => planes.Length;

    /// <summary>Sees every evaluation: the point, the value and the subgradient.</summary>
    public Action<double[], double, double[]>? Watch { get; set; }

    public static LeastOfPlanes Random(int seed, int count, int dimension, double low)
    {
        var random = new Random(seed);
        return new([.. Enumerable.Range(0, count).Select(
            _ => Enumerable.Range(0, dimension).Select(_ => low + ((1 - low) * Math.Pow(random.NextDouble(), 3))).ToArray())]);
    }

    public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
    {
        double value = double.PositiveInfinity;
        for (int i = 0; i < planes.Length; i++)
        {
            double here = Dikin.Dense.Vectors.Dot(planes[i], x);
            (value, least) = here < value ? (here, i) : (value, least);
        }

        planes[least].CopyTo(subgradient);
        Watch?.Invoke(x.ToArray(), value, planes[least]);
        return value;
    }

    public void AddDual(double weight, Span<double> sum) => sum[least] += weight;

    /// <summary>The maximum over a weighted simplex, as a linear program.</summary>
    public double Maximum(double[] weights)
    {
        int n = weights.Length;
        var a = SparseMatrix.FromTriplets(1 + n + planes.Length, n + 1, [
            .. weights.SelectMany((weight, j) => new[] { (0, j, weight), (1 + j, j, -1.0) }),
            .. planes.SelectMany((plane, i) => plane.Select((entry, j) => (1 + n + i, j, -entry)).Append((1 + n + i, n, 1.0)))]);
        Solution solution = Solver.Solve(
            new Problem(
                [.. new double[n], -1], a, [1, .. new double[a.Rows - 1]], [new ZeroCone(1), new NonnegativeCone(a.Rows - 1)]));
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        return -solution.Objective;
    }
}
