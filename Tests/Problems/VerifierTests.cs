using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Problems;

public class VerifierTests
{
    /// <summary>Minimize x + y with x ≥ 1, y ≥ 2 and x ≤ 10¹².</summary>
    private readonly Verifier corner = new(Small.Linear([1, 1], 0, [-1, 0, -1], [0, -1, -2], [1, 0, 1e12]));

    [Test]
    public void EachKindOfErrorShowsInItsOwnFigure()
    {
        const double Far = 1e12 - 1;

        Assert.That(
            corner.CheckOptimum([1, 2], [0, 0, Far], [1, 1, 0]) with { ObjectiveError = 0 },
            Is.EqualTo(new Verification { Objective = 3, DualObjective = 3, MostViolatedRow = -1, Terms = 6 }));
        Assert.That(corner.CheckOptimum([1, 1.9], [0, 0, Far], [1, 1, 0]).PrimalResidual, Is.EqualTo(0.05).Within(1e-12));
        Assert.That(corner.CheckOptimum([1, 1.9], [0, -0.1, Far], [1, 1, 0]).PrimalResidual, Is.EqualTo(0.1).Within(1e-12));
        Assert.That(corner.CheckOptimum([1, 2], [0, 0, Far], [0.8, 1.1, 0]).DualResidual, Is.EqualTo(0.2).Within(1e-12));
        Assert.That(corner.CheckOptimum([1, 5], [0, 3, Far], [1, 1, 0]).Gap, Is.EqualTo(1));
        Assert.That(corner.CheckOptimum([1, double.NaN], [0, 0, Far], [1, 1, 0]).Error, Is.EqualTo(double.PositiveInfinity));
    }

    [Test]
    public void ErrorsThatCancelInTheGapStillShow()
    {
        Verification check = corner.CheckOptimum([2, 1], [1, 0, 1e12 - 2], [1, 1, 0]);

        Assert.That((check.Gap, check.ObjectiveError), Is.EqualTo((0.0, 1 / 3.0)));
    }

    [Test]
    public void AnObjectiveThatHangsOnTheLastDigitIsNotSure()
    {
        // Minimize x - y with x - y ≥ 1. Both points are exactly optimal.
        var ridge = new Verifier(Small.Linear([1, -1], 0, [-1, 1, -1]));

        Assert.That(ridge.CheckOptimum([2, 1], [0], [1]).ObjectiveError, Is.LessThan(1e-15));
        Assert.That(ridge.CheckOptimum([1e15 + 1, 1e15], [0], [1]).ObjectiveError, Is.GreaterThan(0.1));
    }

    [Test]
    public void OnlyTrueCertificatesPass()
    {
        var clash = new Verifier(Small.Linear([0], 0, [1, 1], [-1, -2]));
        var open = new Verifier(Small.Linear([-1, 0], 0, [1, -1, 3]));

        Assert.That(clash.CheckPrimalInfeasible([1, 1]).Error, Is.Zero);
        Assert.That(clash.CheckPrimalInfeasible([1, 1.1]).Error, Is.GreaterThan(0.01));
        Assert.That(clash.CheckPrimalInfeasible([0, 0]).Error, Is.EqualTo(double.PositiveInfinity));
        Assert.That(corner.CheckPrimalInfeasible([-1, 0, -1]).Error, Is.GreaterThan(0.5));
        Assert.That(open.CheckDualInfeasible([1, 2], [1]).Error, Is.Zero);
        Assert.That(open.CheckDualInfeasible([1, 0], [-1]).Error, Is.GreaterThan(0.5));
        Assert.That(open.CheckDualInfeasible([-1, 0], [1]).Error, Is.EqualTo(double.PositiveInfinity));
    }

    [Test]
    public void ALargeSolutionIsNoCertificate() =>
        Assert.That(new Verifier(Small.Linear([1], 0, [-1, -1e12])).CheckPrimalInfeasible([1e-12]).Error, Is.GreaterThan(0.5));

    [Test]
    public void PointsJustOutsideEachConeAreCaught([Range(1, ConePoints.Kinds - 1)] int kind)
    {
        var random = new Random(kind);
        for (int round = 0; round < 30; round++)
        {
            Cone cone = ConePoints.RandomCone(kind, random);
            (double[] s, double[] z) = ConePoints.Complementary(cone, random);

            // Moving against the other side's normal leaves the cone.
            Assert.That(Check(s, z).Error, Is.LessThan(1e-12));
            Assert.That(Check(s.Plus(-1e-4, z), z).PrimalResidual, z.Any(entry => entry != 0) ? Is.InRange(1e-7, 0.1) : Is.Zero);
            Assert.That(Check(s, z.Plus(-1e-4, s)).DualResidual, s.Any(entry => entry != 0) ? Is.InRange(1e-7, 0.1) : Is.Zero);

            Verification Check(double[] slack, double[] dual) =>
                new Verifier(new Problem([], SparseMatrix.Zero(cone.Dimension, 0), slack, [cone])).CheckOptimum([], slack, dual);
        }
    }
}
