namespace Dikin.Modeling;

/// <summary>A concave expression. It can be maximized, or bounded from below.</summary>
public sealed class Concave : ScalarExpression
{
    internal Concave(Node node)
        : base(node)
    {
    }

    /// <summary>A constant.</summary>
    public static implicit operator Concave(double value) => new(new Constant(value));

    /// <summary>An affine expression.</summary>
    public static implicit operator Concave(Affine value) => new(NodeOf(value));

    /// <summary>The sum.</summary>
    public static Concave operator +(Concave a, Concave b) => new(WeightedSum.Plus(NodeOf(a), NodeOf(b)));

    /// <summary>The negation.</summary>
    public static Convex operator -(Concave a) => new(WeightedSum.Of(-1, NodeOf(a)));

    /// <summary>A multiple, by a nonnegative number or expression of parameters.</summary>
    /// <exception cref="ArgumentException">The factor is negative or has variables.</exception>
    public static Concave operator *(Affine a, Concave b) => new(Product.Of(NodeOf(a), NodeOf(b)));

    /// <inheritdoc cref="op_Multiply(Affine, Concave)"/>
    public static Concave operator *(Concave a, Affine b) => b * a;

    /// <summary>The quotient by a positive number or expression of parameters.</summary>
    public static Concave operator /(Concave a, Affine b) => a * (1 / b);

    /// <summary>The difference.</summary>
    public static Concave operator -(Concave a, Affine b) => new(WeightedSum.Minus(NodeOf(a), NodeOf(b)));

    /// <summary>The difference.</summary>
    public static Convex operator -(Affine a, Concave b) => new(WeightedSum.Minus(NodeOf(a), NodeOf(b)));

    /// <summary>The constraint a ≤ b.</summary>
    public static ScalarConstraint operator <=(Affine a, Concave b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraint a ≥ b.</summary>
    public static ScalarConstraint operator >=(Concave a, Affine b) => Relation.AtLeast.Of(a, b);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static ScalarConstraint operator >=(Affine a, Concave b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static ScalarConstraint operator <=(Concave a, Affine b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);
}
