using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class BarrierSolveTests
{
    private static readonly Status[] Answers = [Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible];

    [Test]
    public void BarriersGiveThePlantedAnswer(
        [ValueSource(nameof(Answers))] Status status, [Values("full", "bare", "noisy", "mixed")] string kind)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            (Planted planted, Problem problem) = Draw(status, kind, seed);

            Check(planted, problem, Solver.Solve(problem), $"seed {seed}");
        }
    }

    [Test]
    public void TheStepsAreLong([Values("full", "bare")] string kind) => Assert.That(
        Enumerable.Range(0, 20).Average(seed => Solver.Solve(Draw(Status.Optimal, kind, seed).Problem).Iterations),
        Is.LessThan(16));

    [Test]
    public void TheNormConesGiveThePlantedAnswer(
        [ValueSource(nameof(Answers))] Status status, [Values(2, 9, 32, 33, 70)] int dimension)
    {
        var random = new Random(dimension);
        var planted =
            Planted.Create(status, [new InfinityNormCone(dimension), new OneNormCone(dimension), new ZeroCone(1)], random);

        planted.Check(Solver.Solve(planted.Problem), "");
    }

    [Test]
    public void BarrierConesAreSampledWhereTheyHaveATest()
    {
        Cone[] cones = [new InfinityNormCone(3), new OneNormCone(3), new DualExponentialCone(), new ExponentialCone()];
        var planted = Planted.Create(Status.Optimal, cones, new Random(1));
        Problem problem = planted.Problem.WithCones(
            cone => Array.IndexOf(cones, cone) >= 2 ? Barriers.Through(cone, barrier => barrier) : cone);

        Solution solution = Solver.Solve(problem, new Settings { SampledBarrier = true });

        planted.Check(solution, "");
        Assert.That(
            problem.Cones.Select(cone => SampledCones.ByMembership(cone) is MembershipCone),
            Is.EqualTo([true, true, true, false]));
        Assert.That(solution.MembershipCalls, Is.Positive);
    }

    [Test]
    public void IteratingAllocatesNothing([ValueSource(nameof(Answers))] Status status, [Values("full", "bare")] string kind)
    {
        var solver = new ReusableSolver(Draw(status, kind, seed: 5).Problem);
        solver.Solve();

        long before = GC.GetAllocatedBytesForCurrentThread();
        Solution solution = solver.Solve();

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        Assert.That(solution.Status, Is.EqualTo(status));
    }

    [Test]
    public void TheExampleInTheDocsRuns()
    {
        // Maximize t ≤ (x₁x₂)^½ subject to x₁ + 4x₂ ≤ 4.
        var barrier = new GeometricMean(3);
        BarrierIdentity[] broken = [.. BarrierChecker.Check(barrier).Where(identity => !identity.Holds)];
        var a = SparseMatrix.FromTriplets(4, 3, [(0, 0, -1), (1, 1, -1), (2, 2, -1), (3, 1, 1), (3, 2, 4)]);
        Solution solution =
            Solver.Solve(new Problem([-1, 0, 0], a, [0, 0, 0, 4], [BarrierCone.Of(barrier), new NonnegativeCone(1)]));

        Assert.That(broken, Is.Empty);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(-1).Within(1e-7));
        Assert.That(solution.X.ToArray(), Is.EqualTo([1, 2, 0.5]).Within(1e-4));
    }

    /// <summary>The closed forms of the built-in cones check what the barriers' proofs claim.</summary>
    private static void Check(Planted planted, Problem problem, Solution solution, string context)
    {
        (planted with { Problem = problem }).Check(solution, context);
        int at = 0;
        foreach (Cone cone in planted.Problem.Cones)
        {
            double[] s = solution.S.Slice(at, cone.Dimension).ToArray(), z = solution.Z.Slice(at, cone.Dimension).ToArray();
            double floor = solution.Status == Status.Optimal ? 1 : 0;
            Assert.That(cone.Violation(s), Is.AtMost(1e-8 * Math.Max(floor, Math.Sqrt(s.Dot(s)))), context);
            Assert.That(cone.DualViolation(z), Is.AtMost(1e-8 * Math.Max(floor, Math.Sqrt(z.Dot(z)))), context);
            at += cone.Dimension;
        }
    }

    /// <summary>A problem planted on built-in cones, and the same through barriers.</summary>
    private static (Planted Planted, Problem Problem) Draw(Status status, string kind, int seed)
    {
        var random = new Random(seed);
        Cone[] own = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => RandomCone(random))];
        Cone[] others =
            kind == "mixed" ? Planted.Mix(random.Next(1, 1 << ConePoints.Kinds), random) : [new ZeroCone(random.Next(2))];
        var planted = Planted.Create(status, [.. own, .. others], random, quadratic: seed % 3 == 0, spread: 10);
        Func<ConeBarrier, ConeBarrier> change = kind switch
        {
            "bare" => barrier => new Barriers.Bare(barrier),
            "noisy" => barrier => new Barriers.Perturbed(barrier, 0.02, 0.1, Barriers.Perturbed.Noise(random)),
            _ => barrier => barrier,
        };
        return (planted, planted.Problem.WithCones(
            cone => own.Contains(cone) ? Barriers.Through(cone, change, random.Next(2) == 0) : cone));
    }

    private static Cone RandomCone(Random random) => random.Next(8) switch
    {
        0 => new NonnegativeCone(random.Next(2, 8)),
        1 => new SecondOrderCone(random.Next(3, 10)),
        2 => new SemidefiniteCone(random.Next(2, 5)),
        3 => new ExponentialCone(),
        4 => new DualExponentialCone(),
        5 => new PowerCone([random.Between(0.1, 1), 1]),
        6 => new InfinityNormCone(random.Next(3, 12)),
        _ => new OneNormCone(random.Next(3, 12)),
    };

    /// <summary>x₀ ≤ g, the geometric mean of x₁…xₘ, with F = -log(g - x₀) - Σ log xᵢ.</summary>
    private sealed class GeometricMean(int n) : ConeBarrier(n, degree: n)
    {
        public override void InteriorPoint(Span<double> x) => x[1..].Fill(1);

        public override bool IsInterior(ReadOnlySpan<double> x) => TensorPrimitives.Min(x[1..]) > 0 && Mean(x) > x[0];

        public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
        {
            double g = Mean(x);
            for (int i = 0; i < x.Length; i++)
            {
                gradient[i] = -Slope(x, g, i) - (i > 0 ? 1 / x[i] : 0);
            }
        }

        public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
        {
            double g = Mean(x);
            for (int k = 0; k < hessian.Length; k++)
            {
                (int j, int i) = Math.DivRem(k, x.Length);
                hessian[k] = (Slope(x, g, i) * Slope(x, g, j) * (i > 0 && j > 0 ? x[0] / g : 1))
                    + (i == j && i > 0 ? (Slope(x, g, i) + (1 / x[i])) / x[i] : 0);
            }
        }

        private static double Mean(ReadOnlySpan<double> x) => Math.Pow(TensorPrimitives.Product(x[1..]), 1.0 / (x.Length - 1));

        // The derivative of log(g - x₀) by xᵢ.
        private static double Slope(ReadOnlySpan<double> x, double g, int i) =>
            (i > 0 ? g / ((x.Length - 1) * x[i]) : -1) / (g - x[0]);
    }
}
