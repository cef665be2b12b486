using System.Numerics;
using System.Runtime.CompilerServices;

namespace Dikin.Modeling;

/// <summary>A linear function of the variables plus a constant. It is both convex and concave, and converts to either.</summary>
public class Affine : ScalarExpression
{
    internal Affine(Node node)
        : base(node)
    {
    }

    /// <summary>A constant.</summary>
    public static implicit operator Affine(double value) => new(new Constant(value));

    /// <summary>The sum.</summary>
    public static Affine operator +(Affine a, Affine b) => new(WeightedSum.Plus(NodeOf(a), NodeOf(b)));

    /// <summary>The difference.</summary>
    public static Affine operator -(Affine a, Affine b) => new(WeightedSum.Minus(NodeOf(a), NodeOf(b)));

    /// <summary>The negation.</summary>
    public static Affine operator -(Affine a) => new(WeightedSum.Of(-1, NodeOf(a)));

    /// <summary>The product.</summary>
    /// <exception cref="ArgumentException">Both factors have variables.</exception>
    public static Affine operator *(Affine a, Affine b) => new(Product.Of(NodeOf(a), NodeOf(b)));

    /// <summary>A multiple of a constant vector.</summary>
    public static AffineVector operator *(Affine a, double[] b) => a * (AffineVector)b;

    /// <summary>A multiple of a constant vector.</summary>
    public static AffineVector operator *(double[] a, Affine b) => b * a;

    /// <summary>A multiple of a constant matrix.</summary>
    public static AffineMatrix operator *(double[,] a, Affine b) => b * a;

    /// <summary>A multiple of a constant matrix.</summary>
    public static AffineMatrix operator *(Affine a, double[,] b) => a * (AffineMatrix)b;

    /// <summary>A multiple of a constant matrix, given by its rows.</summary>
    [OverloadResolutionPriority(-1)]
    public static AffineMatrix operator *(Affine a, double[][] b) => a * (AffineMatrix)b;

    /// <summary>A multiple of a constant matrix, given by its rows.</summary>
    [OverloadResolutionPriority(-1)]
    public static AffineMatrix operator *(double[][] a, Affine b) => b * a;

    /// <summary>A multiple of a constant complex matrix.</summary>
    [OverloadResolutionPriority(-1)]
    public static ComplexAffineMatrix operator *(Affine a, Complex[,] b) => a * (ComplexAffineMatrix)b;

    /// <summary>A multiple of a constant complex matrix.</summary>
    [OverloadResolutionPriority(-1)]
    public static ComplexAffineMatrix operator *(Complex[,] a, Affine b) => b * a;

    /// <summary>The quotient by a number or an expression of parameters.</summary>
    public static Affine operator /(Affine a, Affine b) => new(Product.Of(NodeOf(a), Product.Reciprocal(NodeOf(b))));

    /// <summary>The constraint a ≤ b.</summary>
    public static ScalarConstraint operator <=(Affine a, Affine b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraint a ≥ b.</summary>
    public static ScalarConstraint operator >=(Affine a, Affine b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraint a = b.</summary>
    public static ScalarConstraint operator ==(Affine a, Affine b) => Relation.Equal.Of(a, b);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static ScalarConstraint operator !=(Affine a, Affine b) => throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Whether the two are one object; <c>==</c> makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();
}
