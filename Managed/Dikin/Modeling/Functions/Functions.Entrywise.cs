using static Dikin.Modeling.CurvedMatrix;
using static Dikin.Modeling.CurvedVector;

namespace Dikin.Modeling;

// The scalar functions, applied to each entry. Their scalar forms have priority, so that a call which fits those, as one with
// null or default does, is never ambiguous. Max and Min of a vector and a scalar take a third argument, or else
// vectors.Select(Max) would also fit the Select that passes an index.
public static partial class Functions
{
    /// <summary>|x| of each entry.</summary>
    public static ConvexVector Abs(AffineVector x) => new(AffineVector.Map(x, entry => Abs(new Affine(entry)).Node));

    /// <summary>|x| of each entry.</summary>
    public static ConvexMatrix Abs(AffineMatrix x) => new(AffineMatrix.Map(x, entry => Abs(new Affine(entry)).Node));

    /// <summary>x² of each entry.</summary>
    public static ConvexVector Square(ConvexVector x) =>
        new(AffineVector.Map(ItemsOf(x), entry => Square(new Convex(entry)).Node));

    /// <summary>x² of each entry.</summary>
    public static ConvexMatrix Square(ConvexMatrix x) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => Square(new Convex(entry)).Node));

    /// <summary>|x|ᵖ of each entry.</summary>
    public static ConvexVector Power(ConvexVector x, double p) =>
        new(AffineVector.Map(ItemsOf(x), entry => Power(new Convex(entry), p).Node));

    /// <summary>|x|ᵖ of each entry.</summary>
    public static ConvexMatrix Power(ConvexMatrix x, double p) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => Power(new Convex(entry), p).Node));

    /// <summary>1/xᵖ of each entry.</summary>
    public static ConvexVector InversePower(ConcaveVector x, double p = 1) =>
        new(AffineVector.Map(ItemsOf(x), entry => InversePower(new Concave(entry), p).Node));

    /// <summary>1/xᵖ of each entry.</summary>
    public static ConvexMatrix InversePower(ConcaveMatrix x, double p = 1) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => InversePower(new Concave(entry), p).Node));

    /// <summary>eˣ of each entry.</summary>
    public static ConvexVector Exp(ConvexVector x) => new(AffineVector.Map(ItemsOf(x), entry => Exp(new Convex(entry)).Node));

    /// <summary>eˣ of each entry.</summary>
    public static ConvexMatrix Exp(ConvexMatrix x) => new(AffineMatrix.Map(ItemsOf(x), entry => Exp(new Convex(entry)).Node));

    /// <summary>log(1 + eˣ) of each entry.</summary>
    public static ConvexVector Logistic(ConvexVector x) =>
        new(AffineVector.Map(ItemsOf(x), entry => Logistic(new Convex(entry)).Node));

    /// <summary>log(1 + eˣ) of each entry.</summary>
    public static ConvexMatrix Logistic(ConvexMatrix x) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => Logistic(new Convex(entry)).Node));

    /// <summary>The Huber loss of each entry.</summary>
    public static ConvexVector Huber(ConvexVector x, double threshold = 1) =>
        new(AffineVector.Map(ItemsOf(x), entry => Huber(new Convex(entry), threshold).Node));

    /// <summary>The Huber loss of each entry.</summary>
    public static ConvexMatrix Huber(ConvexMatrix x, double threshold = 1) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => Huber(new Convex(entry), threshold).Node));

    /// <summary>log x of each entry.</summary>
    public static ConcaveVector Log(ConcaveVector x) => new(AffineVector.Map(ItemsOf(x), entry => Log(new Concave(entry)).Node));

    /// <summary>log x of each entry.</summary>
    public static ConcaveMatrix Log(ConcaveMatrix x) => new(AffineMatrix.Map(ItemsOf(x), entry => Log(new Concave(entry)).Node));

    /// <summary>√x of each entry.</summary>
    public static ConcaveVector Sqrt(ConcaveVector x) =>
        new(AffineVector.Map(ItemsOf(x), entry => Sqrt(new Concave(entry)).Node));

    /// <summary>√x of each entry.</summary>
    public static ConcaveMatrix Sqrt(ConcaveMatrix x) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => Sqrt(new Concave(entry)).Node));

    /// <summary>x^(1/degree) of each entry.</summary>
    public static ConcaveVector Root(ConcaveVector x, double degree) =>
        new(AffineVector.Map(ItemsOf(x), entry => Root(new Concave(entry), degree).Node));

    /// <summary>x^(1/degree) of each entry.</summary>
    public static ConcaveMatrix Root(ConcaveMatrix x, double degree) =>
        new(AffineMatrix.Map(ItemsOf(x), entry => Root(new Concave(entry), degree).Node));

    /// <summary>x log(x/y) of each pair of entries.</summary>
    public static ConvexVector RelativeEntropy(AffineVector x, ConcaveVector y) =>
        new(AffineVector.Zip(x, ItemsOf(y), (a, b) => RelativeEntropy(new Affine(a), new Concave(b)).Node));

    /// <summary>x log(x/y) of each pair of entries.</summary>
    public static ConvexMatrix RelativeEntropy(AffineMatrix x, ConcaveMatrix y) =>
        new(AffineMatrix.Zip(x, ItemsOf(y), (a, b) => RelativeEntropy(new Affine(a), new Concave(b)).Node));

    /// <summary>The larger of each pair of entries.</summary>
    public static ConvexVector Max(ConvexVector x, ConvexVector y) =>
        new(AffineVector.Zip(ItemsOf(x), ItemsOf(y), (a, b) => Max(new[] { a, b }).Node));

    /// <summary>The largest of each entry and one or more scalars.</summary>
    public static ConvexVector Max(ConvexVector x, Convex y, params IEnumerable<Convex> more) =>
        Max(x, new ConvexVector(AffineVector.Repeat(more.Any() ? Max([y, .. more]) : y, ItemsOf(x))));

    /// <summary>The larger of a scalar and each entry.</summary>
    public static ConvexVector Max(Convex x, ConvexVector y) => Max(y, x);

    /// <summary>The larger of each pair of entries.</summary>
    public static ConvexMatrix Max(ConvexMatrix x, ConvexMatrix y) =>
        new(AffineMatrix.Zip(ItemsOf(x), ItemsOf(y), (a, b) => Max(new[] { a, b }).Node));

    /// <summary>The larger of each entry and a scalar.</summary>
    public static ConvexMatrix Max(ConvexMatrix x, Convex y) => Max(x, new ConvexMatrix(AffineMatrix.Repeat(y, ItemsOf(x))));

    /// <summary>The larger of a scalar and each entry.</summary>
    public static ConvexMatrix Max(Convex x, ConvexMatrix y) => Max(y, x);

    /// <summary>The smaller of each pair of entries.</summary>
    public static ConcaveVector Min(ConcaveVector x, ConcaveVector y) =>
        new(AffineVector.Zip(ItemsOf(x), ItemsOf(y), (a, b) => Min(new[] { a, b }).Node));

    /// <summary>The least of each entry and one or more scalars.</summary>
    public static ConcaveVector Min(ConcaveVector x, Concave y, params IEnumerable<Concave> more) =>
        Min(x, new ConcaveVector(AffineVector.Repeat(more.Any() ? Min([y, .. more]) : y, ItemsOf(x))));

    /// <summary>The smaller of a scalar and each entry.</summary>
    public static ConcaveVector Min(Concave x, ConcaveVector y) => Min(y, x);

    /// <summary>The smaller of each pair of entries.</summary>
    public static ConcaveMatrix Min(ConcaveMatrix x, ConcaveMatrix y) =>
        new(AffineMatrix.Zip(ItemsOf(x), ItemsOf(y), (a, b) => Min(new[] { a, b }).Node));

    /// <summary>The smaller of each entry and a scalar.</summary>
    public static ConcaveMatrix Min(ConcaveMatrix x, Concave y) => Min(x, new ConcaveMatrix(AffineMatrix.Repeat(y, ItemsOf(x))));

    /// <summary>The smaller of a scalar and each entry.</summary>
    public static ConcaveMatrix Min(Concave x, ConcaveMatrix y) => Min(y, x);
}
