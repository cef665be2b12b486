using Dikin.Applications;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Tests.Support;
using static Dikin.Tests.Support.SaddleCases;

namespace Dikin.Tests.Applications;

internal sealed class RobustTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly ReturnIntervals TwoAssets = new(
        [0.04, 0.06], [0.06, 0.14], new[,] { { 0.01, -0.005 }, { -0.005, 0.03 } }, new[,] { { 0.02, 0.01 }, { 0.01, 0.05 } });

    [Test]
    public void TheSemidefiniteReformulationAgrees([Values(0, 1e-3, 0.1, 2)] double width, [Values(0, 0.3, 5)] double shortLimit)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(1, 13);
            SolveAndCheck(RobustCase.Portfolio(random, n, random.Next(1, 2 * n), width, shortLimit));
        }
    }

    [Test]
    public void TheConeMattersWithShortPositions([Values] StepRule rule)
    {
        RobustCase data = RobustCase.Portfolio(new Random(7), rule == StepRule.LongStep ? 20 : 5, 2, 0.1, 1);
        data = data with { LowerCost = data.LowerCost.Times(3), UpperCost = data.UpperCost.Times(3) };
        RobustSolution solution = SolveAndCheck(data, rule);
        double[] x = solution.X.ToArray();
        double[,] corner = Fill(x.Length, x.Length, (i, j) => x[i] * x[j] > 0 ? data.Upper[i, j] : data.Lower[i, j]);
        Assert.That(x.Min(), Is.LessThan(-0.1));
        Assert.That(LeastEigenvalue(data.Upper), Is.LessThan(-1e-2));
        Assert.That(x.Dot(corner.Apply(x)), Is.GreaterThan(x.Dot(solution.WorstQuadratic.Apply(x)) + 1e-3));
    }

    [Test]
    public void SomeIntervalsMayHaveNoWidthAndAnAssetNoRisk()
    {
        var random = new Random(1);
        RobustCase data = RobustCase.Portfolio(random, 8, 12, 0.4, 0.5);
        double[,] centre = random.Gram(8, 12);
        double[,] Bound(double sign) => Fill(8, 8, (i, j) => i * j == 0 ? 0 : centre[i, j] + ((i + j) % 3 == 0 ? 0 : sign * 0.4));
        data.LowerCost[2] = data.UpperCost[2];
        SolveAndCheck(data with { Lower = Bound(-1), Upper = Bound(1) });
    }

    [Test]
    public void ConstraintsWithoutAnInteriorAreSolvedByTheDefaultRule()
    {
        RobustCase data = RobustCase.Portfolio(new Random(2), 4, 6, 0.2, 0) with { RowUpper = [0.25, 0.25, 0.25, 0.25, 1] };
        Assert.That(SolveAndCheck(data).X.ToArray(), Is.All.EqualTo(0.25).Within(1e-8));
        Assert.That(
            () => data.Program.Solve(rule: StepRule.ShortStep),
            Throws.ArgumentException.With.Message.Contain("needs an interior"));
    }

    [Test]
    public void TinyDataGetAllTheirDigits()
    {
        RobustCase data = RobustCase.Portfolio(new Random(3), 6, 3, 0.2, 0.5);
        var tiny = new RobustQuadraticProgram(
            data.LowerCost.Times(1e-9), data.UpperCost.Times(1e-9), Fill(6, 6, (i, j) => 1e-9 * data.Lower[i, j]),
            Fill(6, 6, (i, j) => 1e-9 * data.Upper[i, j]), data.A, data.RowLower, data.RowUpper);
        Assert.That(1e9 * tiny.Solve().Objective, Is.EqualTo(SolveAndCheck(data).Objective).Within(1e-7));
    }

    [Test]
    public void TheBoundsHoldWhereverTheSolveStops()
    {
        RobustCase data = RobustCase.Portfolio(new Random(4), 8, 3, 0.3, 0.5);
        double best = SolveAndCheck(data).Objective;
        for (int limit = 0; limit < 6; limit++)
        {
            RobustSolution solution = data.Program.Solve(new Settings { MaxIterations = limit });
            Assert.That(solution.Status, Is.EqualTo(Status.IterationLimit));
            Assert.That(best, Is.InRange(solution.Bound, solution.Objective));
        }
    }

    [Test]
    public void IntervalsThatHoldNoSemidefiniteMatrixAreReported([Values(StepRule.LongStep, StepRule.ShortStep)] StepRule rule)
    {
        // Three assets cannot all have correlations below -1/2.
        foreach ((double variance, double covariance) in ((double, double)[])[(1, -0.501), (1, -1.5), (-1, 0), (0, -0.1)])
        {
            RobustSolution solution = new RobustQuadraticProgram(
                [0, 0, 0], [1, 1, 1], Fill(3, 3, (_, _) => -2),
                Fill(3, 3, (i, j) => i == j ? variance : covariance)).Solve(rule: rule);
            Assert.That((solution.Status, solution.Infeasibility),
                Is.EqualTo((Status.PrimalInfeasible, RobustInfeasibility.NoSemidefiniteMatrix)));
        }
    }

    [Test]
    public void EmptyAndUnboundedProblemsAreReported()
    {
        RobustPortfolioSolution empty = RobustPortfolio.Solve(TwoAssets, 1, new PortfolioLimits { MaxWeight = 0.49 });
        Assert.That((empty.Status, empty.Infeasibility), Is.EqualTo((Status.PrimalInfeasible, RobustInfeasibility.Constraints)));
        double[,] ones = { { 1, 1 }, { 1, 1 } };
        Assert.That(new RobustQuadraticProgram([1, 3], [2, 4], ones, ones).Solve().Status, Is.EqualTo(Status.DualInfeasible));
        Assert.That(new RobustQuadraticProgram([1, 3], [3.5, 4], ones, ones).Solve().Objective, Is.EqualTo(-4.5).Within(1e-7));
    }

    [Test]
    public void LimitsBindAndTheFrontierFalls()
    {
        var limits = new PortfolioLimits { Budget = 2, MinWeight = -Infinity, Sectors = [new Sector([0], MaxWeight: -0.5)] };
        Assert.That(
            RobustPortfolio.Solve(TwoAssets, 1, limits).Weights.ToArray(), Is.EqualTo((double[])[-0.5, 2.5]).Within(1e-6));

        // A short position pays the upper mean and meets the lower covariance.
        RobustPortfolioSolution rated = RobustPortfolio.Evaluate(TwoAssets, 1, [-0.5, 2.5]);
        Assert.That((double[])[rated.Return, rated.Variance], Is.EqualTo((double[])[0.12, 0.33]).Within(1e-7));

        IReadOnlyList<RobustPortfolioSolution> frontier = RobustPortfolio.Frontier(TwoAssets, [0.5, 1, 2, 4]);
        Assert.That(frontier.Select(point => point.Weights[1]), Is.EqualTo((double[])[0.6, 0.4, 0.3, 0.25]).Within(1e-6));
    }

    [Test]
    public void WindowsAndTheBootstrapGiveTheExpectedIntervals()
    {
        ReturnIntervals windows =
            ReturnIntervals.FromRollingWindows(new double[,] { { 1, 0 }, { 3, 2 }, { 7, -2 } }, window: 2, confidence: 1);
        Assert.That((double[])[.. windows.LowerMean, .. windows.UpperMean], Is.EqualTo((double[])[2, 0, 5, 1]).Within(1e-12));
        Assert.That(windows.Covariance(0, 1), Is.EqualTo((-8.0, 2.0)).Within(1e-12));
        Assert.That(windows.Covariance(0, 0), Is.EqualTo((2.0, 28.0 / 3)).Within(1e-12));

        // A 90 % interval for a mean of 400 unit normals reaches 1.645/20 to each side.
        var random = new Random(1);
        ReturnIntervals drawn = ReturnIntervals.FromBootstrap(Fill(400, 1, (_, _) => random.Normal()), samples: 2000);
        Assert.That(drawn.UpperMean[0] - drawn.LowerMean[0], Is.EqualTo(0.1645).Within(10).Percent);
    }

    private static double LeastEigenvalue(double[,] matrix)
    {
        var values = new double[matrix.GetLength(0)];
        DenseKernels.Create().SymmetricEigen(DenseMatrix.From(matrix), values, wantVectors: false);
        return values[0];
    }

    private static RobustSolution SolveAndCheck(RobustCase data, StepRule rule = StepRule.LongStep)
    {
        RobustSolution solution = data.Program.Solve(rule: rule);
        Solution reference = Solver.Solve(data.AsSemidefiniteProgram());
        Assert.That((solution.Status, reference.Status), Is.EqualTo((Status.Optimal, Status.Optimal)));
        double[] x = solution.X.ToArray(), c = solution.WorstCost.ToArray();
        double attained = c.Dot(x) + (x.Dot(solution.WorstQuadratic.Apply(x)) / 2);
        Assert.That((double[])[solution.Objective, solution.Bound, attained], Is.All.EqualTo(reference.Objective).Within(1e-6));
        Assert.That(
            data.A.Apply(x).Select((value, i) => Math.Max(value - data.RowUpper[i], data.RowLower[i] - value)),
            Is.All.AtMost(1e-8));
        Assert.That(c.Select((value, i) => value >= data.LowerCost[i] && value <= data.UpperCost[i]), Is.All.True);
        Assert.That(LeastEigenvalue(solution.WorstQuadratic), Is.AtLeast(-1e-7));
        return solution;
    }
}
