using System.Numerics.Tensors;
using System.Runtime.Intrinsics;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;
using Dikin.Tests.Sampling;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class SampledSolveTests
{
    /// <summary>Long steps, with neither the stopping rule nor the watch on growth.</summary>
    private static readonly SamplingEffort Starved =
        new(Radius: 0.89, Correlation: 2, Walkers: 1, Growth: double.PositiveInfinity);

    private static readonly Settings Sampled = new() { SampledBarrier = true };

    private static readonly Cone[] BuiltIn =
    [
        new SecondOrderCone(1), new SecondOrderCone(4), new RotatedSecondOrderCone(4), new SemidefiniteCone(3),
        new ExponentialCone(),
        new DualExponentialCone(), new PowerCone([1, 2, 3], 2), new DualPowerCone([0.3, 0.7]),
    ];

    [Test]
    public void FindsTheStabilityNumberOfTheFiveCycle([Values] bool isSampled)
    {
        // The least λ with λ(I + adjacency) - ones copositive is 2; the semidefinite bound is only √5.
        var cone = new CopositiveCone(5);
        double[] b = new double[15];
        double[,] a = new double[15, 1];
        for (int j = 0; j < 5; j++)
        {
            for (int i = j; i < 5; i++)
            {
                (int row, double scale) = (cone.IndexOf(i, j), i == j ? 1 : Math.Sqrt(2));
                (a[row, 0], b[row]) = (i - j is 0 or 1 or 4 ? -scale : 0, -scale);
            }
        }

        var settings = new Settings { Tolerance = 1e-7, SampledBarrier = isSampled };
        Solution solution = Solver.Solve(new Problem([1], SparseMatrix.FromDense(a), b, [cone]), settings);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(2).Within(1e-6));
        Assert.That(solution.IsDualStatistical, Is.EqualTo(isSampled));
    }

    [Test]
    public void SolvesAShortSoak([Range(0, 29)] int seed)
    {
        var known = SoakProblem.Create(seed, largestDimension: 8, mostCones: 8);
        Solution solution = Solver.Solve(known.Problem, SoakProblem.Settings with { Seed = seed, SampledBarrier = true });
        Assert.That(solution.Status, Is.EqualTo(known.Status), known.Family);
        Assert.That(known.Error(solution), Is.LessThanOrEqualTo(SoakProblem.Accuracy), known.Family);
    }

    [Test]
    public void MixesWithExactConesAndEqualities()
    {
        // By Hölder's inequality the largest x + 2y with ‖(x, y)‖₃ ≤ t = 1 is ‖(1, 2)‖₁.₅. The other cones do not bind.
        var norm = MembershipCone.Create(default(CubicNorm), [1, 0, 0], [1, 0, 0]);
        double[,] a =
        {
            { 1, 0, 0 }, { 0, 1, 1 }, { -1, 0, 0 }, { 0, -1, 0 }, { 0, 0, -1 }, { 0, 0, 0 }, { 0, -1, 0 }, { 0, 0, -1 },
            { -1, 0, 0 }, { 0, -1, 0 }, { -1, 0, 0 }, { 0, -1, 0 }, { 0, 0, 0 }, { 0, 0, 0 },
        };
        Cone[] cones =
            [new ZeroCone(1), new NonnegativeCone(1), norm, new SecondOrderCone(3), new SemidefiniteCone(2),
                new ExponentialCone()];
        var problem = new Problem([0, -1, -2], SparseMatrix.FromDense(a), [1, 3, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 1, 5], cones);
        Solution solution = Solver.Solve(problem);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(-Math.Pow(1 + Math.Pow(2, 1.5), 1 / 1.5)).Within(1e-7));
        Assert.That(default(CubicNorm).Contains(solution.S[2..5]));
    }

    [Test]
    public void ProjectsAsTheExactConeDoes([ValueSource(nameof(BuiltIn))] Cone cone)
    {
        var random = new Random(cone.Dimension);
        int n = cone.Dimension;
        SparseMatrix Diagonal(double value) => SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(i => (i, i, value)));
        double[] q = [.. Enumerable.Range(0, n).Select(_ => (4 * random.NextDouble()) - 2)];
        var problem = new Problem(q, Diagonal(-1), new double[n], [cone], Diagonal(1));
        Solution exact = Solver.Solve(problem), sampled = Solver.Solve(problem, Sampled);
        Assert.That(
            (sampled.Status, sampled.IsDualStatistical, exact.IsDualStatistical), Is.EqualTo((Status.Optimal, true, false)));
        Assert.That(sampled.Objective, Is.EqualTo(exact.Objective).Within(1e-7));
        Assert.That(cone.DualViolation(sampled.Z), Is.Zero);
    }

    [Test]
    public void CertifiesInfeasibilityAndUnboundedness([Values] bool isSampled)
    {
        var settings = new Settings { SampledBarrier = isSampled };
        var norm = MembershipCone.Create(default(CubicNorm), [1, 0, 0], [1, 0, 0]);
        Solution infeasible = Solver.Solve(
            new Problem([1], SparseMatrix.FromDense(new double[,] { { 0 }, { 0 }, { -1 } }), [1, 2, 0], [norm]), settings);
        Assert.That(infeasible.Status, Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(infeasible.Z[0], Is.GreaterThan(Math.Abs(infeasible.Z[1])));

        Solution unbounded = Solver.Solve(
            new Problem([-1], SparseMatrix.FromDense(new double[,] { { -2 }, { -1 }, { 0 } }), [1, 0, 0], [norm]), settings);
        Assert.That((unbounded.Status, unbounded.IsDualStatistical), Is.EqualTo((Status.DualInfeasible, false)));
    }

    [Test]
    public void RepeatsForOneSeedAndCountsEveryCall()
    {
        long calls = 0;
        var cone = new MembershipCone(u => ++calls > 0 && u[0] > 0 && u[1] > 0 && u[2] > 0, [1, 1, 1], [1, 1, 1]);
        Problem problem = Planted(cone, seed: 0).Problem;
        calls = 0;
        Solution first = Solver.Solve(problem, Sampled with { Seed = 7 });

        // The verifier's own few tests of the answer are not counted.
        Assert.That(first.MembershipCalls, Is.InRange(calls - 5, calls));
        Assert.That(Solver.Solve(problem, Sampled with { Seed = 7 }).Z.ToArray(), Is.EqualTo(first.Z.ToArray()));
        Assert.That(Solver.Solve(problem, Sampled with { Seed = 8 }).Z.ToArray(), Is.Not.EqualTo(first.Z.ToArray()));
    }

    [Test]
    public void StopsInsideAWalk([Values(2_000, 300_000)] int after)
    {
        using var source = new CancellationTokenSource();
        int calls = 0;
        MembershipCone cone = Watched(8, () =>
        {
            if (++calls == after)
            {
                source.Cancel();
            }
        });
        Assert.That(
            Solver.Solve(Planted(cone, seed: 0).Problem, Sampled, source.Token).Status, Is.EqualTo(Status.Cancelled));
        Assert.That(calls, Is.LessThan(after + 2_000));
    }

    [Test]
    public void ReportsATestThatThrows([Values] bool isSampled)
    {
        int calls = 0;
        MembershipCone cone = Watched(3, () => _ = ++calls < 500 ? 0 : throw new InvalidOperationException("out of licences"));
        Assert.That(
            () => Solver.Solve(Planted(cone, seed: 0).Problem, new Settings { SampledBarrier = isSampled }),
            Throws.TypeOf<MembershipTestException>().With.Message.Contains("out of licences"));
    }

    [Test]
    public void ReportsADualPointThatIsNotInterior([Values(0, -0.1)] double entry)
    {
        var cone = new MembershipCone(KnownBarrier.Orthant(3).Test, [1, 1, 1], [1, 1, entry]);
        Assert.That(
            () => Solver.Solve(Planted(cone, seed: 0).Problem),
            Throws.ArgumentException.With.Message.Contains("dual interior point"));
    }

    [Test]
    public void RollsBackWhenZIsPushedOutOfTheDualCone()
    {
        (Embedding embedding, CurveStepper stepper) = Started(Planted(KnownBarrier.Orthant(4), seed: 1).Problem);
        for (int k = 0; k < 10; k++)
        {
            stepper.Step();
        }

        double mu = embedding.Mu;
        embedding.Point.Z[0] *= -1e-6;
        Assert.That(embedding.Update(), Is.False);
        Assert.That(stepper.Step(), Is.Positive);
        Assert.That(stepper.Rollbacks, Is.EqualTo(1));
        Assert.That(embedding.Mu, Is.GreaterThan(mu));
        Assert.That(((SampledBlock)embedding.Blocks[0]).Cloud.Effort.Radius, Is.LessThan(SamplingEffort.Standard.Radius));
        Assert.That(embedding.Point.Z, Is.All.Positive);
        Assert.That(stepper.Confirm(embedding.Point));
    }

    [Test]
    public void TheFinalCheckRefusesWhatAStarvedWalkConvergesTo()
    {
        int trapped = 0;
        for (int seed = 0; seed < 6; seed++)
        {
            (Embedding embedding, CurveStepper stepper) = Started(Planted(StarvedOrthant(20), seed).Problem);
            bool moving = true;
            while (moving && embedding.Mu > 1e-7)
            {
                moving = stepper.Step() > 0 && stepper.Rollbacks == 0;
            }

            // The trap: the run has converged without alarm, to a z outside the dual cone.
            if (moving && embedding.Point.Z.Min() < 0)
            {
                trapped++;
                Assert.That(stepper.Confirm(embedding.Point), Is.False);
            }
        }

        Assert.That(trapped, Is.GreaterThanOrEqualTo(2));
    }

    [Test]
    public void StarvedSolvesGoBackAndEndRight()
    {
        int wentBack = 0;
        for (int seed = 0; seed < 6; seed++)
        {
            (Problem problem, double optimum) = Planted(StarvedOrthant(14), seed);
            var log = new List<IterationInfo>();
            Solution solution = Solver.Solve(problem, Sampled with { Tolerance = 1e-7, Progress = log.Add });
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
            Assert.That(solution.Objective, Is.EqualTo(optimum).Within(1e-6 * Math.Max(1, Math.Abs(optimum))));
            Assert.That(solution.Z.ToArray(), Is.All.Positive);
            wentBack += log.Zip(log.Skip(1)).Any(pair => pair.Second.Mu > 2 * pair.First.Mu) ? 1 : 0;
        }

        // A starved walk is sometimes lucky.
        Assert.That(wentBack, Is.GreaterThanOrEqualTo(2));
    }

    private static MembershipCone StarvedOrthant(int n)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, n)];
        return new MembershipCone(new OrthantTest(), ones, ones) { Effort = Starved };
    }

    private static MembershipCone Watched(int n, Action onCall)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, n)];
        return new MembershipCone(
            u =>
            {
                onCall();
                return TensorPrimitives.Min(u) > 0;
            },
            ones,
            ones);
    }

    private static (Embedding Embedding, CurveStepper Stepper) Started(Problem problem)
    {
        var embedding = new Embedding(problem, new ConeContext(DenseKernels.Create()));
        var system = new NewtonSystem(embedding);
        system.Kkt.Load();
        var stepper = new CurveStepper(embedding, system);
        Assert.That(stepper.Start());
        return (embedding, stepper);
    }

    /// <summary>A linear program over an orthant, with complementary s and z planted.</summary>
    private static (Problem Problem, double Optimum) Planted(MembershipCone orthant, int seed)
    {
        var random = new Random(seed);
        int rows = orthant.Dimension, columns = rows / 2;
        double[,] a = new double[rows, columns];
        double[] q = new double[columns], b = new double[rows];
        for (int i = 0; i < rows; i++)
        {
            (double s, double z) = i < columns ? (0, 0.5 + random.NextDouble()) : (0.5 + random.NextDouble(), 0.0);
            b[i] = s;
            for (int j = 0; j < columns; j++)
            {
                a[i, j] = (2 * random.NextDouble()) - 1;
                (b[i], q[j]) = (b[i] + a[i, j], q[j] - (a[i, j] * z));
            }
        }

        return (new Problem(q, SparseMatrix.FromDense(a), b, [orthant]), q.Sum());
    }

    private readonly struct CubicNorm : IMembershipTest
    {
        public bool Contains(ReadOnlySpan<double> point) => Cube(point[0]) > Math.Abs(Cube(point[1])) + Math.Abs(Cube(point[2]));

        private static double Cube(double x) => x * x * x;
    }

    private sealed class OrthantTest : IBatchMembershipTest
    {
        public ulong Contains(PointBatch points)
        {
            ulong inside = 0;
            for (int k = 0; k < points.Count; k += Vector512<double>.Count)
            {
                var least = Vector512.Create(points[0][k..]);
                for (int i = 1; i < points.Dimension; i++)
                {
                    least = Vector512.MinNative(least, Vector512.Create(points[i][k..]));
                }

                inside |= (ulong)Vector512.GreaterThan(least, Vector512<double>.Zero).ExtractMostSignificantBits() << k;
            }

            return inside;
        }
    }
}
