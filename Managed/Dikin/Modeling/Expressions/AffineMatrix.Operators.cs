using Dikin.Cones;

namespace Dikin.Modeling;

// There is no <= or >=, which some would read entry by entry and others as the semidefinite order.
public partial class AffineMatrix
{
    /// <summary>A constant matrix, indexed [row, column].</summary>
    public static implicit operator AffineMatrix(double[,] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new AffineMatrix(values.GetLength(0), values.GetLength(1), (i, j) => new Constant(values[i, j]));
    }

    /// <summary>The sum.</summary>
    public static AffineMatrix operator +(AffineMatrix a, AffineMatrix b) => Zip(a, b, WeightedSum.Plus);

    /// <summary>The difference.</summary>
    public static AffineMatrix operator -(AffineMatrix a, AffineMatrix b) => Zip(a, b, WeightedSum.Minus);

    /// <summary>The negation.</summary>
    public static AffineMatrix operator -(AffineMatrix a) => -1 * a;

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static AffineMatrix operator *(Affine a, AffineMatrix b) =>
        new(Given(b).Rows, b.Columns, (i, j) => Product.Of(ScalarExpression.NodeOf(a), b.At(i, j)));

    /// <summary>A multiple. One of the factors must be free of variables.</summary>
    public static AffineMatrix operator *(AffineMatrix a, Affine b) => b * a;

    /// <summary>The quotient by a number or an expression of parameters.</summary>
    public static AffineMatrix operator /(AffineMatrix a, Affine b) => a * (1 / b);

    /// <summary>The matrix product. One of the factors must be free of variables.</summary>
    public static AffineMatrix operator *(AffineMatrix a, AffineMatrix b) => Given(a).Columns == Given(b).Rows
        ? new(a.Rows, b.Columns, (i, j) => WeightedSum.Dot(a.Columns, k => a.At(i, k), k => b.At(k, j)))
        : throw new ArgumentException($"A {a.Rows} × {a.Columns} matrix cannot multiply a {b.Rows} × {b.Columns} matrix.");

    /// <summary>The product with a vector. One of the factors must be free of variables.</summary>
    public static AffineVector operator *(AffineMatrix a, AffineVector b) =>
        (a * new AffineVector(AffineVector.AsFactorOf(Given(a).Rows, a.Columns, b)).AsColumn()).Entries;

    /// <summary>The constraint that a - b is positive semidefinite.</summary>
    /// <exception cref="ArgumentException">The difference is not symmetric.</exception>
    public static MatrixConstraint operator >>(AffineMatrix a, AffineMatrix b) =>
        Semidefinite(a - b, () => $"{NodeText.Brief(a)} >> {NodeText.Brief(b)}");

    /// <summary>The constraint that a - bI is positive semidefinite: no eigenvalue is below b.</summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric.</exception>
    public static MatrixConstraint operator >>(AffineMatrix a, Affine b) =>
        Semidefinite(a - TimesIdentity(b, a), () => $"{NodeText.Brief(a)} >> {b}");

    /// <summary>The constraint that b - a is positive semidefinite.</summary>
    /// <exception cref="ArgumentException">The difference is not symmetric.</exception>
    public static MatrixConstraint operator <<(AffineMatrix a, AffineMatrix b) =>
        Semidefinite(b - a, () => $"{NodeText.Brief(a)} << {NodeText.Brief(b)}");

    /// <summary>The constraint that bI - a is positive semidefinite: no eigenvalue is above b.</summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric.</exception>
    public static MatrixConstraint operator <<(AffineMatrix a, Affine b) =>
        Semidefinite(TimesIdentity(b, a) - a, () => $"{NodeText.Brief(a)} << {b}");

    /// <summary>
    /// The constraints aᵢⱼ = bᵢⱼ. If the difference is symmetric, one triangle is imposed and the dual is symmetric.
    /// </summary>
    public static MatrixConstraint operator ==(AffineMatrix a, AffineMatrix b) => Relation.Equal.Of(a, b);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.Unequal, error: true)]
    public static MatrixConstraint operator !=(AffineMatrix a, AffineMatrix b) =>
        throw new NotSupportedException(Nonconvex.Unequal);

    /// <summary>Whether the two are one object; <c>==</c> makes a constraint instead.</summary>
    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    internal static AffineMatrix Zip(AffineMatrix a, AffineMatrix b, Func<Node, Node, Node> combine) =>
        (Given(a).Rows, a.Columns) == (Given(b).Rows, b.Columns)
            ? new(a.Rows, a.Columns, (i, j) => combine(a.At(i, j), b.At(i, j)))
            : throw new ArgumentException($"The matrices differ in size: {a.Rows} × {a.Columns} and {b.Rows} × {b.Columns}.");

    internal static AffineMatrix Repeat(ScalarExpression entry, AffineMatrix like) =>
        new(Given(like).Rows, like.Columns, (_, _) => ScalarExpression.NodeOf(entry));

    private static MatrixConstraint Semidefinite(AffineMatrix slack, Func<string> formula) =>
        new(new SemidefiniteCone(slack.Rows), Symmetry.Require(slack, "A matrix inequality"), isPacked: true, formula);

    private static AffineMatrix TimesIdentity(Affine scalar, AffineMatrix like) =>
        new(Given(like).Rows, like.Columns, (i, j) => i == j ? ScalarExpression.NodeOf(scalar) : Constant.Zero);
}
