using System.Collections;
using System.Runtime.CompilerServices;
using Dikin.Cones;

namespace Dikin.Modeling;

/// <summary>
/// An immutable vector of affine expressions. Arrays, spans and collection expressions such as [t, 1, .. x] convert to it.
/// </summary>
[CollectionBuilder(typeof(AffineVector), nameof(Create))]
public partial class AffineVector : IReadOnlyList<Affine>
{
    internal AffineVector(Node[] nodes) => Nodes = nodes;

    /// <summary>The number of entries.</summary>
    public int Count => Nodes.Length;

    /// <summary>A new array of the values at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public double[] Value => Tape.ValuesOf(Nodes);

    internal Node[] Nodes { get; }

    /// <summary>One entry, counted from 0.</summary>
    public Affine this[int index] => new(At(index));

    /// <summary>The entries at these indices, in their order: x[[0, 2, 5]].</summary>
    [OverloadResolutionPriority(-1)]
    public AffineVector this[IEnumerable<int> indices] => new([.. indices.Select(At)]);

    /// <summary>The vector with these entries.</summary>
    public static AffineVector Create(ReadOnlySpan<Affine> entries) =>
        new([.. entries.ToArray().Select(ScalarExpression.NodeOf)]);

    /// <summary>Consecutive entries; also written x[start..end].</summary>
    public AffineVector Slice(int start, int length) => new([.. Nodes.AsSpan(start, length)]);

    /// <summary>The matrix with this one column.</summary>
    public AffineMatrix AsColumn() => Reshape(Count, 1);

    /// <summary>The matrix with this one row.</summary>
    public AffineMatrix AsRow() => Reshape(1, Count);

    /// <summary>The matrix that these entries fill row after row.</summary>
    /// <exception cref="ArgumentException">It has another number of entries.</exception>
    public AffineMatrix Reshape(int rows, int columns) => (long)rows * columns == Count
        ? new(rows, columns, (i, j) => Nodes[(i * columns) + j])
        : throw new ArgumentException($"The {Count} entries of {this} do not fill a {rows} × {columns} matrix.");

    /// <summary>The constraint that the vector lies in a cone.</summary>
    /// <exception cref="ArgumentException">The length is not the cone's dimension.</exception>
    public VectorConstraint In(Cone cone)
    {
        ArgumentNullException.ThrowIfNull(cone);
        return cone.Dimension == Count
            ? new VectorConstraint(cone, this, () => $"{NodeText.Brief(this)} in {cone.GetType().Name}")
            : throw new ArgumentException($"The vector has {Count} entries, but the cone has dimension {cone.Dimension}.");
    }

    /// <summary>The constraint that the vector lies in the set itself. Its dual is an inward normal of the set.</summary>
    /// <exception cref="ArgumentException">The length is not that of the set's points.</exception>
    public VectorConstraint In(ConvexSetCone set)
    {
        ArgumentNullException.ThrowIfNull(set);
        return set.Dimension - 1 == Count
            ? new VectorConstraint(set, [1, .. this], () => $"{NodeText.Brief(this)} in a convex set", hiddenRows: 1)
            : throw new ArgumentException($"The vector has {Count} entries, but the set's points have {set.Dimension - 1}.");
    }

    /// <summary>The constraint that the vector lies in a bounded convex set that is known only by a test.</summary>
    /// <param name="contains">Whether a point is in the set. It must be thread-safe if a solve uses several threads.</param>
    /// <param name="interior">A point strictly inside the set.</param>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    public VectorConstraint In(Func<ReadOnlySpan<double>, bool> contains, ReadOnlySpan<double> interior) =>
        interior.Length == Count
        ? In(new ConvexSetCone(contains, interior))
        : throw new ArgumentException($"The vector has {Count} entries, but the interior point has {interior.Length}.");

    /// <inheritdoc/>
    public IEnumerator<Affine> GetEnumerator() => Nodes.Select(node => new Affine(node)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The entries, shortened if they are many.</summary>
    public override string ToString() => NodeText.Of(Nodes);

    internal static Node[] NodesOf(AffineVector vector) => vector?.Nodes ?? throw new ArgumentNullException(nameof(vector));

    internal static int CommonLength(AffineVector a, AffineVector b) => NodesOf(a).Length == NodesOf(b).Length
        ? a.Count
        : throw new ArgumentException($"The vectors differ in length: {a} has {a.Count} entries, and {b} has {b.Count}.");

    internal static Node[] AsFactorOf(int rows, int columns, AffineVector x) => NodesOf(x).Length == columns
        ? x.Nodes
        : throw new ArgumentException($"A {rows} × {columns} matrix cannot multiply {x}, which has {x.Count} entries.");

    internal static Node[] AsLeftFactorOf(int rows, int columns, AffineVector x) => NodesOf(x).Length == rows
        ? x.Nodes
        : throw new ArgumentException($"{x}, which has {x.Count} entries, cannot multiply a {rows} × {columns} matrix.");

    private protected Node At(int index) => (uint)index < (uint)Count
        ? Nodes[index]
        : throw new ArgumentOutOfRangeException(
            nameof(index), $"Entry {index} is outside a vector of {Count}; indices count from 0.");
}
