using System.Runtime.CompilerServices;
using Dikin.Sparse;

namespace Dikin.Modeling;

// A scalar beside a vector stands for that scalar in every entry. Overloads that null would make ambiguous come last.
public partial class AffineVector
{
    /// <summary>A constant vector.</summary>
    public static implicit operator AffineVector(ReadOnlySpan<double> values) =>
        new([.. values.ToArray().Select(value => new Constant(value))]);

    /// <summary>A constant vector.</summary>
    public static implicit operator AffineVector(double[] values) =>
        (values ?? throw new ArgumentNullException(nameof(values))).AsSpan();

    /// <summary>The sum.</summary>
    public static AffineVector operator +(AffineVector a, AffineVector b) => Zip(a, b, WeightedSum.Plus);

    /// <summary>Adds a scalar to every entry.</summary>
    public static AffineVector operator +(AffineVector a, Affine b) => a + Repeat(b, a);

    /// <summary>Adds a scalar to every entry.</summary>
    public static AffineVector operator +(Affine a, AffineVector b) => Repeat(a, b) + b;

    /// <summary>The difference.</summary>
    public static AffineVector operator -(AffineVector a, AffineVector b) => Zip(a, b, WeightedSum.Minus);

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static AffineVector operator -(AffineVector a, Affine b) => a - Repeat(b, a);

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static AffineVector operator -(Affine a, AffineVector b) => Repeat(a, b) - b;

    /// <summary>The negation.</summary>
    public static AffineVector operator -(AffineVector a) => Map(a, entry => WeightedSum.Of(-1, entry));

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static AffineVector operator *(Affine a, AffineVector b) => Zip(Repeat(a, b), b, Product.Of);

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static AffineVector operator *(AffineVector a, Affine b) => b * a;

    /// <summary>The quotient by a number or an expression of parameters.</summary>
    public static AffineVector operator /(AffineVector a, Affine b) => a * (1 / b);

    /// <summary>The product with a matrix indexed [row, column].</summary>
    public static AffineVector operator *(double[,] a, AffineVector b) => SparseMatrix.FromDense(a) * b;

    /// <summary>The product with a sparse matrix.</summary>
    public static AffineVector operator *(SparseMatrix a, AffineVector b)
    {
        ArgumentNullException.ThrowIfNull(a);
        return new AffineVector(AsFactorOf(a.Rows, a.Columns, b)) * a.Transpose();
    }

    /// <summary>The product with a matrix given by its rows.</summary>
    [OverloadResolutionPriority(-1)]
    public static AffineVector operator *(double[][] a, AffineVector b) => AffineMatrix.Rectangular(a) * b;

    /// <summary>The product aᵀb of a row and a matrix indexed [row, column].</summary>
    [OverloadResolutionPriority(-1)]
    public static AffineVector operator *(AffineVector a, double[,] b) => a * SparseMatrix.FromDense(b);

    /// <summary>The product aᵀb of a row and a matrix given by its rows.</summary>
    [OverloadResolutionPriority(-1)]
    public static AffineVector operator *(AffineVector a, double[][] b) => a * AffineMatrix.Rectangular(b);

    /// <summary>The product aᵀb of a row and a sparse matrix.</summary>
    [OverloadResolutionPriority(-1)]
    public static AffineVector operator *(AffineVector a, SparseMatrix b)
    {
        ArgumentNullException.ThrowIfNull(b);
        Node[] x = AsLeftFactorOf(b.Rows, b.Columns, a);
        Converter<int, Node> entry = i => x[i];
        return new AffineVector([.. Enumerable.Range(0, b.Columns).Select(j => WeightedSum.OfColumn(b, j, entry))]);
    }

    /// <summary>The constraints aᵢ ≤ bᵢ.</summary>
    public static VectorConstraint operator <=(AffineVector a, AffineVector b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraints aᵢ ≤ b.</summary>
    public static VectorConstraint operator <=(AffineVector a, Affine b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraints a ≤ bᵢ.</summary>
    public static VectorConstraint operator <=(Affine a, AffineVector b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraints aᵢ ≥ bᵢ.</summary>
    public static VectorConstraint operator >=(AffineVector a, AffineVector b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraints aᵢ ≥ b.</summary>
    public static VectorConstraint operator >=(AffineVector a, Affine b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraints a ≥ bᵢ.</summary>
    public static VectorConstraint operator >=(Affine a, AffineVector b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraints aᵢ = bᵢ.</summary>
    public static VectorConstraint operator ==(AffineVector a, AffineVector b) => Relation.Equal.Of(a, b);

    /// <summary>The constraints aᵢ = b.</summary>
    public static VectorConstraint operator ==(AffineVector a, Affine b) => Relation.Equal.Of(a, b);

    /// <summary>The constraints a = bᵢ.</summary>
    public static VectorConstraint operator ==(Affine a, AffineVector b) => Relation.Equal.Of(a, b);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static VectorConstraint operator !=(AffineVector a, AffineVector b) =>
        throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static VectorConstraint operator !=(AffineVector a, Affine b) => throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static VectorConstraint operator !=(Affine a, AffineVector b) => throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Whether the two are one object; <c>==</c> makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    internal static AffineVector Map(AffineVector a, Converter<Node, Node> change) => new(Array.ConvertAll(NodesOf(a), change));

    internal static AffineVector Zip(AffineVector a, AffineVector b, Func<Node, Node, Node> combine) =>
        new([.. Enumerable.Range(0, CommonLength(a, b)).Select(i => combine(a.Nodes[i], b.Nodes[i]))]);

    internal static AffineVector Repeat(ScalarExpression entry, AffineVector like) =>
        new([.. Enumerable.Repeat(ScalarExpression.NodeOf(entry), NodesOf(like).Length)]);
}
