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
}
