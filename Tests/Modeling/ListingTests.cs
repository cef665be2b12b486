using Dikin.Cones;
using Dikin.Modeling;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

public class ListingTests
{
    [Test]
    public void AModelListsWhatItWasGiven()
    {
        var model = new Model();
        Affine t = model.Scalar("t");
        AffineMatrix x = model.Symmetric("X", 2);
        Parameter floor = model.Parameter("floor", 3);
        Constraint[] added = [model.Add(t == floor), model.Add(x >> t)];
        model.Minimize(Trace(x));
        model.AssertOptimum(6);

        Assert.That(model.Constraints, Is.EqualTo(added));
        Assert.That(model.Variables.Select(variable => variable.Name), Is.EqualTo(["t", "X"]));
        Assert.That(model.Variables.Select(variable => variable.Shape), Is.EqualTo(new int[][] { [], [2, 2] }));
        AssertNear(model.Variables[1].Entries.Value, new[] { 3, 0, 0, 3 });
        Assert.That(model.Parameters.Single().Entries.Value, Is.EqualTo([3]));
    }

    [Test]
    public void ConstraintsOfALoopAreToldApartAndKeepTheirName()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        double[] least = [4, 5, double.PositiveInfinity];
        for (int i = 0; i < 3; i++)
        {
            model.Add(x[i] >= least[i]);
        }

        Assert.That(model.Constraints.Select(constraint => constraint.Name), Is.All.EqualTo("x[i] >= least[i]"));
        Assert.That(model.Constraints[0].Label, Is.EqualTo("x[i] >= least[i] #0"));
        Assert.That(model.Constraints[1].Formula, Is.EqualTo("x[1] >= 5"));
        AssertRefused<InvalidOperationException>(() => model.Solve(), "A constant in x[i] >= least[i] #2");
    }

    [Test]
    public void AModelPrintsAsItWasWritten()
    {
        var model = new Model();
        AffineVector w = model.Vector("w", 2);
        AffineMatrix x = model.Symmetric("X", 2);
        Parameter aversion = model.Parameter("aversion", 0.5);
        model.Add(w >= 0);
        model.Add(Sum(w) == 1, "budget");
        model.Add(2 * w <= new[] { 1, 1.5 }, "caps");
        model.Add(x << new double[,] { { 2, 1 }, { 1, 2 } }, "room");
        model.Add(w.In(new SecondOrderCone(2)), "order");
        model.Maximize(Dot([3, -1], w) - (aversion * SumSquares(w)));
        Assert.That(model.ToString().ReplaceLineEndings("\n"), Is.EqualTo("""
            maximize 3 * w[0] - w[1] - aversion * SumSquares(w[0], w[1])
            subject to
              w >= 0
              budget:  w[0] + w[1] == 1
              caps:  [2 * w[0], 2 * w[1]] <= [1, 1.5]
              room:  X << [[2, 1], [1, 2]]
              order:  w in SecondOrderCone
            variables: w (2), X (2 × 2)
            parameters: aversion = 0.5
            """));
    }

    [Test]
    public void AFunctionPrintsWithItsSettings()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 4);
        Convex sum = QuadForm(x, model.Parameter("S", new double[4, 4])) + Power(x[0], 3) + CVaR(x, 0.9);
        Assert.That(sum.ToString(), Is.EqualTo("QuadForm(x, S) + Power(x[0], 3) + CVaR(x, 0.9)"));
    }

    [Test]
    public void ALargeModelPrintsBriefly()
    {
        var model = new Model();
        for (int i = 0; i < 1000; i++)
        {
            model.Add(model.Scalar($"x{i}") >= i, "floor");
        }

        Assert.That(model.ToString(), Does.Contain("floor #99:  x99 >= 99").And.Contain("900 more").And.EndWith("980 more"));
    }
}
