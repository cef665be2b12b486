using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Sparse;
using static System.Math;
using static Dikin.Modeling.Functions;

namespace Dikin.Tests.Modeling;

/// <summary>
/// Expressions that a new overload could make ambiguous, or give another meaning. The file uses only what version 0.1.0 had, and
/// passes against that version too.
/// </summary>
public class ReleasedExpressionTests
{
    private static readonly double[] Numbers = [3, -4];
    private static readonly double[,] Table = { { 2, 1 }, { 1, 2 } };
    private static readonly AffineVector X = Numbers;
    private static readonly AffineMatrix M = Table;

    [Test]
    public void CollectionLiteralsAreVectorsOrTerms()
    {
        Affine t = 2;
        AssertValues(
            (Norm([3, 4]), 5), (Norm([t, .. X], 1), 9), (Norm([]), 0), (SumSquares([t, 1]), 5), (Sum([t, t]), 4),
            (Sum([Abs(t), 1]), 3), (Max([t, X[0]]), 3), (Min([.. X]), -4), (Dot([1, 2], X), -5), (Dot([t, 1], [1, t]), 4),
            (Sum(Multiply([1, 2], [t, t])), 6), (Entropy([1, 1]), 0), (QuadForm([1, 1], Table), 6), (GeoMean([t, t], [1, 3]), 2),
            ((M * [1, t])[0], 4), ((X + [1, t])[1], -2));
    }

    [Test]
    public void NumbersAndArraysConvert()
    {
        Affine t = 2;
        ReadOnlySpan<double> span = Numbers;
        AssertValues(
            (Norm(Numbers), 5), (Norm(span), 5), (SumSquares(Numbers), 25), (Dot(Numbers, X), 25), (Dot(Table, M), 10),
            (Trace(Table), 4), (LogDet(Table), Log(3.0)), (Square(3), 9), (Power(2, 3), 8), (InversePower(4), 0.25),
            (Root(8, 3), 2), (Entropy(1), 0), (RelativeEntropy(1, 1), 0), (QuadForm(X, SparseMatrix.FromDense(Table)), 26),
            ((Table * X)[0], 2), ((Table * M)[0, 0], 5), ((M * Numbers)[1], -5), ((t * Table)[0, 1], 2), ((Numbers * t)[0], 6),
            ((Table - M)[0, 0], 0), ((2 * M / 4)[0, 0], 1), ((1 - X)[0], -2), (X[^1], -4), (X[1..][0], -4), (X[default], 3));
    }

    [Test]
    public void ParamsAndMethodGroupsKeepTheirMeaning()
    {
        Affine t = 2;
        AffineVector[] vectors = [X, 2 * X];
        Convex[] terms = [Abs(t), 1];
        double plain = Max(Abs(-2), Sqrt(Exp(0)));
        AssertValues(
            (Max(t, 0), 2), (Max(0, t, Abs(X[1])), 4), (Max(X), 3), (Max(terms), 2), (Min(t, plain), 2), (Min(X), -4),
            (LogSumExp(0, 0), Log(2.0)), (Sum(X.Select(Abs)), 7), (Sum(terms.Select(Square)), 5), (Sum(vectors.Select(Sum)), -3),
            (Sum(vectors.Select(Max)), 9), (Sum(vectors.Select(Min)), -12), (Sum(vectors.Select(SumSquares)), 125),
            (Sum(vectors.Zip(vectors, Dot)), 125), (Sum(new[] { M, M }.Select(Trace)), 8));
    }

    [Test]
    public void NullFindsItsOverloadAndIsRefused()
    {
        Func<object>[] uses =
        [
            () => Abs(null!), () => Norm(null!), () => Square(null!), () => SumSquares(null!), () => Power(null!, 3),
            () => InversePower(null!), () => Exp(null!), () => Log(null!), () => Sqrt(null!), () => Root(null!, 2),
            () => Max(null!, 0), () => Min(0, null!), () => RelativeEntropy(null!, null!), () => Trace(null!),
            () => LogDet(null!), () => Multiply(null!, null!), () => Dot(X, null!), () => Dot(null!, M), () => X * null!,
            () => M + null!, () => null! - M, () => M == null!, () => QuadForm(null!, Table),
        ];
        Assert.That(uses.Select(use => Assert.Catch(() => use())), Is.All.InstanceOf<ArgumentNullException>());
    }

    [Test]
    public void ConstraintsKeepTheirTypesAndNames()
    {
        var model = new Model();
        AffineMatrix p = model.Symmetric("P", 2);
        ParameterVector none = model.Parameter("none", []);
        MatrixConstraint above = model.Add(p >> 1);
        VectorConstraint entries = model.Add(p.Entries <= 9, "cap"), again = model.Add(p.Diagonal <= [8, 8], "cap");
        model.Minimize(Trace(p) + Sum(none));
        Assert.That(model.Solve(), Is.EqualTo(Status.Optimal));
        Assert.That(above.Dual, Is.EqualTo(new[,] { { 1, 0 }, { 0, 1 } }).Within(1e-6));
        Assert.That(new[] { above.ToString(), entries.Name, again.Name }, Is.EqualTo(["p >> 1", "cap", "cap"]));
    }

    [Test]
    public void TheSavedValuesOfAMatrixParameterOutliveChangesToIt()
    {
        ParameterMatrix p = new Model().Parameter("P", Table);
        double[,] saved = p.Value, next = new double[2, 2];
        p[0, 0].Value = 9;
        double[,] changed = p.Value;
        p.Value = next;
        next[1, 1] = 5;
        Assert.That(saved, Is.EqualTo(Table));
        Assert.That(changed[0, 0], Is.EqualTo(9));
        Assert.That(p.Value, Is.All.Zero);
    }

    private static void AssertValues(params (ScalarExpression Expression, double Value)[] cases) =>
        Assert.That(cases.Select(each => each.Expression.Value), Is.EqualTo(cases.Select(each => each.Value)).Within(1e-12));
}
