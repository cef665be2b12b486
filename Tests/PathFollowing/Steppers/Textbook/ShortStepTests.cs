using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class ShortStepTests
{
    private static readonly Settings ShortStep = new() { Method = Method.ShortStep };

    private static readonly Cone[] Cones =
        [new NonnegativeCone(5), new SecondOrderCone(5), new SemidefiniteCone(3), new InfinityNormCone(5)];

    /// <summary>
    /// Each run goes at the full permitted errors from the edge of N(θ), and the exact barrier measures every iterate. The
    /// adversaries hurry μ, hold it back, push away from the path, and shake.
    /// </summary>
    [Test]
    public void AdversarialErrorsBreakNoBound(
        [ValueSource(nameof(Cones))] Cone cone, [Values("hurry", "hold", "push", "shake")] string attack, [Values] bool embedded)
    {
        var random = new Random(7);
        ShortStepRule rule = ShortStepRule.Inexact;
        var central = Central.Create([cone], 2, 0.999 * rule.Theta, random);
        (ConeBarrier barrier, bool isForDual) = Barriers.Of(cone);
        Embedding? embedding = null;
        Barriers.Perturbed.Adversary adversary = exact => attack switch
        {
            "shake" => Barriers.Perturbed.Noise(random)(exact),
            "push" when embedding is not null => (Offset(exact).Times(-1), Offset(exact), -1),
            _ => (exact.WhitenedGradient.Times(attack == "hold" ? 1 : -1), exact.WhitenedGradient, attack == "hold" ? 1 : -1),
        };
        Problem problem = central.Problem.WithCones(
            _ => Barriers.Through(cone, own => new Barriers.Perturbed(own, rule.GradientError, rule.HessianError, adversary)));
        (embedding, Stepper stepper) = Begin(problem, ShortStep with { FeasibleStart = embedded ? null : central.Start });
        ShortStepGuarantee bounds = rule.At(barrier.Degree + (embedded ? 1 : 0));
        (Iterate point, var truth, double first) =
            (embedding.Point, new BarrierPoint(barrier, DenseKernels.Create()), embedding.Mu);

        for (int k = 0; k < 1000; k++)
        {
            double before = embedding.Mu;
            Assert.That(stepper.Step(), Is.EqualTo(1));
            Assert.That(truth.Evaluate(isForDual ? point.Z : point.S));
            double pair = embedded ? (point.Tau * point.Kappa / embedding.Mu) - 1 : 0, ratio = embedding.Mu / before;
            double proximity = Math.Sqrt(Offset(truth).Dot(Offset(truth)) + (pair * pair));
            Assert.That(
                proximity <= bounds.NextProximity && ratio >= bounds.LeastRatio && ratio <= bounds.GreatestRatio, $"step {k}");
        }

        Assert.That(bounds.NextProximity, Is.AtMost(rule.Theta));
        Assert.That(embedding.Mu, Is.LessThan(0.1 * first));

        double[] Offset(BarrierPoint exact)
        {
            double[] y = isForDual ? embedding!.Point.S : embedding!.Point.Z, whitened = new double[y.Length];
            exact.Whiten(y.Times(1 / embedding.MuAt(embedding.Point)).Plus(1, exact.Gradient), whitened);
            return whitened;
        }
    }

    [Test]
    public void ErrorsAtThePermittedSizeCostNoAccuracy([ValueSource(nameof(Cones))] Cone cone)
    {
        var central = Central.Create([cone], 2, 0.08, new Random(5));
        ShortStepRule rule = ShortStepRule.Inexact;
        Problem problem = central.Problem.WithCones(_ => Barriers.Through(
            cone,
            own => new Barriers.Perturbed(own, rule.GradientError, rule.HessianError, Barriers.Perturbed.Noise(new Random(6)))));

        Solution solution = Solver.Solve(problem, ShortStep with { FeasibleStart = central.Start });

        new Planted(central.Problem, Status.Optimal, Solver.Solve(central.Problem).Objective).Check(solution, "");
        Assert.That(solution.Iterations, Is.AtMost(solution.IterationBound!.Value));
    }

    [Test]
    public void TheStepSolvesTheThesissEquations([Values] bool embedded)
    {
        var central = Central.Create([new NonnegativeCone(6), new ZeroCone(1)], 3, 0.2, new Random(1));
        (Embedding embedding, Stepper stepper) =
            Begin(central.Problem, ShortStep with { FeasibleStart = embedded ? null : central.Start });
        double tau = 1 - (1 / (32 * Math.Sqrt(embedded ? 7 : 6)));
        for (int k = 0; k < 20; k++)
        {
            ((double[] s, double[] z), double mu) = (Pairs(), embedding.Mu);

            stepper.Step();

            (double[] ds, double[] dz) = (Pairs().S.Plus(-1, s), Pairs().Z.Plus(-1, z));
            Assert.That(
                s.Select((_, i) => ds[i] + (mu * dz[i] / (z[i] * z[i])) + s[i] - (tau * mu / z[i])),
                Is.All.EqualTo(0).Within(1e-12));
            Assert.That(ds.Dot(dz), Is.EqualTo(0).Within(1e-3 * Math.Sqrt(ds.Dot(ds) * dz.Dot(dz))));
        }

        (double[] S, double[] Z) Pairs() => embedded
            ? ([.. embedding.Point.S[..6], embedding.Point.Kappa], [.. embedding.Point.Z[..6], embedding.Point.Tau])
            : (embedding.Point.S[..6], embedding.Point.Z[..6]);
    }

    [TestCase(Status.Optimal, 0b0000100111)]
    [TestCase(Status.Optimal, 0b0101010000)]
    [TestCase(Status.PrimalInfeasible, 0b1010001000)]
    [TestCase(Status.DualInfeasible, 0b0001000110)]
    public void EveryKindOfConeGivesThePlantedAnswer(Status status, int mask)
    {
        var random = new Random(mask);
        var planted = Planted.Create(status, Planted.Mix(mask, random), random);

        planted.Check(Solver.Solve(planted.Problem, ShortStep), "");
    }

    [Test]
    public void FromAGivenPointTheBoundIsKnownAtTheStartAndHolds()
    {
        var central =
            Central.Create([new ZeroCone(1), .. Cones, new OneNormCone(3), new ExponentialCone()], 6, 0.24, new Random(2));
        List<IterationInfo> log = [];

        Solution solution = Solver.Solve(central.Problem, ShortStep with { FeasibleStart = central.Start, Progress = log.Add });

        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(Solver.Solve(central.Problem).Objective).Within(1e-6));
        Assert.That(log[0].Proximity, Is.EqualTo(0.24).Within(1e-9));
        Assert.That(solution.Iterations,
            Is.InRange(0.8 * log[0].IterationBound!.Value, log[0].IterationBound!.Value).And.GreaterThan(500));
        Assert.That(solution.IterationBound, Is.EqualTo(log[0].IterationBound));
    }

    [Test]
    public void ALimitThatIsSetStillApplies() => Assert.That(
        Solver.Solve(Central.Create(Cones, 4, 0, new Random(2)).Problem, ShortStep with { MaxIterations = 500 }),
        Has.Property("Status").EqualTo(Status.IterationLimit).And.Property("Iterations").EqualTo(500));

    [Test]
    public void UndeclaredErrorsEndTheSolveWithoutAnAnswer()
    {
        var random = new Random(3);
        Problem problem = Central.Create([Cones[0]], 2, 0, random).Problem.WithCones(
            cone => Barriers.Through(
                cone, own => new Silent(new Barriers.Perturbed(own, 0.25, 0, Barriers.Perturbed.Noise(random)), own)));

        Assert.That(Solver.Solve(problem, ShortStep).Status, Is.EqualTo(Status.NumericalTrouble));
    }

    [Test]
    public void WhatTheTheoremDoesNotCoverIsRefused()
    {
        var random = new Random(4);
        var central = Central.Create(Cones, 4, 0.3, random);
        (double[] x, double[] z) = (central.Start.X.ToArray(), central.Start.Z.ToArray());
        Problem noisy = central.Problem.WithCones(cone => Barriers.Through(cone, own => new Barriers.Bare(own, 0.006, 0.01)));

        Refuses(central.Problem, ShortStep with { FeasibleStart = central.Start }, "proximity is 0.3,");
        Refuses(central.Problem, ShortStep with { FeasibleStart = new FeasiblePoint(x, z.Times(1.01)) }, "not feasible");
        Refuses(central.Problem, ShortStep with { FeasibleStart = new FeasiblePoint(x, []) }, "multipliers");
        Refuses(central.Problem, new Settings { FeasibleStart = central.Start }, "default method");
        Refuses(central.Problem, new Settings { ShortStep = ShortStepRule.Exact }, "the method is Default");
        Refuses(central.Problem, ShortStep with { ShortStep = new(0.25, 0.3) }, "leave the neighbourhood");
        Refuses(central.Problem, ShortStep with { ShortStep = ShortStepRule.Exact, SampledBarrier = true }, "no room for errors");
        Refuses(central.Problem, ShortStep with { SamplingErrors = new DerivativeErrors(0.1, 0.1), SampledBarrier = true },
            "permits 0.015");
        Refuses(noisy, ShortStep, "ε₁ = 0.012");
        Refuses(Planted.Create(Status.Optimal, Cones, random, quadratic: true).Problem, ShortStep, "linear objective");

        static void Refuses(Problem problem, Settings settings, string reason) =>
            Assert.That(() => Solver.Solve(problem, settings), Throws.ArgumentException.With.Message.Contains(reason));
    }

    /// <summary>The stepper at its start, for a test to drive.</summary>
    internal static (Embedding Embedding, Stepper Stepper) Begin(Problem problem, Settings settings)
    {
        var restoration = new Restoration(problem, [], new Solution(problem.Variables, problem.Rows));
        Equilibration scaling = restoration.Scaling;
        scaling.Load();
        var plan = new MethodPlan(problem, scaling.Scaled, settings, new ConeContext(DenseKernels.Create()));
        var system = new NewtonSystem(plan.Embedding);
        Stepper stepper = plan.CreateStepper(system, new StartingData(settings.FeasibleStart, restoration));
        system.Load();
        Assert.That(stepper.Start());
        return (plan.Embedding, stepper);
    }

    /// <summary>Declares no errors, and has none at the interior point.</summary>
    private sealed class Silent(ConeBarrier noisy, ConeBarrier exact) : Barriers.Bare(exact)
    {
        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) =>
            (x[0] == x[1] ? Inner : noisy).Gradient(x, gradient);
    }
}
