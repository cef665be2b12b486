using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Sparse;
using Dikin.Tests.Support;
using static Dikin.Tests.Support.SaddleCases;

namespace Dikin.Tests.Saddle;

internal sealed class SaddleSolverTests
{
    [Test]
    public void MatrixGamesHaveTheValuesOfTheirLinearPrograms([Values] StepRule rule)
    {
        for (int seed = 0; seed < (rule == StepRule.LongStep ? 30 : 4); seed++)
        {
            var random = new Random(seed);
            int most = rule == StepRule.LongStep ? 30 : 7;
            double[,] b =
                Fill(random.Next(1, most), random.Next(1, most), (_, _) => seed % 2 == 0 ? random.Normal() : random.Next(-1, 2));
            SaddleSolution solution = Play(b, rule: rule);
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal), $"seed {seed}");
            Assert.That(solution.Value, Is.EqualTo(Solver.Solve(GameAsLinearProgram(b)).Objective).Within(1e-7), $"seed {seed}");
            AssertBoundsHold(b, solution);
        }
    }

    [Test]
    public void TheBoundsHoldWhereverTheSolveStops([Values(StepRule.LongStep, StepRule.Basic)] StepRule rule)
    {
        var random = new Random(1);
        double[,] b = Fill(6, 9, (_, _) => 10 * random.Normal());
        for (int limit = 0; limit < 15; limit++)
        {
            SaddleSolution solution = Play(b, new Settings { MaxIterations = limit }, rule);
            Assert.That((solution.Status, solution.Iterations), Is.EqualTo((Status.IterationLimit, limit)));
            AssertBoundsHold(b, solution);
        }
    }

    [Test]
    public void LongStepsHaveBoundsOnTheWayAndAtAnyScale([Values(1, 1e4)] double scale)
    {
        for (int seed = 0; seed < 40; seed++)
        {
            var random = new Random(seed);
            double[,] b = Fill(random.Next(8, 17), random.Next(8, 17), (_, _) => scale * (100 + random.Next(-1, 2)));
            SaddleSolution solution = Play(b), early = Play(b, new Settings { MaxIterations = solution.Iterations * 2 / 3 });
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal), $"seed {seed}");
            Assert.That(early.Gap, Is.LessThan(scale), $"seed {seed}");
        }
    }

    [Test]
    public void APlantedSaddleOfAQuadraticIsFoundOnFreeAndUnboundedDomains([Values] StepRule rule, [Values] bool bounded)
    {
        var random = new Random(2);
        double[,] p = random.Gram(4, 8), r = random.Gram(3, 6), b = Fill(4, 3, (_, _) => random.Normal());
        double[] x = [0, 2, 0, 5], y = random.Normals(3), push = bounded ? [1, 0, 3, 0] : new double[4];
        var function = new QuadraticSaddleFunction(
            b, p, r, push.Plus(-1, p.Apply(x)).Plus(-1, b.Apply(y)), r.Apply(y).Plus(-1, Fill(3, 4, (j, i) => b[i, j]).Apply(x)));
        SaddleDomain domain = bounded
            ? SaddleDomain.Box(new double[4], [double.PositiveInfinity, 3, 1, double.PositiveInfinity])
            : SaddleDomain.Free(4);
        SaddleSolution solution = SaddleSolver.Solve(function, domain, SaddleDomain.Free(3), rule: rule);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That((double[])[.. solution.X, .. solution.Y], Is.EqualTo((double[])[.. x, .. y]).Within(1e-5));
    }

    [Test]
    public void TheLargestEigenvalueIsAGameOnSemidefiniteMatrices()
    {
        // Minimize over |x| ≤ 1 the largest eigenvalue of [2 + x, 1; 1, -x], which is 1 + √((1 + x)² + 1).
        var a = SparseMatrix.FromDense(new double[,] { { 1, 0, 1 }, { -1, 0, 0 }, { 0, -1, 0 }, { 0, 0, -1 } });
        var unitTrace = new SaddleDomain(a, [1, 0, 0, 0], [new ZeroCone(1), new SemidefiniteCone(2)], [0.5, 0, 0.5]);
        var function = new QuadraticSaddleFunction(new double[,] { { 1, 0, -1 } }, d: [2, Math.Sqrt(2), 0]);
        SaddleSolution solution = SaddleSolver.Solve(function, SaddleDomain.Box([-0.5], [1]), unitTrace);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Value, Is.EqualTo(1 + Math.Sqrt(1.25)).Within(1e-7));
    }

    [Test]
    public void ADistanceToABallIsAGameOnBalls([Values] bool ownBarrier)
    {
        // max over ‖y‖ ≤ 1 of yᵀ(x - a) is ‖x - a‖, and a is 5 from the centre of a ball of radius 2.
        var rows = SparseMatrix.FromDense(new double[,] { { 0, 0 }, { -1, 0 }, { 0, -1 } });
        SaddleDomain disc = ownBarrier
            ? new SaddleDomain(
                rows, [1, 0, 0], [BarrierCone.Of(((BarrierCone)new SecondOrderCone(3).ByBarrier()).Barrier)],
                [0.9, 0])
            : SaddleDomain.Ball([0, 0], 1);
        var function = new QuadraticSaddleFunction(new double[,] { { 1, 0 }, { 0, 1 } }, d: [-4, -5]);
        SaddleSolution solution = SaddleSolver.Solve(function, SaddleDomain.Ball([1, 1], 2), disc);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Value, Is.EqualTo(3).Within(1e-7));
    }

    [Test]
    public void AUsersOwnFunctionIsSolved([Values] StepRule rule)
    {
        SaddleSolution solution =
            SaddleSolver.Solve(new WeightedSquares(), SaddleDomain.Simplex(2), SaddleDomain.Simplex(2), rule: rule);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That((double[])[solution.LowerBound, 4.0 / 9, solution.UpperBound], Is.Ordered);
        Assert.That(solution.X[0], Is.EqualTo(2.0 / 3).Within(1e-6));
    }

    [Test]
    public void AProblemWithoutASaddlePointIsNeverOptimal([Values] StepRule rule)
    {
        SaddleDomain ray = SaddleDomain.Box([0], [double.PositiveInfinity]);
        var function = new QuadraticSaddleFunction(new double[,] { { -1 } });
        SaddleSolution solution =
            SaddleSolver.Solve(function, ray, SaddleDomain.Box([1], [2]), new Settings { MaxIterations = 2000 }, rule);
        Assert.That(solution.Status, Is.AnyOf(Status.IterationLimit, Status.NumericalTrouble));
        Assert.That(solution.LowerBound, Is.EqualTo(double.NegativeInfinity));
    }

    [Test]
    public void ProgressCancellationAndTheTimeLimitWork()
    {
        double[,] b = { { 2, -1 }, { -1, 1 } };
        using var source = new CancellationTokenSource();
        List<int> seen = [];
        var settings = new Settings
        {
            Progress = info =>
            {
                seen.Add(info.Iteration);
                if (info.Iteration == 2)
                {
                    source.Cancel();
                }
            },
        };
        SaddleSolution solution = SaddleSolver.Solve(
            QuadraticSaddleFunction.Bilinear(b), SaddleDomain.Simplex(2), SaddleDomain.Simplex(2), settings,
            cancellation: source.Token);
        Assert.That(solution.Status, Is.EqualTo(Status.Cancelled));
        Assert.That(seen, Is.EqualTo((int[])[0, 1, 2]));
        Assert.That(Play(b, new Settings { TimeLimit = TimeSpan.Zero }).Status, Is.EqualTo(Status.TimeLimit));
    }

    [Test]
    public void BadInputIsNamed()
    {
        double[,] one = { { 1 } };
        SparseMatrix minus = SparseMatrix.FromDense(new double[,] { { -1 } });
        Refused("not convex-concave", () => new QuadraticSaddleFunction(one, p: new double[,] { { -1 } }));
        Refused("must be finite", () => new QuadraticSaddleFunction(new[,] { { double.NaN } }));
        Refused("not strictly inside", () => new SaddleDomain(minus, [0], [new NonnegativeCone(1)], [0]));
        Refused("misses the equality", () => new SaddleDomain(minus, [0], [new ZeroCone(1)], [1]));
        Refused("No number lies", () => SaddleDomain.Box([1], [0]));
        Refused("the domains have",
            () => SaddleSolver.Solve(new QuadraticSaddleFunction(one), SaddleDomain.Simplex(2), SaddleDomain.Simplex(1)));
        Refused("flat along a line",
            () => SaddleSolver.Solve(new QuadraticSaddleFunction(one), SaddleDomain.Free(1), SaddleDomain.Box([0], [1])));

        static void Refused(string cause, Func<object> action) =>
            Assert.That(() => action(), Throws.ArgumentException.With.Message.Contain(cause));
    }

    [Test]
    public void ALargeGameStopsDuringItsSetUp()
    {
        var b = new double[200, 200];
        b[0, 0] = 4e4;
        int reports = 0;

        SaddleSolution solution = Play(b, new Settings { TimeLimit = TimeSpan.Zero, Progress = _ => reports++ });

        Assert.That((solution.Status, reports, solution.Gap), Is.EqualTo((Status.TimeLimit, 0, double.PositiveInfinity)));
        Assert.That(solution.Value, Is.EqualTo(1).Within(1e-12));
    }

    private static SaddleSolution Play(double[,] b, Settings? settings = null, StepRule rule = StepRule.LongStep) =>
        SaddleSolver.Solve(
            QuadraticSaddleFunction.Bilinear(b), SaddleDomain.Simplex(b.GetLength(0)), SaddleDomain.Simplex(b.GetLength(1)),
            settings, rule);

    /// <summary>The best replies in a matrix game are pure strategies.</summary>
    private static void AssertBoundsHold(double[,] b, SaddleSolution solution)
    {
        double[] x = [.. solution.X], y = [.. solution.Y];
        Assert.That((double[])[x.Sum(), y.Sum()], Is.All.EqualTo(1).Within(1e-12));
        Assert.That(x.Concat(y), Is.All.Positive);
        Assert.That(solution.LowerBound, Is.AtMost(b.Apply(y).Min() + 1e-14));
        Assert.That(solution.UpperBound, Is.AtLeast(Fill(y.Length, x.Length, (j, i) => b[i, j]).Apply(x).Max() - 1e-14));
    }

    /// <summary>y₀x₀² + 4y₁x₁².</summary>
    private sealed class WeightedSquares : ISaddleFunction
    {
        public int XDimension => 2;

        public int YDimension => 2;

        public double Regularity => 5;

        public double Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
        {
            ((ReadOnlySpan<double>)[2 * y[0] * x[0], 8 * y[1] * x[1], x[0] * x[0], 4 * x[1] * x[1]]).CopyTo(gradient);
            return (y[0] * gradient[2]) + (y[1] * gradient[3]);
        }

        public void Hessian(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> hessian)
        {
            (hessian[0], hessian[5]) = (2 * y[0], 8 * y[1]);
            hessian[2] = hessian[8] = 2 * x[0];
            hessian[7] = hessian[13] = 8 * x[1];
        }
    }
}
