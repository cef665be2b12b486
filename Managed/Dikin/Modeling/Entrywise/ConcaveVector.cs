using System.Collections;
using System.Runtime.CompilerServices;

namespace Dikin.Modeling;

/// <summary>A vector of concave expressions, such as Log(x). It can be summed, or bounded from below.</summary>
[CollectionBuilder(typeof(ConcaveVector), nameof(Create))]
public sealed class ConcaveVector : CurvedVector, IReadOnlyList<Concave>
{
    internal ConcaveVector(AffineVector items)
        : base(items)
    {
    }

    /// <summary>One entry, counted from 0.</summary>
    public Concave this[int index] => new(ItemsOf(this)[index].Node);

    /// <summary>The vector with these entries.</summary>
    public static ConcaveVector Create(ReadOnlySpan<Concave> entries) =>
        new(new AffineVector([.. entries.ToArray().Select(ScalarExpression.NodeOf)]));

    /// <summary>Consecutive entries; also written x[start..end].</summary>
    public ConcaveVector Slice(int start, int length) => new(ItemsOf(this).Slice(start, length));

    /// <inheritdoc/>
    public IEnumerator<Concave> GetEnumerator() => ItemsOf(this).Nodes.Select(node => new Concave(node)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>A constant vector.</summary>
    public static implicit operator ConcaveVector(double[] values) => new(values);

    /// <summary>An affine vector.</summary>
    public static implicit operator ConcaveVector(AffineVector value) => new(value);

    /// <summary>The sum.</summary>
    public static ConcaveVector operator +(ConcaveVector a, ConcaveVector b) => new(ItemsOf(a) + ItemsOf(b));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConcaveVector operator +(ConcaveVector a, Concave b) => new(ItemsOf(a) + AffineVector.Repeat(b, ItemsOf(a)));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConcaveVector operator +(Concave a, ConcaveVector b) => new(AffineVector.Repeat(a, ItemsOf(b)) + ItemsOf(b));

    /// <summary>The negation.</summary>
    public static ConvexVector operator -(ConcaveVector a) => new(-ItemsOf(a));

    /// <summary>The difference.</summary>
    public static ConcaveVector operator -(ConcaveVector a, AffineVector b) => new(ItemsOf(a) - b);

    /// <summary>The difference.</summary>
    public static ConvexVector operator -(AffineVector a, ConcaveVector b) => new(a - ItemsOf(b));

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static ConcaveVector operator -(ConcaveVector a, Convex b) => new(ItemsOf(a) - AffineVector.Repeat(b, ItemsOf(a)));

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static ConvexVector operator -(Convex a, ConcaveVector b) => new(AffineVector.Repeat(a, ItemsOf(b)) - ItemsOf(b));

    /// <summary>A multiple, by a nonnegative number or expression of parameters.</summary>
    /// <exception cref="ArgumentException">The factor is negative or has variables.</exception>
    public static ConcaveVector operator *(Affine a, ConcaveVector b) => new(a * ItemsOf(b));

    /// <inheritdoc cref="op_Multiply(Affine, ConcaveVector)"/>
    public static ConcaveVector operator *(ConcaveVector a, Affine b) => b * a;

    /// <summary>The quotient by a positive number or expression of parameters.</summary>
    public static ConcaveVector operator /(ConcaveVector a, Affine b) => a * (1 / b);

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static VectorConstraint operator >=(ConcaveVector a, AffineVector b) => Relation.AtLeast.Of(ItemsOf(a), b);

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static VectorConstraint operator <=(AffineVector a, ConcaveVector b) => Relation.AtMost.Of(a, ItemsOf(b));

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static VectorConstraint operator >=(ConcaveVector a, Convex b) => Relation.AtLeast.Of(ItemsOf(a), b);

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static VectorConstraint operator <=(Convex a, ConcaveVector b) => Relation.AtMost.Of(a, ItemsOf(b));

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static VectorConstraint operator <=(ConcaveVector a, AffineVector b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static VectorConstraint operator >=(AffineVector a, ConcaveVector b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static VectorConstraint operator <=(ConcaveVector a, Convex b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static VectorConstraint operator >=(Convex a, ConcaveVector b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);
}
