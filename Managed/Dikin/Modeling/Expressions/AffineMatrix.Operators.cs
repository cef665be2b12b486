using System.Runtime.CompilerServices;
using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Modeling;

// <=, >= and == compare entry by entry, and a scalar beside them or beside + and - stands for that scalar in every entry.
// << and >> are the semidefinite order. Where null would fit two overloads, the one for two matrices has priority.
public partial class AffineMatrix
{
    /// <summary>A constant matrix, indexed [row, column].</summary>
    public static implicit operator AffineMatrix(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new AffineMatrix(values.GetLength(0), values.GetLength(1), (i, j) => Constant.Of(values[i, j]));
    }

    /// <summary>A constant matrix, given by its rows.</summary>
    /// <exception cref="ArgumentException">The rows differ in length.</exception>
    public static implicit operator AffineMatrix(double[][] rows) => Rectangular(rows);

    /// <summary>The sum.</summary>
    [OverloadResolutionPriority(1)]
    public static AffineMatrix operator +(AffineMatrix a, AffineMatrix b) => Zip(a, b, WeightedSum.Plus);

    /// <summary>Adds a scalar to every entry.</summary>
    public static AffineMatrix operator +(AffineMatrix a, Affine b) => a + Repeat(b, a);

    /// <summary>Adds a scalar to every entry.</summary>
    public static AffineMatrix operator +(Affine a, AffineMatrix b) => Repeat(a, b) + b;

    /// <summary>The difference.</summary>
    [OverloadResolutionPriority(1)]
    public static AffineMatrix operator -(AffineMatrix a, AffineMatrix b) => Zip(a, b, WeightedSum.Minus);

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static AffineMatrix operator -(AffineMatrix a, Affine b) => a - Repeat(b, a);

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static AffineMatrix operator -(Affine a, AffineMatrix b) => Repeat(a, b) - b;

    /// <summary>The negation.</summary>
    public static AffineMatrix operator -(AffineMatrix a) => Map(a, entry => WeightedSum.Of(-1, entry));

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static AffineMatrix operator *(Affine a, AffineMatrix b) =>
        new(Given(b).Rows, b.Columns, (i, j) => Product.Of(ScalarExpression.NodeOf(a), b.At(i, j)));

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static AffineMatrix operator *(AffineMatrix a, Affine b) => b * a;

    /// <summary>The quotient by a number or an expression of parameters.</summary>
    public static AffineMatrix operator /(AffineMatrix a, Affine b) => a * (1 / b);

    /// <summary>The matrix product. One of the factors must be free of variables.</summary>
    public static AffineMatrix operator *(AffineMatrix a, AffineMatrix b)
    {
        RequireProduct(Given(a).Rows, a.Columns, Given(b).Rows, b.Columns);
        return new(a.Rows, b.Columns, (i, j) => WeightedSum.Dot(a.Columns, k => a.At(i, k), k => b.At(k, j)));
    }

    /// <summary>The product with a vector. One of the factors must be free of variables.</summary>
    public static AffineVector operator *(AffineMatrix a, AffineVector b) =>
        (a * new AffineVector(AffineVector.AsFactorOf(Given(a).Rows, a.Columns, b)).AsColumn()).Entries;

    /// <summary>The product aᵀb of a row and a matrix. One of the factors must be free of variables.</summary>
    public static AffineVector operator *(AffineVector a, AffineMatrix b) =>
        (new AffineVector(AffineVector.AsLeftFactorOf(Given(b).Rows, b.Columns, a)).AsRow() * b).Entries;

    /// <summary>The product with a sparse matrix.</summary>
    public static AffineMatrix operator *(SparseMatrix a, AffineMatrix b)
    {
        ArgumentNullException.ThrowIfNull(a);
        RequireProduct(a.Rows, a.Columns, Given(b).Rows, b.Columns);
        return (b.Transpose() * a.Transpose()).Transpose();
    }

    /// <summary>The product with a sparse matrix.</summary>
    public static AffineMatrix operator *(AffineMatrix a, SparseMatrix b)
    {
        ArgumentNullException.ThrowIfNull(b);
        RequireProduct(Given(a).Rows, a.Columns, b.Rows, b.Columns);
        return new(a.Rows, b.Columns, (i, j) => WeightedSum.OfColumn(b, j, k => a.At(i, k)));
    }

    /// <summary>The constraints aᵢⱼ ≤ bᵢⱼ.</summary>
    public static MatrixConstraint operator <=(AffineMatrix a, AffineMatrix b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraints aᵢⱼ ≤ b.</summary>
    public static MatrixConstraint operator <=(AffineMatrix a, Affine b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraints a ≤ bᵢⱼ.</summary>
    public static MatrixConstraint operator <=(Affine a, AffineMatrix b) => Relation.AtMost.Of(a, b);

    /// <summary>The constraints aᵢⱼ ≥ bᵢⱼ.</summary>
    public static MatrixConstraint operator >=(AffineMatrix a, AffineMatrix b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraints aᵢⱼ ≥ b.</summary>
    public static MatrixConstraint operator >=(AffineMatrix a, Affine b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraints a ≥ bᵢⱼ.</summary>
    public static MatrixConstraint operator >=(Affine a, AffineMatrix b) => Relation.AtLeast.Of(a, b);

    /// <summary>The constraint that a - b is positive semidefinite.</summary>
    /// <exception cref="ArgumentException">The difference is not symmetric.</exception>
    public static MatrixConstraint operator >>(AffineMatrix a, AffineMatrix b) =>
        Semidefinite(a - b, () => $"{NodeText.Brief(a)} >> {NodeText.Brief(b)}");

    /// <summary>The constraint that a - bI is positive semidefinite: no eigenvalue is below b.</summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric.</exception>
    public static MatrixConstraint operator >>(AffineMatrix a, Affine b) =>
        Semidefinite(LessIdentity(Given(a), b), () => $"{NodeText.Brief(a)} >> {b}");

    /// <summary>The constraint that b - a is positive semidefinite.</summary>
    /// <exception cref="ArgumentException">The difference is not symmetric.</exception>
    public static MatrixConstraint operator <<(AffineMatrix a, AffineMatrix b) =>
        Semidefinite(b - a, () => $"{NodeText.Brief(a)} << {NodeText.Brief(b)}");

    /// <summary>The constraint that bI - a is positive semidefinite: no eigenvalue is above b.</summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric.</exception>
    public static MatrixConstraint operator <<(AffineMatrix a, Affine b) =>
        Semidefinite(TimesIdentity(b, Given(a).Rows, a.Columns) - a, () => $"{NodeText.Brief(a)} << {b}");

    /// <summary>
    /// The constraints aᵢⱼ = bᵢⱼ. If the difference is symmetric, one triangle is imposed and the dual is symmetric.
    /// </summary>
    [OverloadResolutionPriority(1)]
    public static MatrixConstraint operator ==(AffineMatrix a, AffineMatrix b) => Relation.Equal.Of(a, b);

    /// <summary>The constraints aᵢⱼ = b.</summary>
    public static MatrixConstraint operator ==(AffineMatrix a, Affine b) => Relation.Equal.Of(a, b);

    /// <summary>The constraints a = bᵢⱼ.</summary>
    public static MatrixConstraint operator ==(Affine a, AffineMatrix b) => Relation.Equal.Of(a, b);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static MatrixConstraint operator !=(AffineMatrix a, Affine b) => throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static MatrixConstraint operator !=(Affine a, AffineMatrix b) => throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static MatrixConstraint operator !=(AffineMatrix a, AffineMatrix b) =>
        throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Whether the two are one object; <c>==</c> makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    internal static AffineMatrix Map(AffineMatrix a, Converter<Node, Node> change) =>
        new(Given(a).Rows, a.Columns, (i, j) => change(a.At(i, j)));

    internal static AffineMatrix Zip(AffineMatrix a, AffineMatrix b, Func<Node, Node, Node> combine)
    {
        RequireSameSize(a, b);
        return new(a.Rows, a.Columns, (i, j) => combine(a.At(i, j), b.At(i, j)));
    }

    internal static void RequireSameSize(AffineMatrix a, AffineMatrix b)
    {
        if ((Given(a).Rows, a.Columns) != (Given(b).Rows, b.Columns))
        {
            throw new ArgumentException($"The matrices differ in size: {a.Rows} × {a.Columns} and {b.Rows} × {b.Columns}.");
        }
    }

    internal static AffineMatrix Repeat(ScalarExpression entry, AffineMatrix like) =>
        new(Given(like).Rows, like.Columns, (_, _) => ScalarExpression.NodeOf(entry));

    private static void RequireProduct(int rows, int columns, int otherRows, int otherColumns)
    {
        if (columns != otherRows)
        {
            throw new ArgumentException($"A {rows} × {columns} matrix cannot multiply a {otherRows} × {otherColumns} matrix.");
        }
    }

    private static MatrixConstraint Semidefinite(AffineMatrix slack, Func<string> formula) =>
        new(new SemidefiniteCone(slack.Rows), Symmetry.Require(slack, "A matrix inequality"), isPacked: true, formula);

    /// <summary>a - bI, without a copy of a large matrix for the usual b = 0.</summary>
    private static AffineMatrix LessIdentity(AffineMatrix a, Affine b) =>
        ScalarExpression.NodeOf(b) is Constant { Value: 0 } ? a : a - TimesIdentity(b, a.Rows, a.Columns);

    internal static AffineMatrix TimesIdentity(Affine scalar, int rows, int columns) =>
        new(rows, columns, (i, j) => i == j ? ScalarExpression.NodeOf(scalar) : Constant.Zero);
}
