using System.Numerics;
using System.Reflection;
using System.Text.RegularExpressions;
using Dikin.Cones;
using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

public class RefusalTests
{
    /// <summary>Whatever the compiler accepts goes through these operators, so each must obey the rules of curvature.</summary>
    [Test]
    public void NoOperatorThatCompilesBreaksConvexity()
    {
        Dictionary<Type, int> curvature =
            typeof(Model).Assembly.GetExportedTypes()
                .Where(type => type.Namespace == typeof(Model).Namespace && Regex.IsMatch(type.Name, "^(Affine|Convex|Concave)"))
                .ToDictionary(type => type, type => type.Name[..4] switch { "Conv" => 1, "Conc" => -1, _ => 0 });
        curvature[typeof(double)] = 0;
        MethodInfo[] operators =
        [
            .. curvature.Keys.SkipLast(1).SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))
                .Where(method => method.IsSpecialName)
                .Where(method => method.GetCustomAttribute<ObsoleteAttribute>()?.IsError != true)
                .Where(method => method.GetParameters().All(parameter => curvature.ContainsKey(parameter.ParameterType))),
        ];
        Assert.That(operators, Has.Length.GreaterThan(125));
        foreach (MethodInfo method in operators)
        {
            int[] given = [.. method.GetParameters().Select(parameter => curvature[parameter.ParameterType])];
            (int[] Terms, int Allowed) rule = method.Name switch
            {
                "op_LessThanOrEqual" => ([given[0], -given[1]], 1),
                "op_GreaterThanOrEqual" => ([-given[0], given[1]], 1),
                "op_Equality" or "op_LeftShift" or "op_RightShift" => (given, 0),
                "op_Subtraction" => ([given[0], -given[1]], curvature[method.ReturnType]),
                "op_UnaryNegation" => ([-given[0]], curvature[method.ReturnType]),
                _ => (given, curvature[method.ReturnType]),
            };
            Assert.That(rule.Terms, Is.All.AnyOf(0, rule.Allowed), method.ToString());
        }
    }

    [Test]
    public void NonconvexUseThatTypesCannotSeeIsNamed()
    {
        var model = new Model();
        (AffineVector x, Affine t) = (model.Vector("x", 2), model.Scalar("t"));
        Refused(() => x[0] * (t + 1), "The product of x[0] and t + 1");
        Refused(() => 1 / t, "Dividing by t");
        Refused(() => Dot(x, x), "both have variables");
        Refused(() => t * Exp(x[1]), "t and Exp(x[1])");
        Refused(() => -2 * Norm(x), "Multiplying Norm(x[0], x[1]) by -2");
        Refused(() => Log(t) / -1, "Multiplying Log(t) by -1");
        Refused(() => Square(Abs(t) - 1), "Square(Abs(t) - 1) need not be convex");
        Refused(() => Power(-Log(t), 3), "Power(-Log(t)) need not be convex");
        Refused(() => Square(Max(t, -1)), "may be negative");
        Refused(() => QuadForm(x, new double[,] { { 1, 1.5 }, { 1.5, 1 } }), "QuadForm(x[0], x[1]) is not convex");
        Refused(() => Norm(x, 0.5), "p must be at least 1");
        Refused(() => Power(t, 0.5), "Use Root");
        Refused(() => Root(t, 0.5), "at least 1");
        Refused(() => InversePower(t, -1), "p > 0");
        Refused(() => GeoMean(x, [1, -1]), "positive weight");
        Refused(() => -2 * Abs(x), "Multiplying Abs(x[0]) by -2");
        Refused(() => Dot([1, -1], Log(x)), "Multiplying Log(x[1]) by -1");
        Refused(() => Dot(x, Exp(x)), "both have variables");
        Refused(() => Norm(Abs(x) - 1), "Norm(Abs(x[0]) - 1) need not be convex");
        Refused(() => SumSquares(-Log(x.AsRow())), "may be negative");
        Refused(() => Huber(Exp(t) - 1), "may be negative");
        Refused(() => Huber(t, 0), "positive threshold");
        Refused(() => Kron(x.AsRow(), x.AsRow()), "both have variables");
        Refused(() => QuadForm(x, Diag(x)), "has variables, as in x[0]");
        Refused(() => QuadForm(x, -Diag([1, 2])), "is not convex");
    }

    [Test]
    public void BadSizesAndNumbersAreNamed()
    {
        var model = new Model();
        (AffineVector x, AffineMatrix p) = (model.Vector("x", 2), model.Symmetric("P", 2));
        double[,] a = { { 1, 2 }, { 0, 1 } };
        Refused(() => x + new double[3], "[x[0], x[1]] has 2 entries");
        Refused(() => (new double[2, 3]) * x, "A 2 × 3 matrix cannot multiply");
        Refused(() => p * new double[3, 2], "cannot multiply a 3 × 2");
        Refused(() => p - new double[2, 1], "2 × 2 and 2 × 1");
        Refused(() => x[2], "Entry 2 is outside");
        Refused(() => p[0, 2], "Entry [0, 2] is outside");
        Refused(() => (p * a) >> 0, "symmetric matrix, but entry [1, 0] is P[1, 0]");
        Refused(() => (model.Parameter("A", new double[2, 2]) * p) >> 0, "symmetric");
        Refused(() => model.Matrix("M", 2, 2) << new[,] { { 1e13, 1e13 }, { 1e13, 1e13 } }, "symmetric");
        Refused(() => p >> a, "symmetric");
        Refused(() => LogDet(x.AsColumn()), "it is 2 × 1");
        Refused(() => QuadForm(x, a), "both triangles");
        Refused(() => x.In(new ExponentialCone()), "dimension 3");
        Refused(() => x.In(_ => true, [0]), "interior point has 1");
        Refused(() => AffineMatrix.FromBlocks(new[,] { { p, x.AsColumn().Transpose() } }), "Block [0, 1] is 1 × 2");
        Refused(() => x * new double[3, 2], "2 entries, cannot multiply a 3 × 2");
        Refused(() => p <= new double[2, 3], "2 × 2 and 2 × 3");
        Refused(() => p + new double[][] { [1, 2], [3] }, "Row 1 of the matrix has 1 entries, but row 0 has 2");
        Refused(() => p[0, 1..3], "1..3 is outside 0..2");
        Refused(() => p[[0, 2], ..], "Entry [2, 0] is outside");
        Refused(() => x[[0, -1]], "Entry -1 is outside");
        Refused(() => p.Reshape(3, 1), "do not fill a 3 × 1");
        Refused(() => VStack(x, [1]), "Block [1, 0] is 1 × 1");
        Refused(() => Max(x, x[..1]), "differ in length");
        Refused(() => MaxEigenvalue(p * a), "MaxEigenvalue needs a symmetric matrix");
        Refused(() => MatrixFraction([1], p), "is 2 × 2, but its first argument has 1 rows");
        Refused(() => SumLargest(x, 3), "3 of 2 entries");
        Refused(() => CVaR(x, 95), "such as 0.95, not 95");
        Refused(() => CVaR(x, 0.9, [0, 0]), "not all may be zero");
        Refused(() => (Complex.ImaginaryOne * model.Hermitian("H", 1)) >> 0, "Hermitian matrix, but entry [0, 0]");
        Refused(() => x[0] + double.NaN, "NaN");
        Refused(() => double.PositiveInfinity * x[1], "The coefficient of x[1]");
        Refused(() => Log(-1), "Log(-1) is outside");
        Refused(() => Max(x[..0]), "at least one term");
        Refused(() => (new Affine[1])[0] + x[0], "start a sum from 0");
        model.Add(x[0] == double.PositiveInfinity, "the anchor");
        AssertRefused<InvalidOperationException>(() => model.Solve(), "A constant in the anchor");
    }

    [Test]
    public void ModelsDoNotMix()
    {
        (Model first, Model second) = (new(), new());
        (Affine x, Affine y) = (first.Scalar("x"), second.Scalar("y"));
        ScalarConstraint added = first.Add(x >= 0);
        Refused(() => x + y, "y belongs to another model");
        Refused(() => first.Add(y >= 1), "y >= 1 has variables or parameters of another model");
        Refused(() => first.Add(added), "x >= 0 has already been added");
        AssertRefused<ArgumentException>(() => first.Minimize(y), "another model");
    }

    [Test]
    public void AnAnswerOutlivesChangesButDoesNotCoverThem()
    {
        var model = new Model();
        Affine x = model.Scalar("x");
        ScalarConstraint first = model.Add(x >= 1);
        model.Minimize(Abs(x));
        AssertRefused<InvalidOperationException>(() => _ = x.Value, "call Solve first");
        model.AssertOptimum(1);
        (Affine y, ScalarConstraint second) = (model.Scalar("y"), model.Add(x >= 2));
        AssertNear(new[] { x.Value, first.Dual }, new[] { 1, 1 });
        AssertRefused<InvalidOperationException>(() => _ = y.Value, "y was added after the last solve");
        AssertRefused<InvalidOperationException>(() => _ = second.Dual, "x >= 2 was added after the last solve");
        AssertRefused<InvalidOperationException>(() => _ = (x >= 3).Dual, "never added");
        model.AssertOptimum(2);
    }

    private static void Refused(Func<object> build, string words) => AssertRefused<ArgumentException>(() => build(), words);
}
