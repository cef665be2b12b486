using Dikin.Batch;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Cluster.Tests;

/// <summary>Problems whose answers are known.</summary>
internal static class Problems
{
    /// <summary>Maximizes 3x₀ + 4x₁ over a disc whose radius is b₀.</summary>
    public static Problem Disc { get; } = new(
        [-3, -4], SparseMatrix.FromDense(new double[,] { { 0, 0 }, { -1, 0 }, { 0, -1 } }), [1, 0, 0], [new SecondOrderCone(3)]);

    /// <summary>Gives each disc a radius that tells it from all others.</summary>
    public static void Widen(BatchItem item) => item.B[0] = item.Index + 2;

    /// <summary>Asserts that each of the discs has its own answer, once and in order.</summary>
    public static void AssertDiscs(IEnumerable<ClusterResult> results, IEnumerable<int> indices)
    {
        ClusterResult[] all = [.. results];
        Assert.That(all.Select(result => result.Index), Is.EqualTo(indices));
        Assert.That(all.Where(result => result.Solution.Status != Status.Optimal), Is.Empty);
        Assert.That(all.Max(result => Math.Abs((result.Solution.Objective / (-5 * (result.Index + 2))) - 1)), Is.LessThan(1e-7));
    }

    /// <summary>The nonnegative quadrant as a user's cone, which says when it is asked.</summary>
    public static Cone Quadrant(Action? asked = null) => new MembershipCone(
        point =>
        {
            asked?.Invoke();
            return point[0] > 0 && point[1] > 0;
        },
        [1, 1], [1, 1]);

    /// <summary>Minimizes x₀ + x₁ over x ≥ (1, 2), by way of a quadrant.</summary>
    public static Problem Corner(Cone quadrant) =>
        new([1, 1], SparseMatrix.FromDense(new double[,] { { -1, 0 }, { 0, -1 } }), [-1, -2], [quadrant]);
}
