using System.Collections;
using System.Runtime.CompilerServices;

namespace Dikin.Modeling;

/// <summary>A vector of convex expressions, such as Abs(x). It can be summed, or bounded from above.</summary>
[CollectionBuilder(typeof(ConvexVector), nameof(Create))]
public sealed class ConvexVector : CurvedVector, IReadOnlyList<Convex>
{
    internal ConvexVector(AffineVector items)
        : base(items)
    {
    }

    /// <summary>One entry, counted from 0.</summary>
    public Convex this[int index] => new(ItemsOf(this)[index].Node);

    /// <summary>The vector with these entries.</summary>
    public static ConvexVector Create(ReadOnlySpan<Convex> entries) =>
        new(new AffineVector([.. entries.ToArray().Select(ScalarExpression.NodeOf)]));

    /// <summary>Consecutive entries; also written x[start..end].</summary>
    public ConvexVector Slice(int start, int length) => new(ItemsOf(this).Slice(start, length));

    /// <inheritdoc/>
    public IEnumerator<Convex> GetEnumerator() => ItemsOf(this).Nodes.Select(node => new Convex(node)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>A constant vector.</summary>
    public static implicit operator ConvexVector(double[] values) => new(values);

    /// <summary>An affine vector.</summary>
    public static implicit operator ConvexVector(AffineVector value) => new(value);

    /// <summary>The sum.</summary>
    public static ConvexVector operator +(ConvexVector a, ConvexVector b) => new(ItemsOf(a) + ItemsOf(b));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConvexVector operator +(ConvexVector a, Convex b) => new(ItemsOf(a) + AffineVector.Repeat(b, ItemsOf(a)));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConvexVector operator +(Convex a, ConvexVector b) => new(AffineVector.Repeat(a, ItemsOf(b)) + ItemsOf(b));

    /// <summary>The negation.</summary>
    public static ConcaveVector operator -(ConvexVector a) => new(-ItemsOf(a));

    /// <summary>The difference.</summary>
    public static ConvexVector operator -(ConvexVector a, ConcaveVector b) => new(ItemsOf(a) - ItemsOf(b));

    /// <summary>The difference.</summary>
    public static ConcaveVector operator -(ConcaveVector a, ConvexVector b) => new(ItemsOf(a) - ItemsOf(b));

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static ConvexVector operator -(ConvexVector a, Concave b) => new(ItemsOf(a) - AffineVector.Repeat(b, ItemsOf(a)));

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static ConcaveVector operator -(Concave a, ConvexVector b) => new(AffineVector.Repeat(a, ItemsOf(b)) - ItemsOf(b));

    /// <summary>A multiple, by a nonnegative number or expression of parameters.</summary>
    /// <exception cref="ArgumentException">The factor is negative or has variables.</exception>
    public static ConvexVector operator *(Affine a, ConvexVector b) => new(a * ItemsOf(b));

    /// <inheritdoc cref="op_Multiply(Affine, ConvexVector)"/>
    public static ConvexVector operator *(ConvexVector a, Affine b) => b * a;

    /// <summary>The quotient by a positive number or expression of parameters.</summary>
    public static ConvexVector operator /(ConvexVector a, Affine b) => a * (1 / b);

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static VectorConstraint operator <=(ConvexVector a, ConcaveVector b) => Relation.AtMost.Of(ItemsOf(a), ItemsOf(b));

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static VectorConstraint operator >=(ConcaveVector a, ConvexVector b) => Relation.AtLeast.Of(ItemsOf(a), ItemsOf(b));

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static VectorConstraint operator <=(ConvexVector a, Concave b) => Relation.AtMost.Of(ItemsOf(a), b);

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static VectorConstraint operator >=(Concave a, ConvexVector b) => Relation.AtLeast.Of(a, ItemsOf(b));

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static VectorConstraint operator >=(ConvexVector a, ConcaveVector b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static VectorConstraint operator <=(ConcaveVector a, ConvexVector b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static VectorConstraint operator >=(ConvexVector a, Concave b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static VectorConstraint operator <=(Concave a, ConvexVector b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);
}
