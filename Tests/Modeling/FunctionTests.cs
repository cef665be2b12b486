using Dikin.Cones;
using Dikin.Modeling;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

/// <summary>Each function, held at a random point, against its formula written out and that formula's differences.</summary>
public class FunctionTests
{
    private static readonly Dictionary<string, (Func<AffineVector, Convex> Model, Func<double[], double> Plain)> Cases = new()
    {
        ["Abs"] = (x => Abs(x[0] - (3 * x[1])), x => Math.Abs(x[0] - (3 * x[1]))),
        ["Norm 1"] = (x => Norm(x - 1, 1), x => x.Sum(e => Math.Abs(e - 1))),
        ["Norm 2"] = (x => Norm(x - 1), x => Math.Sqrt(x.Sum(e => (e - 1) * (e - 1)))),
        ["Norm 2.5"] = (x => Norm(1 - x, 2.5), x => Math.Pow(x.Sum(e => Math.Pow(Math.Abs(e - 1), 2.5)), 0.4)),
        ["Norm ∞"] = (x => Norm(-x, double.PositiveInfinity), x => x.Max()),
        ["SumSquares"] = (x => SumSquares((2 * x) - 1) / 4, x => x.Sum(e => (e - 0.5) * (e - 0.5))),
        ["QuadForm of rank 1"] = (
            x => QuadForm([x[0] + 1, -2 * x[2]], new double[,] { { 1, 2 }, { 2, 4 } }), x => Math.Pow(x[0] + 1 - (4 * x[2]), 2)),
        ["Squared hinge"] = (
            x => Sum(x.Select(e => Square(Max(e - 1, 0)))), x => x.Sum(e => Math.Pow(Math.Max(e - 1, 0), 2))),
        ["Square of squares"] = (x => Square(SumSquares(x) / 3), x => Math.Pow(x.Dot(x) / 3, 2)),
        ["Power"] = (
            x => Power(-x[0], 1) + Power(-x[1], 3) + Power(Norm(x), 1.5),
            x => x[0] + Math.Pow(x[1], 3) + Math.Pow(x.Dot(x), 0.75)),
        ["InversePower"] = (
            x => InversePower(x[0]) + InversePower(Sqrt(x[1]), 3), x => (1 / x[0]) + Math.Pow(x[1], -1.5)),
        ["Exp"] = (x => Exp(Abs(x[0]) - Log(x[1])), x => Math.Exp(x[0]) / x[1]),
        ["LogSumExp"] = (
            x => LogSumExp(0, x[0], Square(x[1])), x => Math.Log(1 + Math.Exp(x[0]) + Math.Exp(x[1] * x[1]))),
        ["Max and Min"] = (x => Max(x) - Min(x) - Min(Log(x[0]), 0), x => x.Max() - x.Min() - Math.Min(Math.Log(x[0]), 0)),
        ["RelativeEntropy"] = (x => RelativeEntropy(x[0], Sqrt(x[1])), x => x[0] * Math.Log(x[0] / Math.Sqrt(x[1]))),
        ["Entropy"] = (x => -Entropy(x), x => x.Sum(e => e * Math.Log(e))),
        ["Root"] = (x => -(Root(x[0], 1) + Root(x[1], 3) + Root(x[2], 1.25)), x => -x[0] - Math.Cbrt(x[1]) - Math.Pow(x[2], 0.8)),
        ["GeoMean"] = (
            x => -(GeoMean(x) + GeoMean(x[..2]) + GeoMean([Sqrt(x[0]), x[1]], [2, 1])),
            x => -Math.Cbrt(x[0] * x[1] * x[2]) - Math.Sqrt(x[0] * x[1]) - Math.Cbrt(x[0] * x[1])),
        ["LogDet"] = (
            x => -LogDet(AffineMatrix.FromEntries(new[,] { { x[0] + 2, x[1] }, { x[1], x[2] + 2 } })),
            x => -Math.Log(((x[0] + 2) * (x[2] + 2)) - (x[1] * x[1]))),
        ["Power 1 of a norm"] = (x => Power(Norm(x), 1), x => Math.Sqrt(x.Dot(x))),
        ["Huber"] = (
            x => Sum(Huber(1 - x, 0.4)) + Huber(Norm(x)),
            x => x.Sum(e => PlainHuber(1 - e, 0.4)) + PlainHuber(Math.Sqrt(x.Dot(x)), 1)),
        ["Logistic"] = (x => Sum(Logistic((4 * x) - 5)), x => x.Sum(e => Math.Log(1 + Math.Exp((4 * e) - 5)))),
        ["QuadOverLin"] = (
            x => QuadOverLin(x[..2], Sqrt(x[2])) + QuadOverLin(x[0] - 1, x[1]),
            x => (x[..2].Dot(x[..2]) / Math.Sqrt(x[2])) + (Math.Pow(x[0] - 1, 2) / x[1])),
        ["MatrixFraction"] = (
            x => MatrixFraction([x[0], 1], AffineMatrix.FromEntries(new[,] { { x[1] + 2, x[2] }, { x[2], 3 } })),
            x => ((3 * x[0] * x[0]) - (2 * x[0] * x[2]) + x[1] + 2) / ((3 * (x[1] + 2)) - (x[2] * x[2]))),
        ["MatrixFraction of a matrix"] = (
            x => MatrixFraction(HStack(x[1..], [1, 2]), Diag([x[0], 4])),
            x => (((x[1] * x[1]) + 1) / x[0]) + (x[2] * x[2] / 4) + 1),
        ["SumLargest"] = (
            x => SumLargest(Square(x), 2) + SumLargest(-x, 1.5) + SumLargest(x, 3),
            x => x.Dot(x) - Math.Pow(x.Min(), 2) - x.Min() - (Median(x) / 2) + x.Sum()),
        ["SumSmallest"] = (x => -SumSmallest(Log(x), 2), x => -Math.Log(x.Min() * Median(x))),
        ["CVaR"] = (x => CVaR(x, 0.5) + CVaR(Exp(x), 0), x => (((2 * x.Max()) + Median(x)) / 3) + x.Average(Math.Exp)),
        ["CVaR with probabilities"] = (
            x => CVaR([x[0] + 10, x[1] + 5, x[2], x[0] + 20], 0.6, [1, 5, 4, 0]), x => ((x[0] + 10) / 4) + (0.75 * (x[1] + 5))),
        ["Each entry, convex"] = (
            x => Dot([1, 2, 3], Abs(x - 1) + (2 * Exp(-x)) + InversePower(x, 2) + (Power(x, 3) / 4) + 1 - x),
            x => x.Select(e => Math.Abs(e - 1) + (2 * Math.Exp(-e)) + (1 / e / e) + (e * e * e / 4) + 1 - e).Dot([1, 2, 3])),
        ["Each entry, concave"] = (
            x => -Dot([1, 2, 3], Log(x) + Sqrt(x) + Root(x, 3) + Min(x, 1) - Square(x) - 2),
            x => -x.Select(e => Math.Log(e) + Math.Sqrt(e) + Math.Cbrt(e) + Math.Min(e, 1) - (e * e) - 2).Dot([1, 2, 3])),
        ["Each pair of entries"] = (
            x => Sum(Max(x, 2 - x) + RelativeEntropy(x, Sqrt(x)) - Min(0, Log(x))),
            x => x.Sum(e => Math.Max(e, 2 - e) + (e * Math.Log(e) / 2) - Math.Min(0, Math.Log(e)))),
        ["Norms of positive parts"] = (
            x => SumSquares(Max(x - 1, 0)) + Norm(Max(x, 0, 1), 1) + Norm(Exp(x), double.PositiveInfinity),
            x => x.Sum(e => Math.Pow(Math.Max(e - 1, 0), 2) + Math.Max(e, 1)) + Math.Exp(x.Max())),
        ["Each entry of a matrix"] = (
            x => Dot(new double[,] { { 1, 2, 3 } }, Huber(x.AsRow()) + Max(x.AsRow(), 1) - Log(x.AsRow())) + Max(Exp(x.AsRow())),
            x => x.Select(e => PlainHuber(e, 1) + Math.Max(e, 1) - Math.Log(e)).Dot([1, 2, 3]) + Math.Exp(x.Max())),
        ["Norms of a matrix"] = (
            x => Norm(VStack(x, 2 * x) - 1) + SumSquares(Diag(x)) + Norm(x.AsRow(), 1) - Entropy(x.AsColumn()),
            x => Math.Sqrt(x.Sum(e => Math.Pow(e - 1, 2) + Math.Pow((2 * e) - 1, 2))) + x.Sum(e => e * (e + 1 + Math.Log(e)))),
        ["Multiply"] = (x => Sum(Multiply([1, -2, 3], x)), x => x[0] - (2 * x[1]) + (3 * x[2])),
    };

    private static IEnumerable<string> Names => Cases.Keys;

    [Test]
    public void TheBoundIsTightAndTheDualIsMinusTheGradient([ValueSource(nameof(Names))] string name, [Values] bool inConstraint)
    {
        const double Step = 1e-6;
        (Func<AffineVector, Convex> function, Func<double[], double> plain) = Cases[name];
        for (int seed = 0; seed < 3; seed++)
        {
            var random = new Random(seed);
            double[] point = [.. Enumerable.Range(0, 3).Select(_ => random.Between(0.3, 2))];
            var model = new Model();
            AffineVector x = model.Vector("x", 3);
            VectorConstraint held = model.Add(x == point);
            Convex f = function(x), objective = f;
            if (inConstraint)
            {
                Affine t = model.Scalar("t");
                model.Add(f <= t);
                objective = t;
            }

            model.Minimize(objective);
            model.AssertOptimum(plain(point));
            Assert.That(f.Value, Is.EqualTo(plain(x.Value)).Within(1e-12));
            Assert.That(function(point).Value, Is.EqualTo(plain(point)).Within(1e-12));
            double[] slope = [.. Enumerable.Range(0, 3).Select(i => (Moved(i, -Step) - Moved(i, Step)) / (2 * Step))];
            Assert.That(held.Dual, Is.EqualTo(slope).Within(OfPoint * (1 + slope.Max(Math.Abs))));

            double Moved(int i, double step) => plain([.. point.Select((entry, j) => entry + (i == j ? step : 0))]);
        }
    }

    [Test]
    public void AFunctionKeepsItsArgumentInItsDomain([Values(0, 1, 2, 3)] int kind)
    {
        var model = new Model();
        Affine x = model.Scalar("x");
        Concave f = kind switch { 0 => Sqrt(x), 1 => Root(x, 1), 2 => Root(x, 3), _ => Entropy(x) };
        model.Add(f >= -1);
        model.Minimize(x);
        model.AssertOptimum(0);
        Assert.That(f.Value, Is.Not.NaN);
    }

    [Test]
    public void HuberInTheObjectiveNeedsNoCone([Values(1e-3, 1, 1e4)] double unit)
    {
        // The outlier pulls with the threshold, and the three inliers with their distances.
        var model = new Model();
        Affine centre = model.Scalar("centre");
        Parameter weight = model.Parameter("weight", 1);
        model.Minimize(weight * Sum(Huber(centre - (unit * AffineVector.Create([1, 2, 3, 100])), 3 * unit)));
        weight.Value = 1 / unit / unit;
        Assert.That(model.ToProblem().Cones.Single(), Is.InstanceOf<NonnegativeCone>());
        model.AssertOptimum(4 + 1 + 0 + (6 * 97) - 9);
        AssertNear(centre.Value / unit, 3);
    }

    [Test]
    public void ValuesHoldAtTheEdges()
    {
        Assert.That(Logistic(-50).Value, Is.EqualTo(Math.Exp(-50)).Within(1e-10).Percent);
        Assert.That(Logistic(1000).Value, Is.EqualTo(1000));
        Assert.That(QuadOverLin(0, 0).Value, Is.Zero);
        Assert.That(QuadOverLin(1e200, 1e200).Value, Is.EqualTo(1e200));
        Assert.That(MatrixFraction([2, 2], new double[,] { { 1, 1 }, { 1, 1 } }).Value, Is.EqualTo(4).Within(1e-12));
        Assert.That(MatrixFraction([2, 0], new double[,] { { 1, 0 }, { 0, 0 } }).Value, Is.EqualTo(4).Within(1e-12));
        Assert.That(MatrixFraction([1, 1], new double[,] { { 1, 2 }, { 2, 1 } }).Value, Is.EqualTo(double.PositiveInfinity));
        Assert.That(NuclearNorm(new double[0, 3]).Value, Is.Zero);
    }

    private static double PlainHuber(double x, double m) => Math.Abs(x) <= m ? x * x : (2 * m * Math.Abs(x)) - (m * m);

    private static double Median(double[] x) => x.Order().ElementAt(1);
}
