using Dikin.Applications;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Tests.Support;
using static Dikin.Tests.Support.SaddleCases;

namespace Dikin.Tests.Applications;

internal sealed class InscribedEllipsoidTests
{
    [Test]
    public void AffineImagesOfSimplicesAndBoxesMatchTheirClosedForms([Values] bool simplex, [Values(1, 1e4)] double stretch)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(2, 12);
            double[] lengths = [1, stretch, .. Enumerable.Range(2, n - 2).Select(_ => Math.Pow(stretch, random.NextDouble()))];
            double[] first = random.Normals(n), second = random.Normals(n), origin = random.Normals(n).Times(1e3);
            double[,] unit = simplex
                ? Fill(n + 1, n, (i, j) => i == n ? 1 : i == j ? -1 : 0)
                : Fill(2 * n, n, (i, j) => i / 2 == j ? (2 * (i % 2)) - 1 : 0);

            // The map is a reflection, a stretch and another reflection.
            double[] Pull(double[] row) =>
                Reflect([.. Reflect(row, first).Zip(lengths, (entry, length) => entry / length)], second);
            double[,] a = Fill(unit.GetLength(0), n, (i, j) => Pull(unit.Row(i))[j]);
            double[] b = [.. a.Apply(origin).Select((value, i) => value + (simplex && i < n ? 0 : 1))];
            EllipsoidSolution solution = SolveAndCheck(a, b);
            double exact = lengths.Sum(Math.Log) - (simplex ? ((n * Math.Log(n)) + ((n + 1) * Math.Log(n + 1))) / 2 : 0);
            Assert.That(solution.Objective, Is.EqualTo(exact).Within(1e-8 * Math.Max(1, Math.Abs(exact))), $"seed {seed}");
            Assert.That(solution.Bound, Is.AtLeast(exact - 1e-10));
            Assert.That(b.Plus(-1, a.Apply(solution.Centre.ToArray())), Is.All.EqualTo(simplex ? 1.0 / (n + 1) : 1).Within(1e-6));
        }
    }

    [Test]
    public void RandomPolytopesAgreeWithTheConicFormulation()
    {
        for (int seed = 0; seed < 16; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(1, 7);
            (double[,] a, double[] b) = random.Polytope(n, n + 1 + random.Next(seed % 2 == 0 ? 10 : 80));
            Assert.That(
                SolveAndCheck(a, b).Objective,
                Is.EqualTo(-Solver.Solve(EllipsoidAsConicProgram(a, b)).Objective).Within(1e-6));
        }
    }

    [Test]
    public void EveryRuleFindsTheSameEllipse([Values] StepRule rule)
    {
        EllipsoidSolution solution =
            SolveAndCheck(new double[,] { { -1, 0 }, { 0, -1 }, { 1, 1 }, { 1, 0 } }, [0, 0, 1, 2], rule);
        Assert.That(solution.Objective, Is.EqualTo(-Math.Log(108) / 2).Within(1e-7));
    }

    [Test]
    public void RedundantRowsAndTheUnitsOfARowChangeNothing()
    {
        double[,] a =
            { { -1e-9, 0 }, { 1e12, 0 }, { 0, -1 }, { 0, 1 }, { 0, 1 }, { 0, 2 }, { 0, 0 }, { 0, 0 }, { 1, 1 }, { -1, -1 },
                { 3, 1 } };
        Assert.That(
            SolveAndCheck(a, [0, 4e12, 0, 2, 2, 4, 0, 1, 6, 0, 1e25]).Objective, Is.EqualTo(Math.Log(2)).Within(1e-8));
    }

    [TestCase(-1, PolytopeKind.Empty)]
    [TestCase(-1e-9, PolytopeKind.Empty)]
    [TestCase(0, PolytopeKind.Flat)]
    [TestCase(1e-9, PolytopeKind.Solid)]
    public void ASlabIsEmptyFlatOrThin(double width, PolytopeKind kind)
    {
        double[,] a = { { 0.3, 0.7 }, { -0.9, -2.1 }, { 1, 0 }, { -1, 0 } };
        EllipsoidSolution solution = InscribedEllipsoid.Solve(a, [1.1 + width, -3.3, 1, 1], new Settings { Tolerance = 1e-6 });
        Assert.That((solution.Polytope, solution.Status),
            Is.EqualTo((kind, kind == PolytopeKind.Solid ? Status.Optimal : Status.PrimalInfeasible)));
        Assert.That(solution.Objective, Is.EqualTo(width > 0 ? Math.Log(width / 1.4) : double.NaN).Within(1e-5));
    }

    [Test]
    public void UnboundedSetsAreRecognized()
    {
        double[][,] sets =
        [
            new double[0, 2],
            new double[,] { { -1, 0 }, { 0, -1 } },
            new double[,] { { 1, 2 }, { -1, -2 }, { 2, 4 } },
            new double[,] { { 1, 2 }, { -1, -2 }, { 1, -3 } },
            new double[,] { { -1, 0 }, { 0, -1 }, { -1, -1 }, { 1, -9 } },
        ];
        foreach (double[,] a in sets)
        {
            EllipsoidSolution solution = InscribedEllipsoid.Solve(a, [.. Enumerable.Repeat(1.0, a.GetLength(0))]);
            Assert.That((solution.Polytope, solution.Status), Is.EqualTo((PolytopeKind.Unbounded, Status.DualInfeasible)));
        }

        // A needle is not a ray.
        Assert.That(
            SolveAndCheck(new double[,] { { -1, 0 }, { 0, -1 }, { 0, 1 }, { 1, 0 } }, [1, 1, 1, 2e15]).Objective,
            Is.EqualTo(Math.Log(1e15)).Within(1e-6));
    }

    [Test]
    public void AnUnfinishedEllipsoidIsInsideAndTheBoundHolds()
    {
        (double[,] a, double[] b) = new Random(3).Polytope(5, 30);
        double best = SolveAndCheck(a, b).Objective;
        for (int limit = 0; limit < 10; limit++)
        {
            EllipsoidSolution solution = InscribedEllipsoid.Solve(a, b, new Settings { MaxIterations = limit });
            Assert.That(solution.Status, Is.EqualTo(Status.IterationLimit));
            Assert.That(best, Is.InRange(solution.Objective, solution.Bound));
            AssertInside(a, b, solution);
        }
    }

    private static double[] Reflect(double[] v, double[] normal) => v.Plus(-2 * v.Dot(normal) / normal.Dot(normal), normal);

    private static EllipsoidSolution SolveAndCheck(double[,] a, double[] b, StepRule rule = StepRule.LongStep)
    {
        EllipsoidSolution solution = InscribedEllipsoid.Solve(a, b, rule: rule);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        AssertInside(a, b, solution);
        DenseMatrix factor = DenseMatrix.From(solution.Matrix);
        Assert.That(Dikin.Dense.DenseKernels.Create().Cholesky(factor));
        Assert.That(factor.LogDeterminantOfFactored(), Is.EqualTo(solution.Objective).Within(1e-9));
        return solution;
    }

    private static void AssertInside(double[,] a, double[] b, EllipsoidSolution solution)
    {
        for (int i = 0; i < b.Length; i++)
        {
            double[] reach = solution.Matrix.Apply(a.Row(i));
            Assert.That(Math.Sqrt(reach.Dot(reach)), Is.AtMost(b[i] - a.Row(i).Dot(solution.Centre.ToArray())), $"row {i}");
        }
    }
}
