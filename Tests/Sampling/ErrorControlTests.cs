using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Tests.PathFollowing;
using Dikin.Tests.Support;

namespace Dikin.Tests.Sampling;

public class ErrorControlTests
{
    /// <summary>The ℓ1 cone's universal barrier is the built-in one for its dual, which gives the true errors.</summary>
    private static readonly OneNormCone Cone = new(3);

    private static readonly Settings Sampled = new() { SampledBarrier = true };

    private static MembershipCone Tested => (MembershipCone)SampledCones.ByMembership(Cone);

    [Test]
    public void TheEstimatesLieAboveTheTrueErrorsButNotFar([Values] bool walks)
    {
        double[] z = [1, 0.5, -0.3];
        List<(DerivativeErrors True, DerivativeErrors Estimated)> runs = [];
        for (int seed = 0; seed < 30; seed++)
        {
            ConeBlock block = walks
                ? Tested.CreateBlock(new ConeContext(DenseKernels.Create()) { Seed = seed })
                : new BarrierBlock(
                    new FixedSampleBarrier(Tested, 4000, new(0.25, 0.5), new((ulong)seed), () => false), true,
                    DenseKernels.Create());
            block.Centre(new double[3], new double[3]);
            Assert.That(block.Update([1, 0, 0], [1, 0.25, -0.15], 1) && block.Update([3, 0, 0], z, 1));
            runs.Add((TrueErrors(block, z, 1), (block as ISampled ?? (ISampled)((BarrierBlock)block).Barrier).EstimateErrors()));
        }

        Assert.That(runs.Count(run => run.True.Over(run.Estimated) > 1), Is.AtMost(4));
        Assert.That(runs.Average(run => run.True.Gradient / run.Estimated.Gradient), Is.InRange(0.3, 0.65));
        Assert.That(runs.Average(run => run.True.Hessian / run.Estimated.Hessian), Is.InRange(0.3, 0.65));
    }

    [Test]
    public void TheSampleGrowsToMeetALimit()
    {
        var planted = Planted.Create(Status.Optimal, [Cone, new SecondOrderCone(3)], new Random(1));
        var limit = new DerivativeErrors(0.08, 0.2);
        List<IterationInfo> plain = [], held = [];

        Solution first = Solver.Solve(planted.Problem, Sampled with { Progress = plain.Add });
        Solution second = Solver.Solve(planted.Problem, Sampled with { Progress = held.Add, SamplingErrors = limit });

        planted.Check(second, "");
        Assert.That(plain.Average(info => info.SamplingErrors!.Value.Over(limit)), Is.GreaterThan(1));
        Assert.That(held.Max(info => info.SamplingErrors!.Value.Over(limit)), Is.AtMost(1));
        Assert.That(second.SamplingErrors!.Value.Over(limit), Is.InRange(0.1, 1));
        Assert.That(
            Solver.Solve(planted.Problem, Sampled).X.ToArray(), Is.EqualTo(first.X.ToArray()), "Estimating changes nothing.");
    }

    [Test]
    public void ShortStepsOnASampledConeKeepToTheTheorem()
    {
        ShortStepRule rule = ShortStepRule.Structured;
        var central = Central.Create([Cone], 2, 0.09, new Random(2));
        (Embedding embedding, Stepper stepper) = ShortStepTests.Begin(
            central.Problem.WithCones(SampledCones.ByMembership), new Settings { Method = Method.ShortStep });
        (var exact, Iterate point, int excesses) =
            (new BarrierPoint(Barriers.Of(Cone).Barrier, DenseKernels.Create()), embedding.Point, 0);
        for (int k = 0; k < 400; k++)
        {
            double before = embedding.Mu;

            Assert.That(stepper.Step(), Is.EqualTo(1));

            exact.Evaluate(point.Z);
            Assert.That(
                double.Hypot(exact.Proximity(point.S, embedding.Mu), (point.Tau * point.Kappa / embedding.Mu) - 1),
                Is.AtMost(rule.Theta));
            Assert.That(embedding.Mu / before, Is.InRange(rule.At(4).LeastRatio, rule.At(4).GreatestRatio));
            excesses += TrueErrors(embedding.Blocks[0], point.Z, embedding.Mu)
                .Over(new(rule.GradientError, rule.HessianError)) > 1 ? 1 : 0;
        }

        Assert.That(excesses, Is.AtMost(40));
    }

    [Test]
    public void ShortStepsSolveASampledProblem()
    {
        var planted = Planted.Create(Status.Optimal, [new SecondOrderCone(3)], new Random(3));

        Solution solution = Solver.Solve(planted.Problem, Sampled with { Method = Method.ShortStep, Tolerance = 1e-5 });

        planted.Check(solution, "", accuracy: 1e-3);
        Assert.That(solution.IsDualStatistical);
    }

    [Test]
    public void AFixedSampleStopsWhenItsAccuracyEnds([Values(Method.Default, Method.ShortStep)] Method method)
    {
        var planted = Planted.Create(Status.Optimal, [Cone], new Random(4));
        Settings settings = Sampled with { Method = method, FixedSample = method == Method.Default ? 20_000 : 100_000 };
        List<IterationInfo> log = [];

        Solution solution = Solver.Solve(planted.Problem, settings with { Progress = log.Add });

        Assert.That(solution.Status, Is.EqualTo(Status.NumericalTrouble));
        Assert.That(solution.SamplingErrors!.Value.Over(method == Method.Default ? new(0.1, 0.25) : new(0.015, 0.12)),
            Is.GreaterThan(0.9));
        Assert.That(log[^1].Mu, Is.LessThan(0.5 * log[0].Mu));
        Assert.That(Cone.Violation(solution.S) + Cone.DualViolation(solution.Z), Is.Zero);
        Assert.That(solution.MembershipCalls, Is.EqualTo(log[0].MembershipCalls).And.GreaterThan(settings.FixedSample));
    }

    [Test]
    public void AFixedSampleMeetsALooseTolerance()
    {
        var planted = Planted.Create(Status.Optimal, [Cone], new Random(2));

        Solution solution = Solver.Solve(planted.Problem, Sampled with { FixedSample = 50_000, Tolerance = 0.1 });

        Assert.That((solution.Status, solution.IsDualStatistical), Is.EqualTo((Status.Optimal, true)));
        Assert.That(solution.Objective, Is.EqualTo(planted.Objective).Within(10).Percent);
    }

    [Test]
    public void WhatCannotBeSampledIsRefusedOrStopped()
    {
        Problem small = Planted.Create(Status.Optimal, [Cone], new Random(1)).Problem;
        Problem thin = Planted.Create(Status.Optimal, [new OneNormCone(30)], new Random(1)).Problem;
        Settings large = Sampled with { FixedSample = 1_000_000 };

        Refuses(small, Sampled with { FixedSample = 1000, Method = Method.ShortStep }, "too small");
        Refuses(small, Sampled with { FixedSample = 10 }, "at least 1000");
        Refuses(small, Sampled with { SamplingErrors = new DerivativeErrors(1e-5, 0.1) }, "too many");
        Refuses(small, Sampled with { SamplingErrors = new DerivativeErrors(0, 0.1) }, "must be positive");
        Refuses(thin, large, "rejection cannot");
        Assert.That(Solver.Solve(small, large, new CancellationToken(canceled: true)).Status, Is.EqualTo(Status.Cancelled));

        static void Refuses(Problem problem, Settings settings, string reason) =>
            Assert.That(() => Solver.Solve(problem, settings), Throws.ArgumentException.With.Message.Contains(reason));
    }

    [Test]
    public void TheSizeBoundsMatchTheirClosedFormsOnTheSecondOrderCone()
    {
        // At z = (1, 0, 0), t = z·y is uniform on (1/√2, 1), F'' = 3I, and y₁² averages (1 - t²)/2.
        static double Moment(int power) => (Math.Pow(2, (power - 1) / 2.0) - 1) / (power - 1) / (1 - Math.Sqrt(0.5));
        double mean = Moment(3), value = Math.Sqrt(Moment(6) - (mean * mean)) / mean, ell = 4 * Math.Sqrt(Math.Log(3));
        double gradient = 3 * Math.Sqrt(Moment(8) - (mean * mean)) / mean;
        var cone = (MembershipCone)SampledCones.ByMembership(new SecondOrderCone(3));

        var bounds = SampleSizeBounds.Estimate(cone, [1, 0, 0], new DerivativeErrors(0.015, 0.12));
        var nearEdge = SampleSizeBounds.Estimate(cone, [1, 0.9, 0], new DerivativeErrors(0.015, 0.12));

        Assert.That(bounds.ForGradient,
            Is.EqualTo(Math.Pow((2 * ell * gradient / (0.015 * Math.Sqrt(3))) + (ell * value), 2)).Within(3).Percent);
        Assert.That(bounds.ForHessian, Is.AtLeast(Math.Pow(4 * ell * gradient / 0.12, 2)));

        // Each of the ten ratios ρ/σ³ is at least 1.
        Assert.That(bounds.ForNormality / Math.Pow(162 * ell * 15.31, 2), Is.InRange(1, 9));
        Assert.That(bounds.Probability, Is.EqualTo(1 - (6.0 / 4050) - (11.0 / 36450)).Within(1e-15));
        Assert.That(bounds.Observed, Is.InRange(1e4, bounds.ForGradient));
        Assert.That(nearEdge.Observed, Is.GreaterThan(3 * bounds.Observed));
        Assert.That(() => SampleSizeBounds.Estimate(cone, [1, 2, 0], new(0.1, 0.1)),
            Throws.ArgumentException.With.Message.Contains("dual cone"));
    }

    /// <summary>The errors of a block that was last updated at z, and scaled by μ.</summary>
    private static DerivativeErrors TrueErrors(ConeBlock block, double[] z, double mu)
    {
        var exact = new BarrierPoint(Barriers.Of(Cone).Barrier, DenseKernels.Create());
        exact.Evaluate(z);
        double[] gradient = new double[3], values = new double[3], relative = exact.Root.Data.ToArray(), product = new double[9];
        block.Target(new double[3], z, 1, gradient);

        // The eigenvalues of (W⁻¹L)(W⁻¹L)ᵀ are the inverses of those of the estimate in the true norm.
        ((WhitenedBlock)block).Whiten(relative);
        var kernels = DenseKernels.Create();
        kernels.Syrk(mu, new MatrixView(relative, 3, 3), Op.None, 0, new MatrixView(product, 3, 3));
        kernels.SymmetricEigen(new MatrixView(product, 3, 3), values, wantVectors: false);
        return new(exact.DualNorm(gradient.Plus(-1, exact.Gradient)), values.Max(value => Math.Abs((1 / value) - 1)));
    }
}
