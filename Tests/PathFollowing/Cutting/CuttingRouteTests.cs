using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.Modeling;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class CuttingRouteTests
{
    [Test]
    public void SolvesAClassicBodyInFewCalls(
        [ValueSource(typeof(Body), nameof(Body.Classics))] string kind, [Values(10, 25)] int n)
    {
        var body = Body.Classic(kind, n, new Random(n));
        long calls = 0;
        var set = new ConvexSetCone(x => ++calls > 0 && body.Gauge(x) <= 1, body.Interior);
        Assert.That(set.SurveyCalls, Is.EqualTo(calls));

        Solution solution = Solver.Solve(body.Over(set));
        AssertBrackets(body, solution, 1e-8);
        Assert.That((solution.Status, solution.IsDualStatistical), Is.EqualTo((Status.Optimal, true)));
        Assert.That(solution.MembershipNoise, Is.Zero);
        Assert.That(calls, Is.LessThan((kind == "cross-polytope" || n < 25 ? 150 : 54) * n * n));

        // The verifier's own few tests of the answer are not counted.
        Assert.That(solution.MembershipCalls, Is.InRange(calls - 10, calls));
    }

    [Test]
    public void FollowsTheCurvatureOfARoundSetThatIsNoQuadric([Values(1.5, 3, 6)] double p)
    {
        var body = Body.Smooth(p, 16, new Random(0));
        Solution solution = Solver.Solve(body.ByTest());
        AssertBrackets(body, solution, 1e-8);
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));

        // Centres alone take about 300n² calls.
        Assert.That(solution.MembershipCalls, Is.LessThan(230 * 16 * 16));
    }

    /// <summary>
    /// The constraints hold x in a plane where the cross-polytope has kinks, so that the rays end ever nearer to one, and the
    /// steps along the rotated axes cross it.
    /// </summary>
    [Test]
    public void FindsTheTrueOptimumAmongKinks([Range(0, 9)] int seed)
    {
        const int N = 6, Free = 3;
        var random = new Random(seed);
        double[][] basis = random.Orthonormal(N);
        var set = new ConvexSetCone(
            x =>
            {
                double[] point = [.. x];
                return basis.Sum(axis => Math.Abs(axis.Dot(point))) <= 1;
            },
            new double[N]);

        // The vertices all but tie, so a slightly wrong normal would pick the wrong one.
        double[] cost = [.. Enumerable.Range(0, Free).Select(_ => 1 + random.Between(0, 1e-5))];
        var a = SparseMatrix.FromTriplets(
            N + 1, Free, from j in Enumerable.Range(0, Free) from i in Enumerable.Range(0, N) select (i + 1, j, -basis[j][i]));
        Solution solution = Solver.Solve(new Problem(cost, a, [1, .. new double[N]], [set]), new Settings { Seed = seed });
        Assert.That((solution.Status, solution.SamplingErrors), Is.EqualTo((Status.Optimal, (DerivativeErrors?)null)));
        Assert.That(solution.Objective, Is.EqualTo(-cost.Max()).Within(2e-8));

        // z is in the dual cone if it is not negative at any vertex.
        double[] slopes = [.. solution.Z[1..]];
        Assert.That(basis.Max(axis => Math.Abs(axis.Dot(slopes))), Is.LessThanOrEqualTo(solution.Z[0] + 1e-14));
    }

    [Test]
    public void ARoughTestNeverLiftsTheBoundAboveTheOptimum([Values(3e-15, 1e-13)] double noise, [Range(0, 4)] int seed)
    {
        var random = new Random(seed);
        Body body = seed < 3 ? Body.Classic(Body.Classics[seed], 5, random) : Body.Trap(Body.Traps[seed + 2], 5, random);
        var set = new ConvexSetCone(x => body.Gauge(x) <= 1 + random.Between(-noise, noise), body.Interior);
        Solution solution = Solver.Solve(body.Over(set));
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(body.Error(solution), Is.LessThan(1e-8));
        Assert.That(solution.DualObjective, Is.LessThan(body.Optimum + (1e-11 * Math.Abs(body.Optimum))));
    }

    [Test]
    public void AReusedSolverCutsToo()
    {
        var body = Body.Classic("ellipsoid", 8, new Random(5));
        var solver = new ReusableSolver(body.ByTest());
        for (int seed = 0; seed < 3; seed++)
        {
            double[] cost = new Random(seed).Normals(8);
            solver.UpdateQ(cost);
            Solution solution = solver.SolveWarm();
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
            AssertBrackets(body with { Optimum = body.Least!(cost) }, solution, 1e-8);
            Assert.That(solution.MembershipCalls, Is.InRange(1, 150 * 8 * 8));
        }
    }

    [Test]
    public void AModelKeepsItsValuesAtTheCallLimit([Values] bool isWarm)
    {
        var body = Body.Classic("cross-polytope", 8, new Random(3));
        var model = new Model();
        AffineVector x = model.Vector("x", 8);
        model.Add(x.In(point => body.Gauge(point) <= 1, body.Interior));
        model.Minimize(Functions.Dot(body.Cost, x));
        var settings = new Settings { MaxMembershipCalls = 5_000 };
        Assert.That(isWarm ? model.SolveWarm(settings) : model.Solve(settings), Is.EqualTo(Status.CallLimit));
        Assert.That(body.Gauge(x.Value), Is.LessThan(1 + 1e-8));
        Assert.That(body.Cost.Dot(x.Value), Is.EqualTo(body.Optimum).Within(5).Percent);
    }

    [Test]
    public void FallsIntoNoTrap([ValueSource(typeof(Body), nameof(Body.Traps))] string kind, [Range(0, 5)] int seed)
    {
        var body = Body.Trap(kind, 3 + (seed % 3), new Random(seed));
        Solution solution = Solver.Solve(body.ByTest(), new Settings { Tolerance = 1e-7, Seed = seed });
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(body.Error(solution), Is.LessThan(2e-7));
    }

    [Test]
    public void SolvesAShortSoak([Range(0, 29)] int seed)
    {
        var known = SoakProblem.Create(seed, largestDimension: 8, mostCones: 8);
        Solution solution = Solver.Solve(known.Problem, SoakProblem.Settings with { Seed = seed });
        Assert.That(known.Error(solution), Is.LessThanOrEqualTo(SoakProblem.Accuracy), $"{known.Family}: {solution.Status}");
    }

    [Test]
    public void ValuesAndPlanesSaveCalls([ValueSource(typeof(Body), nameof(Body.Classics))] string kind)
    {
        var body = Body.Classic(kind, 8, new Random(1));
        ConvexSetCone[] sets =
        [
            ConvexSetCone.FromGauge(body.Gauge, body.Interior),
            ConvexSetCone.FromFunction(x => Math.Log(0.5 + (body.Gauge(x) / 2)), body.Interior),
            ConvexSetCone.FromPlanes(body.Separate, body.Interior),
        ];
        Solution[] solutions = [.. sets.Select(set => Solver.Solve(body.Over(set)))];
        long plain = Solver.Solve(body.ByTest()).MembershipCalls;
        Array.ForEach(solutions, solution => AssertBrackets(body, solution, 1e-8));
        Assert.That(solutions.Select(solution => solution.IsDualStatistical), Is.EqualTo((bool[])[true, true, false]));
        Assert.That(solutions.Select(solution => solution.MembershipCalls), Is.All.LessThan(2 * plain / 3));
        Assert.That(solutions[2].MembershipCalls, Is.LessThan(plain / 10));
    }

    [Test]
    public void TakesPlanesThatPassThroughTheRefusedPoint()
    {
        var body = Body.Classic("ellipsoid", 5, new Random(2));
        bool Shallow(ReadOnlySpan<double> x, Span<double> normal, out double bound)
        {
            bool inside = body.Separate(x, normal, out _);
            bound = TensorPrimitives.Dot(normal, x);
            return inside;
        }

        AssertBrackets(body, Solver.Solve(body.Over(ConvexSetCone.FromPlanes(Shallow, body.Interior))), 1e-8);
    }

    [TestCase(-1.0)]
    [TestCase(2.0)]
    [TestCase(double.NaN)]
    public void RefusesAWrongPlane(double factor)
    {
        var body = Body.Classic("box", 3, new Random(0));
        bool Wrong(ReadOnlySpan<double> x, Span<double> normal, out double bound)
        {
            bool inside = body.Separate(x, normal, out bound);
            TensorPrimitives.Multiply(normal, factor, normal);
            return inside;
        }

        Assert.That(
            () => Solver.Solve(body.Over(ConvexSetCone.FromPlanes(Wrong, body.Interior))),
            Throws.ArgumentException.With.Message.Contains("separating plane"));
    }

    [Test]
    public void ProjectsOntoAConeAsItsExactFormDoes([Values] bool givesPlanes, [Values(1e-3, 1.0, 1e4)] double size)
    {
        static bool Separate(ReadOnlySpan<double> u, Span<double> normal, out double bound)
        {
            double norm = TensorPrimitives.Norm(u[1..]);
            TensorPrimitives.Divide(u[1..], Math.Max(norm, double.Epsilon), normal[1..]);
            normal[0] = -1;
            bound = 0;
            return norm <= u[0];
        }

        double[] axis = [1, 0, 0, 0], point = [size, 2 * size, -3 * size, 6 * size];
        MembershipCone cone = givesPlanes ? MembershipCone.FromPlanes(Separate, axis, axis)
            : new(u => TensorPrimitives.Norm(u[1..]) <= u[0], axis, axis);
        static SparseMatrix Diagonal(double value) =>
            SparseMatrix.FromTriplets(4, 4, Enumerable.Range(0, 4).Select(i => (i, i, value)));
        Solution solution = Solver.Solve(new Problem(point.Times(-1), Diagonal(-1), new double[4], [cone], Diagonal(1)));

        // The projection is 4(1, (2, -3, 6)/7), and the objective is minus half its square.
        Assert.That((solution.Status, solution.SamplingErrors), Is.EqualTo((Status.Optimal, (DerivativeErrors?)null)));
        Assert.That(solution.IsDualStatistical, Is.EqualTo(!givesPlanes));
        Assert.That(solution.Objective, Is.EqualTo(-16 * size * size).Within(2e-8 * Math.Max(1, 16 * size * size)));
        Assert.That(new SecondOrderCone(4).DualViolation(solution.Z), Is.LessThanOrEqualTo(1e-14 * size));
    }

    [Test]
    public void EndsAtItsBudgetWithAnAcceptedPointAndAProvedBound()
    {
        var body = Body.Classic("cross-polytope", 8, new Random(3));
        double gap = double.PositiveInfinity;
        foreach (long budget in (long[])[4_000, 5_500, 7_000])
        {
            long calls = 0;
            var set = new ConvexSetCone(x => ++calls > 0 && body.Gauge(x) <= 1, body.Interior);
            Solution solution = Solver.Solve(body.Over(set), new Settings { MaxMembershipCalls = budget });
            Assert.That(solution.Status, Is.EqualTo(Status.CallLimit));
            Assert.That(calls, Is.InRange(budget - 100, budget));
            Assert.That(solution.Objective - solution.DualObjective, Is.LessThan(gap / 5));
            AssertBrackets(body, solution, accuracy: 10);
            gap = solution.Objective - solution.DualObjective;
        }
    }

    [Test]
    public void HoldsEveryRouteToItsLimits([Values] bool isSampled)
    {
        Problem problem = Body.Classic("cross-polytope", 8, new Random(0)).ByTest();
        var settings = new Settings { SampledBarrier = isSampled };
        Solution limited = Solver.Solve(problem, settings with { MaxMembershipCalls = 4_000 });
        Assert.That(limited.Status, Is.EqualTo(Status.CallLimit));
        Assert.That(limited.MembershipCalls, Is.InRange(3_900, 6_000));
        Assert.That(Solver.Solve(problem, settings with { MaxMembershipCalls = 0 }).Status, Is.EqualTo(Status.CallLimit));
        Assert.That(Solver.Solve(problem, settings with { TimeLimit = TimeSpan.Zero }).Status, Is.EqualTo(Status.TimeLimit));
        Solution brief = Solver.Solve(problem, settings with { MaxIterations = 1 });
        Assert.That((brief.Status, brief.Iterations), Is.EqualTo((Status.IterationLimit, 1)));
    }

    [Test]
    public void StopsAtOnceWhenCancelled([Values(50, 1_000, 4_000)] int after)
    {
        var body = Body.Classic("ellipsoid", 8, new Random(0));
        using var source = new CancellationTokenSource();
        int calls = 0;
        bool Contains(ReadOnlySpan<double> x)
        {
            if (++calls == after)
            {
                source.Cancel();
            }

            return body.Gauge(x) <= 1;
        }

        Status Solve() =>
            Solver.Solve(body.Over(new ConvexSetCone(Contains, body.Interior, source.Token)), null, source.Token).Status;

        Assert.That(Solve, after < 2_000 ? Throws.InstanceOf<OperationCanceledException>() : Is.EqualTo(Status.Cancelled));
        Assert.That(calls, Is.LessThan(after + 64));
    }

    [Test]
    public void NoticesNoiseAndStopsEarly([ValueSource(typeof(Body), nameof(Body.Classics))] string kind, [Values] bool isSingle)
    {
        var body = Body.Classic(kind, 5, new Random(4));
        var random = new Random(0);
        bool Contains(ReadOnlySpan<double> x) => isSingle
            ? body.Gauge([.. x.ToArray().Select(entry => (double)(float)entry)]) <= 1
            : body.Gauge(x) <= 1 + random.Between(-1e-6, 1e-6);

        Problem problem = body.Over(new ConvexSetCone(Contains, body.Interior));
        Solution solution = Solver.Solve(problem);
        double noise = isSingle ? 6e-8 : 1e-6;
        Assert.That(solution.Status, Is.AnyOf(Status.NearOptimal, Status.NumericalTrouble));
        Assert.That(solution.MembershipCalls, Is.LessThan(30_000));
        Assert.That(solution.MembershipNoise, Is.InRange(noise / 10, 30 * noise));
        Assert.That(body.Error(solution), Is.LessThan(1000 * noise));
        Assert.That(solution.DualObjective, Is.LessThan(body.Optimum));

        // The noise says what the test allows.
        double allowed = 100 * solution.MembershipNoise;
        Solution looser = Solver.Solve(problem, new Settings { Tolerance = allowed });
        Assert.That(looser.Status, Is.EqualTo(Status.Optimal));
        Assert.That(body.Error(looser), Is.LessThan(2 * allowed));
    }

    [Test]
    public void MeasuresNoiseThatIsTooGreatForCuts([ValueSource(typeof(Body), nameof(Body.Classics))] string kind)
    {
        var random = new Random(1);
        var body = Body.Classic(kind, 5, random);
        var set = new ConvexSetCone(x => body.Gauge(x) <= 1 + random.Between(-0.01, 0.01), body.Interior);
        Solution solution = Solver.Solve(body.Over(set));
        Assert.That(solution.Status, Is.EqualTo(Status.NearOptimal));
        Assert.That(solution.MembershipNoise, Is.InRange(0.002, 0.03));
        Assert.That(solution.MembershipCalls, Is.LessThan(500_000));
        Assert.That(body.Error(solution), Is.LessThan(0.2));
    }

    [Test]
    public void NoiseDoesNotMatterDeepInsideACone([Values] bool isBounded)
    {
        var cone = new MembershipCone(u => float.Hypot((float)u[1], (float)u[2]) <= (float)u[0], [1, 0, 0], [1, 0, 0]);

        // Maximize x with (1 + x, 0.1x, 0.2x) in the cone, and perhaps x ≤ 3.
        var a = SparseMatrix.FromDense(new double[,] { { -1 }, { -0.1 }, { -0.2 }, { isBounded ? 1 : 0 } });
        Solution solution = Solver.Solve(new Problem([-1], a, [1, 0, 0, 3], [cone, new NonnegativeCone(1)]));
        Assert.That(solution.MembershipNoise, Is.GreaterThan(1e-8));
        Assert.That(solution.Status, Is.EqualTo(isBounded ? Status.Optimal : Status.DualInfeasible));
        Assert.That(solution.X[0], Is.EqualTo(isBounded ? 3 : 1).Within(1e-7));
    }

    [Test]
    public void LeavesToTheSampledBarrierWhatDifferencesCannotResolve()
    {
        // Every facet of this needle is so steep that rounding moves it by 1e-10.
        var body = Body.Trap("needle", 4, new Random(2));
        var log = new List<IterationInfo>();
        Solution solution = Solver.Solve(body.ByTest(), new Settings { Progress = log.Add });
        Assert.That((solution.Status, solution.SamplingErrors.HasValue), Is.EqualTo((Status.Optimal, true)));
        Assert.That(body.Error(solution), Is.LessThan(1e-7));
        Assert.That(log.Select(info => info.MembershipCalls), Is.Ordered);
        Assert.That(log.Select(info => info.Iteration), Is.Ordered);
    }

    [Test]
    public void RepeatsForOneSeed()
    {
        Problem problem = Body.Classic("ellipsoid", 4, new Random(0)).ByTest();
        double[] Solve(int seed, int threads = 1) =>
            [.. Solver.Solve(problem, new Settings { Seed = seed, Threads = threads }).X];

        Assert.That(Solve(seed: 7, threads: 2), Is.EqualTo(Solve(seed: 7)).And.Not.EqualTo(Solve(seed: 8)));
    }

    /// <summary>x is in the body, and the two objectives enclose the optimum closely.</summary>
    private static void AssertBrackets(Body body, Solution solution, double accuracy)
    {
        double scale = Math.Abs(body.Optimum);
        Assert.That(body.Gauge(solution.X), Is.LessThan(1 + 1e-8));
        Assert.That(solution.Objective, Is.InRange(body.Optimum - (1e-8 * scale), body.Optimum + (accuracy * scale)));
        Assert.That(solution.DualObjective, Is.InRange(body.Optimum - (accuracy * scale), body.Optimum + (1e-9 * scale)));
        Assert.That(solution.Z[0] + body.Least!([.. solution.Z[1..]]), Is.GreaterThanOrEqualTo(-1e-14 * scale));
    }
}
