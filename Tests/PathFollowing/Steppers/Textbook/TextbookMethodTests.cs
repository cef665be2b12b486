using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class TextbookMethodTests
{
    private const int Inequalities = 25;

    private static readonly Method[] PrimalDual = [Method.PrimalDualShortStep, Method.MizunoToddYe];
    private static readonly Method[] All = [.. PrimalDual, Method.PrimalShortStep, Method.PrimalLongStep];

    [Test]
    public void EachFindsTheOptimumWithinItsBound([ValueSource(nameof(All))] Method method, [Values] bool given)
    {
        for (int seed = 0; seed < 2; seed++)
        {
            Central central = Draw(seed, 0.2);

            Solution solution = Solver.Solve(
                central.Problem, new Settings { Method = method, FeasibleStart = given ? central.Start : null });

            new Planted(central.Problem, Status.Optimal, Solver.Solve(central.Problem).Objective).Check(solution, $"seed {seed}");
            Assert.That(solution.Iterations,
                Is.AtMost(method == Method.PrimalLongStep ? 70 : given ? solution.IterationBound!.Value : 1500));
        }
    }

    [Test]
    public void ThePrimalDualMethodsNeedNoInterior(
        [ValueSource(nameof(PrimalDual))] Method method,
        [Values(Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        for (int seed = 0; seed < 6; seed++)
        {
            var planted = Planted.Create(status, [new NonnegativeCone(12), new ZeroCone(2)], new Random(seed), spread: 10);

            planted.Check(Solver.Solve(planted.Problem, new Settings { Method = method }), $"seed {seed}");
        }
    }

    [Test]
    public void ThePrimalDualShortStepKeepsItsNeighbourhoodAndRate([Values] bool given)
    {
        Central central = Draw(1, 0.399);
        (Embedding embedding, Stepper stepper) = ShortStepTests.Begin(
            central.Problem, new Settings { Method = Method.PrimalDualShortStep, FeasibleStart = given ? central.Start : null });
        for (double[] products = Products(embedding, given); products.Average() > 1e-9;)
        {
            double expected = products.Average() * (1 - (0.4 / Math.Sqrt(products.Length)));

            Assert.That(stepper.Step(), Is.EqualTo(1));

            products = Products(embedding, given);
            Assert.That(products.Average(), Is.EqualTo(expected).Within(1e-3).Percent);
            Assert.That(Proximity(products), Is.AtMost(0.4));
        }
    }

    [Test]
    public void MizunoToddYeGoesToTheEdgeComesBackAndEndsQuadratically([Values] bool given)
    {
        Central central = Draw(1, 0.249);
        (Embedding embedding, Stepper stepper) = ShortStepTests.Begin(
            central.Problem, new Settings { Method = Method.MizunoToddYe, FeasibleStart = given ? central.Start : null });
        List<double> mus = [Products(embedding, given).Average()];
        while (mus[^1] > 1e-7)
        {
            double step = stepper.Step();

            double[] products = Products(embedding, given);
            Assert.That(step, Is.AtLeast(0.4 / Math.Sqrt(products.Length)));
            Assert.That(((MizunoToddYeStepper)stepper).PredictedProximity, Is.InRange(0.49, 0.5));
            Assert.That(Proximity(products), Is.AtMost(0.25));
            Assert.That(products.Average(), Is.EqualTo((1 - step) * mus[^1]).Within(0.1).Percent);
            mus.Add(products.Average());
        }

        Assert.That(mus[^1] / (mus[^2] * mus[^2]), Is.LessThan(2 * mus[^2] / (mus[^3] * mus[^3])));
        Assert.That(mus[^1] / mus[^2], Is.LessThan(0.01));
    }

    [Test]
    public void ThePrimalShortStepKeepsItsNeighbourhoodAndRate()
    {
        (Embedding embedding, Stepper stepper) =
            ShortStepTests.Begin(Draw(1, 0).Problem, new Settings { Method = Method.PrimalShortStep });
        for (double mu = embedding.Mu; mu > 1e-8;)
        {
            double[] s = embedding.Point.S[..Inequalities];
            mu /= 1 + (1 / (8 * Math.Sqrt(Inequalities)));

            Assert.That(stepper.Step(), Is.EqualTo(1));

            // The step's multipliers are μ(1 - ds/s)/s, and they are dual feasible.
            double[] w = [.. s.Select((slack, i) => (embedding.Point.S[i] / slack) - 1)];
            Assert.That(Math.Sqrt(w.Dot(w)), Is.AtMost(0.25));
            Assert.That(s.Select((slack, i) => (slack * embedding.Point.Z[i] / mu) + w[i]).Max(sum => Math.Abs(sum - 1)),
                Is.AtMost(1e-9));
            Assert.That(embedding.ResidualX.Max(Math.Abs), Is.AtMost(1e-9));
        }
    }

    [Test]
    public void ThePrimalLongStepLowersTheBarrierByTheProvedAmount()
    {
        (Embedding embedding, Stepper stepper) =
            ShortStepTests.Begin(Draw(1, 0).Problem, new Settings { Method = Method.PrimalLongStep });
        for (double mu = embedding.Mu / 10; mu > 1e-7;)
        {
            double before = Barrier();

            Assert.That(stepper.Step(), Is.Positive);

            IterationInfo info = stepper.Describe(default);
            double decrement = info.Proximity!.Value;
            Assert.That(info.Mu, Is.EqualTo(mu).Within(1e-9).Percent);
            Assert.That(decrement <= 0.5 || before - Barrier() >= decrement - Math.Log(1 + decrement));
            mu /= decrement <= 0.5 ? 10 : 1;

            double Barrier() =>
                (embedding.Problem.Cost.Dot(embedding.Point.X) / mu) - embedding.Point.S[..Inequalities].Sum(Math.Log);
        }
    }

    [Test]
    public void OtherProblemsAreRefused([ValueSource(nameof(All))] Method method)
    {
        Problem conic = Planted.Create(Status.Optimal, [new SecondOrderCone(4)], new Random(1)).Problem;
        Problem quadratic = Planted.Create(Status.Optimal, [new NonnegativeCone(6)], new Random(1), quadratic: true).Problem;

        Assert.That(() => Solver.Solve(conic, new Settings { Method = method }),
            Throws.ArgumentException.With.Message.Contains("SecondOrderCone"));
        Assert.That(() => Solver.Solve(quadratic, new Settings { Method = method }),
            Throws.ArgumentException.With.Message.Contains("quadratic"));
    }

    [Test]
    public void ThePrimalMethodsSayWhenThereIsNoInterior([Values(Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        Problem problem = Planted.Create(status, [new NonnegativeCone(12)], new Random(2)).Problem;

        Assert.That(
            () => Solver.Solve(problem, new Settings { Method = Method.PrimalLongStep }),
            Throws.ArgumentException.With.Message.Contains("strictly feasible"));
    }

    [Test]
    public void EquationsAloneAreSolved([Values] Method method)
    {
        var a = SparseMatrix.FromTriplets(2, 2, [(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, -1)]);

        Solution solution =
            new ReusableSolver(new Problem([1, 2], a, [3, 1], [new ZeroCone(2)]), new Settings { Method = method }).Solve();

        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(4).Within(1e-6));
    }

    private static Central Draw(int seed, double proximity) =>
        Central.Create([new NonnegativeCone(Inequalities), new ZeroCone(2)], 10, proximity, new Random(seed));

    private static double[] Products(Embedding embedding, bool given) =>
    [
        .. embedding.Point.S[..Inequalities].Select((slack, i) => slack * embedding.Point.Z[i]),
        .. given ? (double[])[] : [embedding.Point.Tau * embedding.Point.Kappa],
    ];

    private static double Proximity(double[] products) =>
        Math.Sqrt(products.Sum(product => Math.Pow((product / products.Average()) - 1, 2)));
}
