namespace Dikin.Modeling;

/// <summary>A convex expression. It can be minimized, or bounded from above.</summary>
public sealed class Convex : ScalarExpression
{
    internal Convex(Node node)
        : base(node)
    {
    }

    /// <summary>A constant.</summary>
    public static implicit operator Convex(double value) => new(new Constant(value));

    /// <summary>An affine expression.</summary>
    public static implicit operator Convex(Affine value) => new(NodeOf(value));

    /// <summary>The sum.</summary>
    public static Convex operator +(Convex a, Convex b) => new(WeightedSum.Plus(NodeOf(a), NodeOf(b)));

    /// <summary>The negation.</summary>
    public static Concave operator -(Convex a) => new(WeightedSum.Of(-1, NodeOf(a)));

    /// <summary>A multiple, by a nonnegative number or expression of parameters.</summary>
    /// <exception cref="ArgumentException">The factor is negative or has variables.</exception>
    public static Convex operator *(Affine a, Convex b) => new(Product.Of(NodeOf(a), NodeOf(b)));

    /// <inheritdoc cref="op_Multiply(Affine, Convex)"/>
    public static Convex operator *(Convex a, Affine b) => b * a;

    /// <summary>The quotient by a positive number or expression of parameters.</summary>
    public static Convex operator /(Convex a, Affine b) => a * (1 / b);

    /// <summary>The difference.</summary>
    public static Convex operator -(Convex a, Concave b) => new(WeightedSum.Minus(NodeOf(a), NodeOf(b)));

    /// <summary>The difference.</summary>
    public static Concave operator -(Concave a, Convex b) => new(WeightedSum.Minus(NodeOf(a), NodeOf(b)));

    /// <summary>The constraint a ≤ b.</summary>
    public static ScalarConstraint operator <=(Convex a, Concave b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraint a ≥ b.</summary>
    public static ScalarConstraint operator >=(Concave a, Convex b) => Relation.AtLeast.Of(a, b);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static ScalarConstraint operator >=(Convex a, Concave b) => throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static ScalarConstraint operator <=(Concave a, Convex b) => throw new NotSupportedException(Nonconvex.ConvexFromBelow);
}
