using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Saddle;

/// <summary>
/// The set of one side of a min-max problem, {v : b - Av ∈ K}, with the cones' barriers and a point inside. Immutable.
/// </summary>
public sealed class SaddleDomain
{
    /// <summary>Checks the data and copies the vectors.</summary>
    /// <param name="a">One column for each variable.</param>
    /// <param name="b">The right side.</param>
    /// <param name="cones">
    /// Zero cones for equalities; nonnegative, second-order and semidefinite cones; <see cref="BarrierCone.Of"/>.
    /// </param>
    /// <param name="interior">A point that meets the equalities and is strictly inside the other cones.</param>
    /// <exception cref="ArgumentException">Sizes disagree, a cone has no barrier here, or the point is not inside.</exception>
    public SaddleDomain(SparseMatrix a, ReadOnlySpan<double> b, IEnumerable<Cone> cones, ReadOnlySpan<double> interior)
    {
        Interior = Require.Vector(interior, interior.Length, nameof(interior));
        Set = new Problem(new double[interior.Length], a, Require.Vector(b, b.Length, nameof(b)), cones);
        new DomainBarrier(this, Dense.DenseKernels.Create()).RequireInside(Interior);
    }

    /// <summary>The number of variables.</summary>
    public int Dimension => Interior.Length;

    internal Problem Set { get; }

    internal double[] Interior { get; }

    /// <summary>All of space. The function must then be strictly convex, or concave, on this side.</summary>
    public static SaddleDomain Free(int dimension) => new(SparseMatrix.Zero(0, dimension), [], [], new double[dimension]);

    /// <summary>Nonnegative vectors whose entries sum to 1.</summary>
    public static SaddleDomain Simplex(int dimension)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(dimension, 1);
        var entries = Enumerable.Range(0, dimension).SelectMany(j => ((int, int, double)[])[(0, j, 1), (j + 1, j, -1)]);
        return new SaddleDomain(
            SparseMatrix.FromTriplets(dimension + 1, dimension, entries), [1, .. new double[dimension]],
            [new ZeroCone(1), new NonnegativeCone(dimension)], [.. Enumerable.Repeat(1.0 / dimension, dimension)]);
    }

    /// <summary>lower ≤ v ≤ upper. Bounds may be infinite, or equal.</summary>
    public static SaddleDomain Box(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        Require.That(lower.Length == upper.Length, $"There are {lower.Length} lower bounds and {upper.Length} upper ones.");
        var entries = new TripletList();
        List<double> b = [];
        List<Cone> cones = [];
        var interior = new double[lower.Length];
        for (int j = 0; j < lower.Length; j++)
        {
            (double low, double high) = (lower[j], upper[j]);
            Require.That(
                low < high || (low == high && double.IsFinite(low)), $"No number lies between {low} and {high}, at index {j}.");
            Add(j, 1, high, low == high);
            Add(j, -1, low == high ? double.NaN : low, false);
            interior[j] = (double.IsFinite(low), double.IsFinite(high)) switch
            {
                (true, true) => (low + high) / 2,
                (true, false) => low + Math.Max(1, Math.Abs(low)),
                (false, true) => high - Math.Max(1, Math.Abs(high)),
                _ => 0,
            };
        }

        return new SaddleDomain(entries.ToMatrix(b.Count, lower.Length), [.. b], cones, interior);

        void Add(int column, double sign, double bound, bool equal)
        {
            if (double.IsFinite(bound))
            {
                entries.Add(b.Count, column, sign);
                b.Add(sign * bound);
                cones.Add(equal ? new ZeroCone(1) : new NonnegativeCone(1));
            }
        }
    }

    /// <summary>‖v - centre‖ ≤ radius.</summary>
    public static SaddleDomain Ball(ReadOnlySpan<double> centre, double radius)
    {
        Require.That(radius > 0 && double.IsFinite(radius), $"The radius is {radius}; it must be positive and finite.");
        int n = centre.Length;
        return new SaddleDomain(
            SparseMatrix.FromTriplets(n + 1, n, Enumerable.Range(0, n).Select(j => (j + 1, j, 1.0))), [radius, .. centre],
            [new SecondOrderCone(n + 1)], centre);
    }
}
