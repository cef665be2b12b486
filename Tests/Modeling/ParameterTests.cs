using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

public class ParameterTests
{
    [Test]
    public void ASolveFollowsParametersInEveryPartOfTheProblem([Values] bool warm)
    {
        var family = new Family();
        for (int seed = 0; seed < 10; seed++)
        {
            family.Draw(seed);
            family.Check(warm ? family.Model.SolveWarm() : family.Model.Solve());
        }
    }

    [Test]
    public void ABatchReadsEachProblemWithItsOwnParameters([Values(1, 2)] int threads)
    {
        const int Count = 40;
        var family = new Family();
        List<int> seen = [];
        Assert.That(family.Model.SolveBatch(Count, family.Draw, Read, new Settings { Threads = threads }), Is.EqualTo(Count));
        Assert.That(seen, Is.EquivalentTo(Enumerable.Range(0, Count)));
        Assert.That(family.Weight.Value, Is.EqualTo(1));
        AssertRefused<InvalidOperationException>(() => _ = family.Model.Objective, "no answer");

        void Read(int index, Status status)
        {
            seen.Add(index);
            Assert.That(family.Weight.Value, Is.EqualTo(new Random(index).Between(0.5, 2)));
            family.Check(status);
        }
    }

    [Test]
    public void EachProblemOfABatchStartsFromTheSameParameters()
    {
        var model = new Model();
        (Affine x, Parameter bound) = (model.Scalar("x"), model.Parameter("bound", 5));
        model.Add(x >= bound);
        model.Minimize(Exp(x - 6));
        var found = new double[3];
        model.SolveBatch(3, i => bound.Value += i, (i, _) => found[i] = x.Value);
        AssertNear(found, new[] { 5, 6, 7 });
        AssertRefused<InvalidOperationException>(() => model.SolveBatch(2, _ => model.Add(x <= 9), (_, _) => { }), "was changed");
    }

    [Test]
    public void AWarmSolveAllocatesNothing()
    {
        var family = new Family();
        family.Draw(1);
        family.Model.SolveWarm();
        family.Model.SolveWarm();
        long before = GC.GetAllocatedBytesForCurrentThread();
        family.Weight.Value = 1.5;
        Status status = family.Model.SolveWarm();
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        family.Check(status);
    }

    [Test]
    public void AWarmSolveFollowsChangesToTheModelAndTheSettings()
    {
        var model = new Model();
        (Affine x, Parameter cap) = (model.Scalar("x"), model.Parameter("cap", 1));
        model.Add(x <= cap);
        model.Minimize(Square(x - 4));
        AssertSolvesTo(1);
        cap.Value = double.PositiveInfinity;
        AssertSolvesTo(4);
        model.Add(x <= 3);
        AssertSolvesTo(3);
        cap.Value = 2;
        Assert.That(model.SolveWarm(new Settings { MaxIterations = 0 }), Is.EqualTo(Status.IterationLimit));
        AssertSolvesTo(2);

        void AssertSolvesTo(double expected)
        {
            Assert.That(model.SolveWarm(), Is.EqualTo(Status.Optimal));
            AssertNear(x.Value, expected);
        }
    }

    [Test]
    public void AParameterMayWeighAFunctionOnlyWhileItIsNonnegative()
    {
        var model = new Model();
        (Affine x, Parameter weight) = (model.Scalar("x"), model.Parameter("weight", 4));
        model.Add(weight * Square(x) <= 1);
        model.Maximize(x);
        model.AssertOptimum(0.5);
        weight.Value = -1;
        AssertRefused<InvalidOperationException>(() => model.Solve(), "in weight * Square(x), the factor weight is -1");
        AssertRefused<InvalidOperationException>(() => model.SolveWarm(), "not convex");
        AssertRefused<InvalidOperationException>(() => _ = x.Value, "no answer");
        weight.Value = double.PositiveInfinity;
        AssertRefused<InvalidOperationException>(() => model.Solve(), "must be finite");
    }

    [Test]
    public void AQuadraticBoundCanMoveByOrdersOfMagnitudeOrGo([Values] bool warm)
    {
        var model = new Model();
        (AffineVector x, Parameter bound) = (model.Vector("x", 2), model.Parameter("bound", 1));
        ScalarConstraint ball = model.Add(SumSquares(x) <= bound);
        model.Maximize(Dot([3, 4], x));
        foreach (double radius in new[] { 1, 1e5, 1e-2 })
        {
            bound.Value = radius * radius;
            Assert.That(warm ? model.SolveWarm() : model.Solve(), Is.EqualTo(Status.Optimal));
            Assert.That(new[] { model.Objective, ball.Dual }, Is.EqualTo(new[] { 5 * radius, 2.5 / radius }).Within(0.1).Percent);
        }

        bound.Value = double.PositiveInfinity;
        model.Minimize(SumSquares(x - 3));
        model.AssertOptimum(0);
    }

    [Test]
    public void AParameterMayDivide()
    {
        var model = new Model();
        (AffineVector x, Parameter size) = (model.Vector("x", 2), model.Parameter("size", 1));
        double[] target = [1, 2];
        model.Add(0 == (x / size) - (target * size));
        model.Minimize(Norm(x, 1) / (1 + size));
        size.Value = 3;
        model.AssertOptimum(27.0 / 4);
    }

    [Test]
    public void RefusedValuesChangeNothing()
    {
        var model = new Model();
        ParameterVector p = model.Parameter("p", [1, 2]);
        ParameterMatrix m = model.Parameter("M", new double[,] { { 1, 2 } });
        AssertRefused<ArgumentException>(() => p.Value = [5, double.NaN], "p[1] is NaN");
        AssertRefused<ArgumentException>(() => p.Value = [5], "takes 2 values, not 1");
        AssertRefused<ArgumentException>(() => m.Value = new double[2, 1], "2 × 1");
        (p[1].Value, m[0, 0].Value) = (3, 4);
        Assert.That(p.Value.ToArray(), Is.EqualTo(new[] { 1, 3 }));
        Assert.That(m.Value, Is.EqualTo(new[,] { { 4, 2 } }));
    }

    [Test]
    public void WritingToTheArrayOfAMatrixChangesIt([Values] bool warm)
    {
        var model = new Model();
        ParameterMatrix p = model.Parameter("P", new double[,] { { 1, 2 }, { 3, 4 } });
        AffineMatrix x = model.Matrix("X", 2, 2);
        model.Add(x == p);
        double[,] held = p.Value;
        p.Value[0, 0] = 7;
        p.Value[0, 1] = p.Value[1, 0] = 2 * p.Value[1, 1];
        AssertSolvesTo(new double[,] { { 7, 8 }, { 8, 4 } });
        held[1, 1] = 5;
        AssertSolvesTo(new double[,] { { 7, 8 }, { 8, 5 } });
        p[0, 0].Value = 6;
        AssertSolvesTo(new double[,] { { 6, 8 }, { 8, 5 } });
        p.Value[1, 0] = double.NaN;
        AssertRefused<InvalidOperationException>(() => model.Solve(), "P[1, 0] is NaN");

        void AssertSolvesTo(double[,] expected)
        {
            Assert.That(warm ? model.SolveWarm() : model.Solve(), Is.EqualTo(Status.Optimal));
            AssertNear(x.Value, expected);
        }
    }

    [Test]
    public void ABatchTakesWritesToTheArrayOfAMatrixAndUndoesThem()
    {
        var model = new Model();
        ParameterMatrix p = model.Parameter("P", new double[1, 1]);
        AffineMatrix x = model.Matrix("X", 1, 1);
        model.Add(x == p);
        p.Value[0, 0] = 5;
        var found = new double[3];
        var given = new double[3][,];
        model.SolveBatch(3, i => p.Value[0, 0] += i, (i, _) => (found[i], given[i]) = (x[0, 0].Value, p.Value));
        AssertNear(found, new[] { 5, 6, 7 });
        Assert.That(given.Select(matrix => matrix[0, 0]), Is.EqualTo([5, 6, 7]));
        Assert.That(p.Value[0, 0], Is.EqualTo(5));
    }

    /// <summary>Maximize cᵀx - w‖x‖² + log w subject to aᵀx = b, so that x = (c - λa)/2w.</summary>
    private sealed class Family
    {
        private readonly ParameterVector a, c;
        private readonly Parameter b;
        private readonly AffineVector x;
        private readonly ScalarConstraint plane;
        private readonly Concave gain;

        public Family()
        {
            (a, c) = (Model.Parameter("a", [1, 0, 0]), Model.Parameter("c", [0, 0, 0]));
            (Weight, b, x) = (Model.Parameter("w", 1), Model.Parameter("b", 0), Model.Vector("x", 3));
            plane = Model.Add(Dot(a, x) == b);
            Model.Maximize(gain = Dot(c, x) - (Weight * SumSquares(x)) + Log(Weight));
        }

        public Model Model { get; } = new();

        public Parameter Weight { get; }

        public void Draw(int seed)
        {
            var random = new Random(seed);
            (Weight.Value, b.Value) = (random.Between(0.5, 2), random.Normal());
            a.Value = random.Normals(3);
            c.Value = random.Normals(3);
        }

        public void Check(Status status)
        {
            (double[] normal, double[] cost, double w) = ([.. a.Value], [.. c.Value], Weight.Value);
            double dual = (normal.Dot(cost) - (2 * w * b.Value)) / normal.Dot(normal);
            double[] best = cost.Plus(-dual, normal).Times(0.5 / w);
            Assert.That(status, Is.EqualTo(Status.Optimal));
            AssertNear(x.Value, best);
            AssertNear(plane.Dual, dual);
            double expected = cost.Dot(best) - (w * best.Dot(best)) + Math.Log(w);
            Assert.That(new[] { Model.Objective, gain.Value }, Is.All.EqualTo(expected).Within(OfObjective));
        }
    }
}
