namespace Dikin.Modeling;

/// <summary>A matrix of concave expressions, such as Log(X). It can be summed, or bounded from below.</summary>
public sealed class ConcaveMatrix : CurvedMatrix
{
    internal ConcaveMatrix(AffineMatrix items)
        : base(items)
    {
    }

    /// <summary>All the entries, row after row.</summary>
    public ConcaveVector Entries => new(ItemsOf(this).Entries);

    /// <summary>One entry, counted from 0.</summary>
    public Concave this[int row, int column] => new(ItemsOf(this).At(row, column));

    /// <summary>One row, counted from 0.</summary>
    public ConcaveVector Row(int row) => new(ItemsOf(this).Row(row));

    /// <summary>One column, counted from 0.</summary>
    public ConcaveVector Column(int column) => new(ItemsOf(this).Column(column));

    /// <summary>A constant matrix.</summary>
    public static implicit operator ConcaveMatrix(double[,] values) => new(values);

    /// <summary>An affine matrix.</summary>
    public static implicit operator ConcaveMatrix(AffineMatrix value) => new(value);

    /// <summary>The sum.</summary>
    public static ConcaveMatrix operator +(ConcaveMatrix a, ConcaveMatrix b) => new(ItemsOf(a) + ItemsOf(b));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConcaveMatrix operator +(ConcaveMatrix a, Concave b) => new(ItemsOf(a) + AffineMatrix.Repeat(b, ItemsOf(a)));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConcaveMatrix operator +(Concave a, ConcaveMatrix b) => new(AffineMatrix.Repeat(a, ItemsOf(b)) + ItemsOf(b));

    /// <summary>The negation.</summary>
    public static ConvexMatrix operator -(ConcaveMatrix a) => new(-ItemsOf(a));

    /// <summary>The difference.</summary>
    public static ConcaveMatrix operator -(ConcaveMatrix a, AffineMatrix b) => new(ItemsOf(a) - b);

    /// <summary>The difference.</summary>
    public static ConvexMatrix operator -(AffineMatrix a, ConcaveMatrix b) => new(a - ItemsOf(b));

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static ConcaveMatrix operator -(ConcaveMatrix a, Convex b) => new(ItemsOf(a) - AffineMatrix.Repeat(b, ItemsOf(a)));

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static ConvexMatrix operator -(Convex a, ConcaveMatrix b) => new(AffineMatrix.Repeat(a, ItemsOf(b)) - ItemsOf(b));

    /// <summary>A multiple, by a nonnegative number or expression of parameters.</summary>
    /// <exception cref="ArgumentException">The factor is negative or has variables.</exception>
    public static ConcaveMatrix operator *(Affine a, ConcaveMatrix b) => new(a * ItemsOf(b));

    /// <inheritdoc cref="op_Multiply(Affine, ConcaveMatrix)"/>
    public static ConcaveMatrix operator *(ConcaveMatrix a, Affine b) => b * a;

    /// <summary>The quotient by a positive number or expression of parameters.</summary>
    public static ConcaveMatrix operator /(ConcaveMatrix a, Affine b) => a * (1 / b);

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static MatrixConstraint operator >=(ConcaveMatrix a, AffineMatrix b) => Relation.AtLeast.Of(ItemsOf(a), b);

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static MatrixConstraint operator <=(AffineMatrix a, ConcaveMatrix b) => Relation.AtMost.Of(a, ItemsOf(b));

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static MatrixConstraint operator >=(ConcaveMatrix a, Convex b) => Relation.AtLeast.Of(ItemsOf(a), b);

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static MatrixConstraint operator <=(Convex a, ConcaveMatrix b) => Relation.AtMost.Of(a, ItemsOf(b));

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static MatrixConstraint operator <=(ConcaveMatrix a, AffineMatrix b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static MatrixConstraint operator >=(AffineMatrix a, ConcaveMatrix b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static MatrixConstraint operator <=(ConcaveMatrix a, Convex b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConcaveFromAbove, error: true)]
    public static MatrixConstraint operator >=(Convex a, ConcaveMatrix b) =>
        throw new NotSupportedException(Nonconvex.ConcaveFromAbove);
}
