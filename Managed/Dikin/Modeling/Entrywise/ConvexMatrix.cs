namespace Dikin.Modeling;

/// <summary>A matrix of convex expressions, such as Abs(X). It can be summed, or bounded from above.</summary>
public sealed class ConvexMatrix : CurvedMatrix
{
    internal ConvexMatrix(AffineMatrix items)
        : base(items)
    {
    }

    /// <summary>All the entries, row after row.</summary>
    public ConvexVector Entries => new(ItemsOf(this).Entries);

    /// <summary>One entry, counted from 0.</summary>
    public Convex this[int row, int column] => new(ItemsOf(this).At(row, column));

    /// <summary>One row, counted from 0.</summary>
    public ConvexVector Row(int row) => new(ItemsOf(this).Row(row));

    /// <summary>One column, counted from 0.</summary>
    public ConvexVector Column(int column) => new(ItemsOf(this).Column(column));

    /// <summary>A constant matrix.</summary>
    public static implicit operator ConvexMatrix(double[,] values) => new(values);

    /// <summary>An affine matrix.</summary>
    public static implicit operator ConvexMatrix(AffineMatrix value) => new(value);

    /// <summary>The sum.</summary>
    public static ConvexMatrix operator +(ConvexMatrix a, ConvexMatrix b) => new(ItemsOf(a) + ItemsOf(b));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConvexMatrix operator +(ConvexMatrix a, Convex b) => new(ItemsOf(a) + AffineMatrix.Repeat(b, ItemsOf(a)));

    /// <summary>Adds a scalar to every entry.</summary>
    public static ConvexMatrix operator +(Convex a, ConvexMatrix b) => new(AffineMatrix.Repeat(a, ItemsOf(b)) + ItemsOf(b));

    /// <summary>The negation.</summary>
    public static ConcaveMatrix operator -(ConvexMatrix a) => new(-ItemsOf(a));

    /// <summary>The difference.</summary>
    public static ConvexMatrix operator -(ConvexMatrix a, ConcaveMatrix b) => new(ItemsOf(a) - ItemsOf(b));

    /// <summary>The difference.</summary>
    public static ConcaveMatrix operator -(ConcaveMatrix a, ConvexMatrix b) => new(ItemsOf(a) - ItemsOf(b));

    /// <summary>Subtracts a scalar from every entry.</summary>
    public static ConvexMatrix operator -(ConvexMatrix a, Concave b) => new(ItemsOf(a) - AffineMatrix.Repeat(b, ItemsOf(a)));

    /// <summary>Subtracts every entry from a scalar.</summary>
    public static ConcaveMatrix operator -(Concave a, ConvexMatrix b) => new(AffineMatrix.Repeat(a, ItemsOf(b)) - ItemsOf(b));

    /// <summary>A multiple, by a nonnegative number or expression of parameters.</summary>
    /// <exception cref="ArgumentException">The factor is negative or has variables.</exception>
    public static ConvexMatrix operator *(Affine a, ConvexMatrix b) => new(a * ItemsOf(b));

    /// <inheritdoc cref="op_Multiply(Affine, ConvexMatrix)"/>
    public static ConvexMatrix operator *(ConvexMatrix a, Affine b) => b * a;

    /// <summary>The quotient by a positive number or expression of parameters.</summary>
    public static ConvexMatrix operator /(ConvexMatrix a, Affine b) => a * (1 / b);

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static MatrixConstraint operator <=(ConvexMatrix a, ConcaveMatrix b) => Relation.AtMost.Of(ItemsOf(a), ItemsOf(b));

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static MatrixConstraint operator >=(ConcaveMatrix a, ConvexMatrix b) => Relation.AtLeast.Of(ItemsOf(a), ItemsOf(b));

    /// <summary>The constraints a ≤ b, entry by entry.</summary>
    public static MatrixConstraint operator <=(ConvexMatrix a, Concave b) => Relation.AtMost.Of(ItemsOf(a), b);

    /// <summary>The constraints a ≥ b, entry by entry.</summary>
    public static MatrixConstraint operator >=(Concave a, ConvexMatrix b) => Relation.AtLeast.Of(a, ItemsOf(b));

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static MatrixConstraint operator >=(ConvexMatrix a, ConcaveMatrix b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static MatrixConstraint operator <=(ConcaveMatrix a, ConvexMatrix b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static MatrixConstraint operator >=(ConvexMatrix a, Concave b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);

    /// <summary>Not allowed.</summary>
    [Obsolete(Nonconvex.ConvexFromBelow, error: true)]
    public static MatrixConstraint operator <=(Concave a, ConvexMatrix b) =>
        throw new NotSupportedException(Nonconvex.ConvexFromBelow);
}
