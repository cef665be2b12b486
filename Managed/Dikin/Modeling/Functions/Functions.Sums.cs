using static Dikin.Modeling.AffineMatrix;
using static Dikin.Modeling.CurvedMatrix;
using static Dikin.Modeling.CurvedVector;

namespace Dikin.Modeling;

// Sums, weighted sums and norms over the entries of matrices, and of vectors that are not affine.
public static partial class Functions
{
    /// <summary>The sum of all the entries.</summary>
    public static Affine Sum(AffineMatrix x) => Sum(Given(x).Entries);

    /// <summary>The sum of all the entries.</summary>
    public static Convex Sum(ConvexMatrix x) => new(Sum(ItemsOf(x).Entries).Node);

    /// <summary>The sum of all the entries.</summary>
    public static Concave Sum(ConcaveMatrix x) => new(Sum(ItemsOf(x).Entries).Node);

    /// <summary>The sum of each row.</summary>
    public static AffineVector RowSums(AffineMatrix x) => [.. Enumerable.Range(0, Given(x).Rows).Select(k => Sum(x.Row(k)))];

    /// <summary>The sum of each row.</summary>
    public static ConvexVector RowSums(ConvexMatrix x) => new(RowSums(ItemsOf(x)));

    /// <summary>The sum of each row.</summary>
    public static ConcaveVector RowSums(ConcaveMatrix x) => new(RowSums(ItemsOf(x)));

    /// <summary>The sum of each column.</summary>
    public static AffineVector ColumnSums(AffineMatrix x) =>
        [.. Enumerable.Range(0, Given(x).Columns).Select(k => Sum(x.Column(k)))];

    /// <summary>The sum of each column.</summary>
    public static ConvexVector ColumnSums(ConvexMatrix x) => new(ColumnSums(ItemsOf(x)));

    /// <summary>The sum of each column.</summary>
    public static ConcaveVector ColumnSums(ConcaveMatrix x) => new(ColumnSums(ItemsOf(x)));

    /// <summary>The matrix of the aᵢⱼbᵢⱼ. One of the matrices must be free of variables.</summary>
    public static AffineMatrix Multiply(AffineMatrix a, AffineMatrix b) => AffineMatrix.Zip(a, b, Product.Of);

    /// <summary>Each entry times its weight, which is a nonnegative number or expression of parameters.</summary>
    public static ConvexVector Multiply(AffineVector weights, ConvexVector x) => new(Multiply(weights, ItemsOf(x)));

    /// <summary>The sum of the entries, each times a nonnegative weight.</summary>
    public static Convex Dot(AffineVector weights, ConvexVector x) => Sum(Multiply(weights, x));

    /// <summary>Each entry times its weight, which is a nonnegative number or expression of parameters.</summary>
    public static ConcaveVector Multiply(AffineVector weights, ConcaveVector x) => new(Multiply(weights, ItemsOf(x)));

    /// <summary>The sum of the entries, each times a nonnegative weight.</summary>
    public static Concave Dot(AffineVector weights, ConcaveVector x) => Sum(Multiply(weights, x));

    /// <summary>Each entry times its weight, which is a nonnegative number or expression of parameters.</summary>
    public static ConvexMatrix Multiply(AffineMatrix weights, ConvexMatrix x) => new(Multiply(weights, ItemsOf(x)));

    /// <summary>The sum of the entries, each times a nonnegative weight.</summary>
    public static Convex Dot(AffineMatrix weights, ConvexMatrix x) => Sum(Multiply(weights, x));

    /// <summary>Each entry times its weight, which is a nonnegative number or expression of parameters.</summary>
    public static ConcaveMatrix Multiply(AffineMatrix weights, ConcaveMatrix x) => new(Multiply(weights, ItemsOf(x)));

    /// <summary>The sum of the entries, each times a nonnegative weight.</summary>
    public static Concave Dot(AffineMatrix weights, ConcaveMatrix x) => Sum(Multiply(weights, x));

    /// <summary>The largest entry.</summary>
    public static Convex Max(ConvexMatrix x) => Max(AtLeastOne(ItemsOf(x).Entries, "Max"));

    /// <summary>The least entry.</summary>
    public static Concave Min(ConcaveMatrix x) => Min(AtLeastOne(ItemsOf(x).Entries, "Min"));

    /// <summary>The p-norm of all the entries: by default the Frobenius norm. It is not the spectral norm.</summary>
    /// <exception cref="ArgumentException">p is less than 1.</exception>
    public static Convex Norm(AffineMatrix x, double p = 2) => Norm(Given(x).Entries, p);

    /// <summary>The p-norm of entries that are each affine, or convex and plainly nonnegative, as in Max(x, 0).</summary>
    /// <exception cref="ArgumentException">An entry is neither, or p is less than 1.</exception>
    public static Convex Norm(ConvexVector x, double p = 2) => Norm(Unsigned(ItemsOf(x), "Norm"), p);

    /// <inheritdoc cref="Norm(ConvexVector, double)"/>
    public static Convex Norm(ConvexMatrix x, double p = 2) => Norm(Unsigned(ItemsOf(x).Entries, "Norm"), p);

    /// <summary>Σ xᵢⱼ².</summary>
    public static Convex SumSquares(AffineMatrix x) => SumSquares(Given(x).Entries);

    /// <summary>The sum of the squares of entries that are each affine, or convex and plainly nonnegative.</summary>
    /// <exception cref="ArgumentException">An entry is neither.</exception>
    public static Convex SumSquares(ConvexVector x) => SumSquares(Unsigned(ItemsOf(x), "SumSquares"));

    /// <inheritdoc cref="SumSquares(ConvexVector)"/>
    public static Convex SumSquares(ConvexMatrix x) => SumSquares(Unsigned(ItemsOf(x).Entries, "SumSquares"));

    /// <summary>-Σ xᵢⱼ log xᵢⱼ, on x ≥ 0.</summary>
    public static Concave Entropy(AffineMatrix x) => Entropy(Given(x).Entries);

    private static AffineVector Unsigned(AffineVector x, string function) =>
        AffineVector.Map(x, entry => Unsigned(new Convex(entry), function));
}
