using Dikin.Modeling;
using Dikin.Problems;
using static Dikin.Modeling.Functions;

namespace Dikin.Tests.Modeling;

public class ModelExplanationTests
{
    [Test]
    public void TwoOfTwelveAreNamed([Values(1e-6, 1, 1e6)] double unit)
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 5);
        for (int i = 0; i < 5; i++)
        {
            model.Add(x[i] >= -10, "floor");
            model.Add(1e3 * x[i] <= 2e4, "ceiling");
        }

        Constraint demand = model.Add(unit * (x[0] + x[1]) >= 5 * unit, "demand");
        Constraint capacity = model.Add(x[0] + x[1] <= 3, "capacity");
        model.Minimize(SumSquares(x));
        ModelExplanation why = model.Explain();
        Assert.That(why.Conflict.Select(entry => entry.Constraint), Is.EqualTo(new[] { demand, capacity }));
        Assert.That(why.IsIrreducible);
        Assert.That(model.Relax([demand]).Changes.Single().Amount, Is.EqualTo(2 * unit).Within(1e-4).Percent);
        Assert.That(model.Relax([model.Constraints[0]]).Status, Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(() => model.Relax([x[0] >= 1]), Throws.ArgumentException.With.Message.Contains("x[0] >= 1"));
    }

    [Test]
    public void EntriesAreNamedAndFunctionsKeptWhole()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        Convex size = Abs(x[1]);
        model.Add(size + Norm(x) <= 100, "loose");
        model.Add(x >= new double[] { 0, 2, 0 }, "floor");
        model.Add(size <= 0.5, "small");
        model.Add(2 * x[1] >= -1, "idle");
        ModelExplanation why = model.Explain();
        Assert.That(why.Conflict.Select(entry => entry.Name), Is.EqualTo(new[] { "floor [1]", "small" }));
        Assert.That(why.Relaxation!.Changes.Sum(change => change.Amount), Is.EqualTo(1.5).Within(1e-6));
        Assert.That(why.ToString(), Does.StartWith("These constraints conflict:").And.Contain("  floor [1]"));
    }

    [Test]
    public void ADomainCanTakePart()
    {
        var model = new Model();
        Affine x = model.Scalar("x"), y = model.Scalar("y");
        model.Add(x <= -1, "negative");
        model.Add(y <= 1, "other");
        model.Maximize(Log(x) + Log(y));
        Assert.That(
            model.Explain().Conflict.Select(entry => entry.Name), Is.EqualTo(new[] { "negative", "the domain of Log(x)" }));
    }

    [Test]
    public void AmountsAreInTheConstraintsOwnTerms()
    {
        var model = new Model();
        AffineMatrix m = model.Symmetric("M", 2);
        Constraint fix = model.Add(m == new double[,] { { 1, 3 }, { 3, 1 } }), definite = model.Add(m >> 0);
        Assert.That(model.Relax([definite]).Changes.Single().Amount, Is.EqualTo(2).Within(1e-6));
        ConstraintChange entry = model.Relax([fix]).Changes.Single();
        Assert.That(entry.Name, Does.EndWith(" [1, 0]"));
        Assert.That(entry.Amount, Is.EqualTo(-2).Within(1e-6));

        var ball = new Model();
        AffineVector x = ball.Vector("x", 2);
        ball.Add(x >= 3);
        Assert.That(ball.Relax([ball.Add(SumSquares(x) <= 2)]).Changes.Single().Amount, Is.EqualTo(16).Within(1e-5));
    }

    [Test]
    public void RunawaysAreNamedWithoutAuxiliaries()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        model.Add(x >= 0);
        model.Add(x[0] <= 4);
        model.Maximize(x[0] + (3 * x[2]) - Abs(x[2] - 1));
        ModelExplanation why = model.Explain();
        Assert.That(why.Runaways.Single().Name, Is.EqualTo("x[2]"));
        Assert.That(why.ToString(), Does.Contain("x[2] at the rate"));
    }
}
