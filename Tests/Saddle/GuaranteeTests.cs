using Dikin.Dense;
using Dikin.Problems;
using Dikin.Saddle;
using Dikin.Tests.Support;
using static Dikin.Tests.Support.SaddleCases;

namespace Dikin.Tests.Saddle;

/// <summary>
/// The proven rules against their theorems, on xᵀBy + cᵀx + dᵀy over two cubes, where proximities and gaps have closed forms.
/// </summary>
internal sealed class GuaranteeTests
{
    private const int N = 4;
    private const double Theta = 2 * N;

    private readonly double[,] b;
    private readonly double[] c, d;

    public GuaranteeTests()
    {
        var random = new Random(5);
        (b, c, d) = (Fill(N, N, (_, _) => random.Normal()), random.Normals(N), random.Normals(N));
    }

    [Test]
    public void SaddleNewtonStaysNearItsHomotopyAndThenConvergesQuadratically()
    {
        const double T = 30;
        (Spy spy, SaddleRun run) = Prepare(StepRule.SaddleNewton, tolerance: 1e-14);
        var path = new SaddlePath(spy, run, [0.9, -0.5, 0.1, 0, 0.3, 0.3, -0.8, 0]);
        double[] origin = Gradient(T, path.Z);
        Assert.That(path.Retarget(T) && new ProvenSteps(path).SaddleNewton(1e-10));

        // Each iterate is within 0.1 of the path g'(z) = s·g'(ẑ), for the s in [0, 1] that fits best.
        foreach ((_, double[] z) in spy.Iterates)
        {
            double[] g = Gradient(T, z), scaled = [.. origin.Zip(z, (entry, at) => entry / Curvature(at))];
            Assert.That(Norm(g.Plus(-Math.Clamp(g.Dot(scaled) / origin.Dot(scaled), 0, 1), origin), z), Is.AtMost(0.1));
        }

        double[] last = [.. spy.Iterates.Select(iterate => Proximity(T, iterate.Z)).SkipWhile(nu => nu > 0.1)];
        Assert.That(last, Has.Length.InRange(2, 6));
        Assert.That(last.Zip(last.Skip(1), (nu, next) => next - Math.Pow(nu / (1 - nu), 2)), Is.All.AtMost(1e-13));
    }

    [Test]
    public void TheBasicMethodKeepsItsRateItsProximityAndItsGap()
    {
        (double T, double[] Z)[][] stages = Stages(StepRule.Basic);
        Assert.That(stages, Has.Length.GreaterThan(30));
        for (int k = 1; k < stages.Length; k++)
        {
            (double t, double[] z) = stages[k][^1];
            Assert.That(Math.Log(t / stages[k - 1][0].T, 1 + (1 / Math.Sqrt(Theta))), Is.EqualTo(1).Within(1e-9));
            Assert.That(Proximity(t, z), Is.AtMost(0.1));
            Assert.That(Gap(z), Is.AtMost(4 * Theta / t));
            Assert.That(stages[k], Has.Length.AtMost(12));
        }
    }

    [Test]
    public void TheReducedSchemeKeepsItsGapWithFewDampedSteps()
    {
        (double T, double[] Z)[][] stages = Stages(StepRule.Reduced);
        double value = SaddleSolver.Solve(Function(), Cube(), Cube(), new Settings { Tolerance = 1e-10 }).Value;
        Assert.That(stages, Has.Length.GreaterThan(30));
        foreach ((double T, double[] Z)[] stage in stages)
        {
            Assert.That(Worst(stage[^1].Z) - value, Is.InRange(0, 4 * Theta / stage[0].T));
            Assert.That(stage, Has.Length.AtMost(8));
        }
    }

    [Test]
    public void OneShortStepIsEnoughForEachRise()
    {
        (double T, double[] Z)[][] stages = Stages(StepRule.ShortStep);
        double root = Math.Sqrt(2 * Theta);
        Assert.That(stages, Has.Length.GreaterThan(400));
        for (int k = 1; k < stages.Length; k++)
        {
            (double t, double[] z) = stages[k].Single();
            Assert.That(t / stages[k - 1][0].T, Is.EqualTo(1 + (0.1 / root)).Within(1e-12));
            Assert.That(Proximity(t, z), Is.AtMost(0.1));
            Assert.That(Gap(z), Is.AtMost((1 + (0.6 / root)) * 2 * Theta / t));
        }
    }

    [Test]
    public void TheEllipsoidsNewtonSystemIsTheDerivativeOfItsGradient([Values(7, 40)] int m)
    {
        const int Dimension = 3;
        const double T = 20, H = 1e-6;
        var random = new Random(m);
        var system = new EllipsoidSystem(
            DenseMatrix.From(Fill(m, Dimension, (_, _) => random.Normal())), [.. Enumerable.Repeat(1.0, m)], 0,
            DenseKernels.Create());
        double[] z = [.. random.Normals(Dimension).Times(0.05), .. Enumerable.Range(0, m).Select(_ => random.Between(0.1, 1))];
        double[] step = random.Normals(z.Length), found = new double[z.Length];
        double[] GradientAt(double[] at) => system.Linearize(T, at) ? [.. system.Gradient] : [];
        double[] Along(double[] direction) =>
            GradientAt(z.Plus(H, direction)).Plus(-1, GradientAt(z.Plus(-H, direction))).Times(0.5 / H);
        double[] whole = Along(step), blocks =
            [.. Along([.. step[..Dimension], .. new double[m]])[..Dimension],
                .. Along([.. new double[Dimension], .. step[Dimension..]])[Dimension..].Times(-1)];
        system.Linearize(T, z);
        system.Solve(whole, found);
        Assert.That(found, Is.EqualTo(step).Within(1e-6));
        system.SolveBlocks(blocks, found);
        Assert.That(found, Is.EqualTo(step).Within(1e-6));
    }

    private static SaddleDomain Cube() => SaddleDomain.Box([-1, -1, -1, -1], [1, 1, 1, 1]);

    private static double Curvature(double v) => Math.Pow(1 - v, -2) + Math.Pow(1 + v, -2);

    private static double Norm(double[] g, double[] z) => Math.Sqrt(g.Zip(z, (entry, at) => entry * entry / Curvature(at)).Sum());

    private QuadraticSaddleFunction Function() => new(b, c: c, d: d);

    private double[] Slopes(double[] z) =>
        [.. c.Plus(1, b.Apply(z[N..])), .. d.Plus(1, Fill(N, N, (j, i) => b[i, j]).Apply(z[..N]))];

    private double[] Gradient(double t, double[] z) =>
        Slopes(z).Times(t).Plus(1, z.Select((v, i) => (i < N ? 2 : -2) * v / (1 - (v * v))));

    private double Proximity(double t, double[] z) => Norm(Gradient(t, z), z);

    private double Worst(double[] z) => c.Dot(z[..N]) + Slopes(z)[N..].Sum(Math.Abs);

    private double Gap(double[] z) => Worst(z) - d.Dot(z[N..]) + Slopes(z)[..N].Sum(Math.Abs);

    private (Spy, SaddleRun) Prepare(StepRule rule, double tolerance)
    {
        var run = new SaddleRun(new Settings { Tolerance = tolerance }, rule, default);
        return (new Spy(new DenseSaddleSystem(Function(), Cube(), Cube(), run.Kernels, 1)), run);
    }

    /// <summary>The iterates for each t from 1 on, but for the last, at which the solve stops early.</summary>
    private (double T, double[] Z)[][] Stages(StepRule rule)
    {
        (Spy spy, SaddleRun run) = Prepare(rule, 1e-6);
        Assert.That(new SaddlePath(spy, run, [0.9, 0, 0, 0, 0, 0, -0.5, 0]).Follow(), Is.EqualTo(Status.Optimal));
        return [.. spy.Iterates.Where(iterate => iterate.T > 1).GroupBy(iterate => iterate.T).SkipLast(1)
            .Select(stage => stage.ToArray())];
    }

    private sealed class Spy(SaddleSystem inner) : SaddleSystem(N, N)
    {
        private (double, double[]) current = (0, []);

        public List<(double T, double[] Z)> Iterates { get; } = [];

        public override (double X, double Y) Degrees => inner.Degrees;

        public override double Gamma => inner.Gamma;

        public override bool Contains(ReadOnlySpan<double> z) => inner.Contains(z);

        public override bool Linearize(double t, ReadOnlySpan<double> z)
        {
            current = (t, [.. z]);
            bool sound = inner.Linearize(t, z);
            inner.Gradient.CopyTo(Gradient, 0);
            inner.Drift.CopyTo(Drift, 0);
            return sound;
        }

        public override void Solve(ReadOnlySpan<double> r, Span<double> d) => inner.Solve(r, d);

        public override void SolveBlocks(ReadOnlySpan<double> r, Span<double> d) => inner.SolveBlocks(r, d);

        public override Estimate Assess()
        {
            Iterates.Add(current);
            return inner.Assess();
        }

        public override void Keep() => inner.Keep();
    }
}
