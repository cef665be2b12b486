using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;

namespace Dikin.Tests.Modeling;

/// <summary>Expressions that are long, deep or shared. Handled naively, they would overflow the stack or never finish.</summary>
public class GraphTests
{
    [Test]
    public void ARandomSharedExpressionHasTheCoefficientsOfPlainArithmetic([Range(1, 20)] int seed)
    {
        const int N = 4;
        var random = new Random(seed);
        var model = new Model();
        AffineVector x = model.Vector("x", N);
        ParameterVector p = model.Parameter("p", new double[3]);
        double[] values = random.Normals(3);

        // Each expression beside its coefficients, of which the last is the constant.
        List<(Affine Expression, double[] Plain)> pool = [.. x.Select((entry, i) => (entry, Unit(i)))];
        for (int k = 0; k < 60; k++)
        {
            ((Affine a, double[] u), (Affine b, double[] v)) = (pool[^random.Next(1, 4)], pool[random.Next(pool.Count)]);
            (double c, int i) = (random.Normal(), random.Next(3));
            pool.Add(random.Next(7) switch
            {
                0 => (a + b, u.Plus(1, v)),
                1 => (a - (c * b), u.Plus(-c, v)),
                2 => (-a / 2, u.Times(-0.5)),
                3 => ((p[i] * a) + b, v.Plus(values[i], u)),
                4 => (a * (1 - (p[0] * p[i])), u.Times(1 - (values[0] * values[i]))),
                5 => (a + p[i] - c, u.Plus(values[i] - c, Unit(N))),
                _ => (Dot([c, p[i], 1], [a, b, a]), u.Times(c + 1).Plus(values[i], v)),
            });
        }

        pool.ForEach(entry => model.Add(entry.Expression >= 0));
        model.ToProblem();
        p.Value = values;
        Problem problem = model.ToProblem();
        for (int row = 0; row < pool.Count; row++)
        {
            double[] found = [.. Enumerable.Range(0, N).Select(j => -problem.A[row, j]), problem.B[row]];
            Assert.That(found, Is.EqualTo(pool[row].Plain).Within(1e-10 * (1 + pool[row].Plain.Max(Math.Abs))));
        }

        static double[] Unit(int i) => [.. Enumerable.Range(0, N + 1).Select(j => i == j ? 1.0 : 0)];
    }

    [Test]
    public void ASumBuiltInALoop()
    {
        const int Terms = 200_000;
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        Affine sum = 0;
        for (int k = 0; k < Terms; k++)
        {
            sum += (1 + (k % 2)) * x[k % 2];
        }

        model.Add(x >= 1);
        model.Minimize(sum);
        Assert.That(model.ToProblem().Q.ToArray(), Is.EqualTo(new[] { Terms / 2, Terms }));
        model.AssertOptimum(1.5 * Terms);
        Assert.That(sum.Value, Is.EqualTo(1.5 * Terms).Within(1e-4).Percent);
        Assert.That(sum.ToString(), Does.StartWith("…").And.EndWith("x[0] + 2 * x[1]"));
    }

    [Test]
    public void ARecurrenceWithMorePathsThanCouldBeWalked()
    {
        const int Steps = 500;
        var model = new Model();
        AffineVector start = model.Vector("x", 2), state = start;
        ParameterMatrix turn = model.Parameter("R", new double[2, 2]);
        for (int k = 0; k < Steps; k++)
        {
            state = turn * state;
        }

        model.Minimize(state[0]);
        turn.Value = new[,] { { Math.Cos(0.01), -Math.Sin(0.01) }, { Math.Sin(0.01), Math.Cos(0.01) } };
        Assert.That(model.ToProblem().Q.ToArray(), Is.EqualTo(new[] { Math.Cos(5), -Math.Sin(5) }).Within(1e-12));
    }

    [Test]
    public void FunctionsNestedDeeply()
    {
        const int Depth = 20_000;
        var model = new Model();
        Convex largest = model.Scalar("x"), known = model.Parameter("p", -1);
        for (int k = 0; k < Depth; k++)
        {
            (largest, known) = (Max(largest, k), Max(known, k));
        }

        model.Minimize(largest);
        Assert.That(model.ToProblem().Rows, Is.EqualTo(2 * Depth));
        Assert.That(known.Value, Is.EqualTo(Depth - 1));
    }

    [Test]
    public void AFunctionUsedTwiceIsStatedOnce()
    {
        var model = new Model();
        Convex length = Norm(model.Vector("x", 3));
        model.Add(length <= 1);
        model.Minimize(length);
        Assert.That(model.ToProblem().Cones.Select(cone => cone.Dimension), Is.EqualTo(new[] { 1, 4 }));
    }
}
