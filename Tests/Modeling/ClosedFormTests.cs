using Dikin.Cones;
using Dikin.Modeling;
using Dikin.Problems;
using Dikin.Sparse;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

public class ClosedFormTests
{
    private static readonly double[] C = [3, -4, 1];

    [Test]
    public void DualsAreTheObjectivesImprovementInEitherSense([Values] bool maximize)
    {
        var model = new Model();
        (Affine x, Affine y, Affine z) = (model.Scalar("x"), model.Scalar("y"), model.Scalar("z"));
        ScalarConstraint upper = model.Add(x + y <= 4), equal = model.Add(z == 2), lower = model.Add(y >= 1);
        ScalarConstraint idle = model.Add(x >= -7);
        Affine gain = (3 * x) + y - (5 * z) + 20;
        if (maximize)
        {
            model.Maximize(gain);
        }
        else
        {
            model.Minimize(-gain);
        }

        model.AssertOptimum(maximize ? 20 : -20);
        AssertNear(new[] { x.Value, y.Value, z.Value, gain.Value }, new[] { 3, 1, 2, 20 });
        AssertNear(new[] { upper.Dual, equal.Dual, lower.Dual, idle.Dual }, new[] { 3, -5, 2, 0 });
    }

    [Test]
    public void ALinearCostOverANormBallGivesTheDualNorm([Values(1, 1.5, 2, 3, double.PositiveInfinity)] double p)
    {
        double q = 1 / (1 - (1 / p)), dualNorm = p == 1 ? 4 : Math.Pow(C.Sum(c => Math.Pow(Math.Abs(c), q)), 1 / q);
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        ScalarConstraint ball = model.Add(Norm(x, p) <= 2);
        model.Maximize(Dot(C, x));
        model.AssertOptimum(2 * dualNorm);
        AssertNear(ball.Dual, dualNorm);
        AssertNear(Norm(x, p).Value, 2);
    }

    [Test]
    public void ALinearCostOverAnEllipsoidAtAnyScale([Values(1e-4, 1, 1e8)] double bound, [Values] bool isParameter)
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        Affine side = isParameter ? model.Parameter("bound", bound) : (Affine)bound;
        ScalarConstraint ball = model.Add(QuadForm(x[..2], new double[,] { { 2, 1 }, { 1, 2 } }) + (4 * Square(x[2])) <= side);
        model.Maximize(Dot(C, x));

        // cᵀQ⁻¹c, with the inverse of the block by hand.
        double reach = Math.Sqrt((((2 * 9) + (2 * 12) + (2 * 16)) / 3.0) + 0.25);
        model.AssertOptimum(reach * Math.Sqrt(bound));
        Assert.That(ball.Dual, Is.EqualTo(reach / (2 * Math.Sqrt(bound))).Within(0.1).Percent);
    }

    [Test]
    public void SquaresInTheObjectiveGoIntoP()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        ScalarConstraint budget = model.Add(Sum(x) == 1);
        model.Maximize(-(2 * QuadForm(x, new double[,] { { 1, 0.5 }, { 0.5, 2 } })) - Square(3 * x[0]));
        Problem problem = model.ToProblem();
        Assert.That(problem.P.Values.ToArray(), Is.EqualTo(new[] { 22, 2, 2, 8 }));
        Assert.That(problem.Cones.Single(), Is.InstanceOf<ZeroCone>());

        // P⁻¹1 = (6, 20)/172.
        model.AssertOptimum(-86.0 / 26);
        AssertNear(x.Value, new[] { 6.0 / 26, 20.0 / 26 });
        AssertNear(budget.Dual, -172.0 / 26);
    }

    [Test]
    public void LeastSquaresFitsALine([Values] bool sparse)
    {
        double[,] a = { { 1, 0 }, { 1, 1 }, { 1, 2 } };
        double[] b = [0, 2, 1];
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        model.Minimize(SumSquares((sparse ? SparseMatrix.FromDense(a) * x : a * x) - b));
        model.AssertOptimum(1.5);
        AssertNear(x.Value, new[] { 0.5, 0.5 });
    }

    [Test]
    public void EntropyAndLogSumExpAreConjugate()
    {
        double partition = C.Sum(Math.Exp);
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        ScalarConstraint total = model.Add(Sum(x) == 1);
        model.Maximize(Entropy(x) + Dot(C, x));
        model.AssertOptimum(Math.Log(partition));
        AssertNear(x.Value, Array.ConvertAll(C, c => Math.Exp(c) / partition));
        AssertNear(total.Dual, Math.Log(partition) - 1);

        model = new Model();
        x = model.Vector("x", 3);
        VectorConstraint held = model.Add(x == C);
        model.Minimize(LogSumExp(x));
        model.AssertOptimum(Math.Log(partition));
        AssertNear(held.Dual, Array.ConvertAll(C, c => -Math.Exp(c) / partition));
    }

    [Test]
    public void AGeometricMeanSplitsABudgetByItsWeights()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 3);
        model.Add(Sum(x) <= 6);
        model.Maximize(GeoMean(x, [1, 2, 3]));
        model.AssertOptimum(Math.Pow(4 * 27, 1.0 / 6));
        AssertNear(x.Value, new[] { 1, 2, 3 });
    }

    [Test]
    public void LogDetGivesTheInverse()
    {
        var model = new Model();
        AffineMatrix x = model.Symmetric("X", 2);
        model.Maximize(LogDet(x) - Trace(new double[,] { { 2, 1 }, { 1, 3 } } * x));
        model.AssertOptimum(-Math.Log(5) - 2);
        AssertNear(x.Value, new[,] { { 0.6, -0.2 }, { -0.2, 0.4 } });
        AssertNear(LogDet(x).Value, -Math.Log(5));
    }

    [Test]
    public void TheDualOfAnEigenvalueBoundIsTheEigenvectorsProjector()
    {
        AffineMatrix a = new double[,] { { 1, 2 }, { 2, 4 } };
        var model = new Model();
        Affine t = model.Scalar("t");
        MatrixConstraint bound = model.Add(a << t);
        model.Minimize(t);
        model.AssertOptimum(5);
        AssertNear(bound.Dual, new[,] { { 0.2, 0.4 }, { 0.4, 0.8 } });
    }

    [Test]
    public void TheLeastLyapunovMatrixSolvesTheEquation()
    {
        double[,] a = { { 0, 1 }, { -2, -3 } };
        var model = new Model();
        AffineMatrix p = model.Symmetric("P", 2);
        model.Add((p * a).Transpose() + (p * a) << -1);
        model.Minimize(Trace(p));
        model.AssertOptimum(1.5);
        AssertNear(p.Value, new[,] { { 1.25, 0.25 }, { 0.25, 0.25 } });
    }

    [Test]
    public void ASchurComplementFromBlocks()
    {
        var model = new Model();
        Affine t = model.Scalar("t");
        AffineMatrix c = ((AffineVector)C).AsColumn();
        double[,] d = { { 1, 0, 0 }, { 0, 2, 0 }, { 0, 0, 4 } };
        model.Add(AffineMatrix.FromBlocks(new AffineMatrix[,] { { d, c }, { c.Transpose(), t * new double[,] { { 1 } } } }) >> 0);
        model.Minimize(t);
        model.AssertOptimum(9 + 8 + 0.25);
    }

    [Test]
    public void TheDualOfAMatrixEqualityIsMinusTheCost([Values] bool symmetric)
    {
        double[,] cost = { { 1, 2 }, { symmetric ? 2 : 5, 3 } }, target = { { 1, -1 }, { symmetric ? -1 : 7, 2 } };
        var model = new Model();
        AffineMatrix x = symmetric ? model.Symmetric("X", 2) : model.Matrix("X", 2, 2);
        MatrixConstraint held = model.Add(x == target);
        model.Minimize(Dot(cost, x));
        model.AssertOptimum(symmetric ? 3 : 40);
        AssertNear(x.Value, target);
        AssertNear(held.Dual, new[,] { { -1, -2 }, { -cost[1, 0], -3 } });
        AssertNear(x.Row(1).Value.Concat(x.Column(1).Value).ToArray(), new[] { target[1, 0], 2, -1, 2 });
    }

    [Test]
    public void AVectorInAnyCone()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        VectorConstraint disc = model.Add(AffineVector.Create([1, .. x]).In(new SecondOrderCone(3)));
        model.Maximize(Dot([3, 4], x));
        model.AssertOptimum(5);
        AssertNear(disc.Dual, new[] { 5, -3, -4 });
    }

    [Test]
    public void AMatrixInTheCopositiveCone()
    {
        // Being semidefinite would need t ≥ 9.
        var model = new Model();
        Affine t = model.Scalar("t");
        model.Add(AffineMatrix.FromEntries(new Affine[,] { { 1, 3 }, { 3, t - 2 } }).In(new CopositiveCone(2)));
        model.Minimize(t);
        model.AssertOptimum(2);
    }

    [Test]
    public void AVectorInASetKnownByItsTest()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        VectorConstraint inside = model.Add((x - 1).In(p => Math.Pow(p[0], 4) + Math.Pow(p[1], 4) <= 1, interior: [0, 0]));
        model.Maximize(x[0] + (2 * x[1]));
        model.AssertOptimum(3 + Math.Pow(1 + Math.Pow(2, 4.0 / 3), 0.75));
        AssertNear(inside.Dual, new[] { -1, -2 });
    }

    [Test]
    public void AnInfiniteBoundConstrainsNothing()
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 2);
        model.Add(x <= new[] { 1, double.PositiveInfinity });
        model.Add(SumSquares(x) <= double.PositiveInfinity);
        model.Minimize(SumSquares(x - 3));
        model.AssertOptimum(4);
    }

    [Test]
    public void AnInfeasibleModelHasACertificateAndNoValues()
    {
        var model = new Model();
        Affine x = model.Scalar("x");
        ScalarConstraint above = model.Add(x >= 3), below = model.Add(2 * x <= 2);
        model.Maximize(x);
        Assert.That(model.Solve(), Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(model.Objective, Is.EqualTo(double.NegativeInfinity));
        AssertNear(new[] { above.Dual, below.Dual }, new[] { 0.5, 0.25 });
        AssertRefused<InvalidOperationException>(() => _ = x.Value, "x has no value, since the model is infeasible");
    }

    [Test]
    public void AnUnboundedModelHasNoDuals()
    {
        var model = new Model();
        Affine x = model.Scalar("x");
        ScalarConstraint above = model.Add(x >= 3);
        model.Maximize(x);
        Assert.That(model.Solve(), Is.EqualTo(Status.DualInfeasible));
        Assert.That(model.Objective, Is.EqualTo(double.PositiveInfinity));
        AssertRefused<InvalidOperationException>(() => _ = above.Dual, "x >= 3 has no dual, since the model is unbounded");
    }

    [Test]
    public void EmptyPartsAreAllowed()
    {
        var model = new Model();
        model.AssertOptimum(0);
        AffineVector none = model.Vector("none", 0);
        VectorConstraint nothing = model.Add(none >= 0);
        model.Minimize(Norm(none) + SumSquares(none) + Sum(none) + 2);
        model.AssertOptimum(2);
        Assert.That(nothing.Dual, Is.Empty);
    }
}
