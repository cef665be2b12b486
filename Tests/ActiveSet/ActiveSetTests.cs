using System.Reflection;
using Dikin.ActiveSet;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.ActiveSet;

public class ActiveSetTests
{
    private static readonly (double Cost, double Size, double Spread)[] Units =
        [(1, 1, 1), (1e9, 1, 1), (1e-9, 1, 1), (1, 1e7, 1), (1, 1e-7, 1), (1, 1, 1e5), (1e9, 1e-7, 1e5), (1e-9, 1e7, 1e5)];

    [Test]
    public void ALongSequenceAgreesWithFreshSolves([Values(0, 0.5, 1.5)] double rank, [Range(0, 3)] int seed)
    {
        var wandering = new Wandering(seed, rank, Units[0]);
        var solver = new ReusableSolver(wandering.Next(Status.Optimal).Problem);
        var random = new Random(seed);
        int optima = 0, hot = 0;
        for (int step = 0; step < 200; step++)
        {
            int draw = random.Next(20);
            Status status = draw == 0 ? Status.PrimalInfeasible : draw == 1 ? Status.DualInfeasible : Status.Optimal;
            Planted planted = wandering.Next(status, movesMatrices: random.Next(10) == 0);

            Solution solution = Update(solver, planted.Problem).SolveWarm();

            planted.Check(solution, $"step {step}");
            planted.Check(Solver.Solve(planted.Problem), $"step {step}, afresh");
            planted.Check(Solver.Solve(planted.Problem, new Settings { Progress = _ => { } }), $"step {step}, with iterates");
            optima += status == Status.Optimal ? 1 : 0;
            hot += solver.WasSolvedByActiveSet ? 1 : 0;
        }

        Assert.That(hot, Is.GreaterThan(0.9 * optima));
    }

    [Test]
    public void UnitsDoNotMatter([Values(0, 0.5, 1.5)] double rank, [Range(0, 7)] int way)
    {
        const int Problems = 6, Steps = 30;
        int hot = 0;
        for (int seed = 0; seed < Problems; seed++)
        {
            var wandering = new Wandering(100 + (Problems * way) + seed, rank, Units[way]);
            var direct = new Direct(wandering.Next(Status.Optimal).Problem, width: 2 << (seed % 3));
            for (int step = 0; step < Steps; step++)
            {
                Planted planted = wandering.Next(Status.Optimal, movesMatrices: step % 10 == 9);
                if (direct.Solve(planted.Problem) is { } solution)
                {
                    hot++;
                    double accuracy = 1e-9 * Math.Max(wandering.ObjectiveUnit, Math.Abs(planted.Objective));
                    Assert.That(solution.Objective, Is.EqualTo(planted.Objective).Within(accuracy), $"seed {seed}, step {step}");
                    Assert.That(WorstRow(planted.Problem, solution), Is.LessThan(1e-10), $"seed {seed}, step {step}");
                }
            }
        }

        Assert.That(hot, Is.GreaterThan(0.9 * Problems * Steps));
    }

    [Test]
    public void NoPointIsOfferedWhereThereIsNoOptimum([Values(0, 0.5, 1.5)] double rank, [Range(0, 7)] int way)
    {
        for (int seed = 0; seed < 4; seed++)
        {
            var wandering = new Wandering(200 + (4 * way) + seed, rank, Units[way]);
            var direct = new Direct(wandering.Next(Status.Optimal).Problem);
            for (int step = 0; step < 5; step++)
            {
                direct.Solve(wandering.Next(Status.Optimal).Problem);
                Assert.That(direct.Solve(wandering.Next(Status.PrimalInfeasible, contradiction: 1e-9).Problem), Is.Null);
                Assert.That(direct.Solve(wandering.Next(Status.DualInfeasible).Problem), Is.Null);
            }
        }
    }

    [Test]
    public void OneUnitInABillionIsNotOverlooked([Values] bool asEquality)
    {
        // x₀ + x₁ is at least the demand, and each is at most half a billion.
        Problem Supply(double demand) => Small.Linear([1, 2], asEquality ? 1 : 0, [-1, -1, -demand], [1, 0, 5e8], [0, 1, 5e8]);
        var direct = new Direct(Supply(1e9));

        Assert.That(direct.Solve(Supply(1e9))!.X.ToArray(), Is.All.EqualTo(5e8).Within(1e-4));
        Assert.That(direct.Solve(Supply(1e9 + 1)), Is.Null);
        Assert.That(direct.Solve(Supply(1e9 - 1))!.X.ToArray(), Is.EqualTo(new[] { 5e8, 5e8 - 1 }).Within(1e-4));
    }

    [Test]
    public void TheQuickCheckGivesTheVerifiersFigures([Values(0, 0.5, 1.5)] double rank, [Range(0, 7)] int way)
    {
        var random = new Random(way);
        Problem problem = new Wandering(way, rank, Units[way]).Next(Status.Optimal).Problem;
        problem.Constant = way % 2 * random.Normal() * Units[way].Cost * Units[way].Size;
        bool[] isEquality = [.. problem.Cones.Select(cone => cone is ZeroCone)];

        // Far from the optimum, so that the figures are not mere rounding.
        double[] x = random.Normals(problem.Variables).Times(Units[way].Size);
        double[] z = [.. random.Normals(problem.Rows).Times(Units[way].Cost)
            .Select((value, i) => isEquality[i] ? value : double.IsInfinity(problem.B[i]) ? 0 : Math.Max(0, value))];
        Verification quick = QuickCheck.Of(problem, x, z, out double[] s), full = new Verifier(problem).CheckOptimum(x, s, z);

        const BindingFlags All = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;
        foreach (PropertyInfo figure in typeof(Verification).GetProperties(All))
        {
            Assert.That(figure.GetValue(quick), Is.EqualTo(figure.GetValue(full)).Within(1e-8).Percent, figure.Name);
        }
    }

    [Test]
    public void AWarmSolveAllocatesNothing([Values(0, 0.5, 1.5)] double rank)
    {
        var wandering = new Wandering(7, rank, Units[0]);
        Problem[] problems = [.. Enumerable.Range(0, 60).Select(
            k => wandering.Next(k % 13 == 12 ? Status.PrimalInfeasible : Status.Optimal, movesMatrices: k % 7 == 6).Problem)];

        // The runtime itself allocates when it first meets a type or a method, so another solver goes first.
        Allocated();

        Assert.That(Allocated(), Is.Zero);

        long Allocated()
        {
            var solver = new ReusableSolver(problems[0]);
            solver.Solve();
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Problem problem in problems)
            {
                Update(solver, problem).SolveWarm();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Test]
    public void AnyGuessLeadsToTheOptimum([Values(0, 0.5, 1.5)] double rank, [Values(0, 1e-3, 1, 1e9)] double size)
    {
        var wandering = new Wandering(11, rank, Units[0]);
        Planted planted = wandering.Next(Status.Optimal);
        var solver = new ReusableSolver(planted.Problem);
        var random = new Random(1);
        (int n, int m) = (planted.Problem.Variables, planted.Problem.Rows);
        for (int step = 0; step < 10; step++, planted = wandering.Next(Status.Optimal))
        {
            Solution solution = Update(solver, planted.Problem)
                .SolveFrom(random.Normals(n).Times(size), random.Normals(m).Times(size), random.Normals(m).Times(size));

            planted.Check(solution, $"step {step}");
        }
    }

    [Test]
    public void LimitsAndProgressKeepTheirMeaning()
    {
        var wandering = new Wandering(3, rank: 1.5, Units[0]);
        var solver = new ReusableSolver(wandering.Next(Status.Optimal).Problem);
        int reports = 0;

        Assert.That(Solve(new Settings()).Status, Is.EqualTo(Status.Optimal));
        Assert.That(solver.WasSolvedByActiveSet);
        Assert.That(Solve(new Settings { MaxIterations = 0 }).Status, Is.EqualTo(Status.IterationLimit));
        Assert.That(Solve(new Settings { TimeLimit = TimeSpan.Zero }).Status, Is.EqualTo(Status.TimeLimit));
        Assert.That(Solve(new Settings(), new CancellationToken(canceled: true)).Status, Is.EqualTo(Status.Cancelled));
        Assert.That(Solve(new Settings { Progress = _ => reports++ }).Iterations, Is.EqualTo(reports - 1));

        Solution Solve(Settings settings, CancellationToken cancellation = default)
        {
            solver.Settings = settings;
            return Update(solver, wandering.Next(Status.Optimal).Problem).SolveWarm(cancellation);
        }
    }

    [Test]
    public void APartOfTheProblemMayBeMissing()
    {
        var identity = SparseMatrix.FromDense(new double[,] { { 1, 0 }, { 0, 1 } });
        (Problem Problem, double Objective)[] cases =
        [
            (new Problem([1, -2], SparseMatrix.Zero(0, 2), [], [], identity), -2.5),
            (Small.Linear([1, 1], 2, [1, 0, 3], [1, 1, 5]), 5),
            (Small.Linear([0, 0], 0, [-1, -1, -1], [0, 0, 1]), 0),
            (new Problem([0, 0], identity, [1, 1], [new NonnegativeCone(2)], identity), 0),
            (new Problem([], SparseMatrix.Zero(1, 0), [1], [new NonnegativeCone(1)]), 0),
        ];
        foreach ((Problem problem, double objective) in cases)
        {
            var solver = new ReusableSolver(problem);

            new Planted(problem, Status.Optimal, objective).Check(solver.SolveWarm(), $"objective {objective}");
            Assert.That(solver.WasSolvedByActiveSet);
        }
    }

    private static ReusableSolver Update(ReusableSolver solver, Problem problem)
    {
        solver.UpdateQ(problem.Q);
        solver.UpdateB(problem.B);
        solver.UpdateA(problem.A.Values);
        solver.UpdateP(problem.P.Values);
        return solver;
    }

    /// <summary>The most by which x misses a row, as a share of that row's own terms.</summary>
    private static double WorstRow(Problem problem, Solution solution) => Enumerable.Range(0, problem.Rows).Max(i =>
    {
        double[] terms = [.. solution.X.ToArray().Select((x, j) => problem.A[i, j] * x), -problem.B[i]];
        double miss = problem.Cones[i] is ZeroCone ? Math.Abs(terms.Sum()) : terms.Sum();
        return miss > 0 ? miss / terms.Sum(Math.Abs) : 0;
    });

    /// <summary>The active-set method alone, with a judge who accepts whatever it offers.</summary>
    private sealed class Direct
    {
        private readonly ReusableSolver data;
        private readonly ActiveSetSolver solver;

        public Direct(Problem first, int? width = null)
        {
            data = new ReusableSolver(first);
            solver = ActiveSetSolver.TryCreate(data.Problem, width)!;
        }

        public Solution? Solve(Problem problem)
        {
            if (!problem.A.Values.SequenceEqual(data.Problem.A.Values) || !problem.P.Values.SequenceEqual(data.Problem.P.Values))
            {
                solver.RecordNewMatrix();
            }

            Update(data, problem);
            var solution = new Solution(problem.Variables, problem.Rows);
            return solver.TrySolve(null, int.MaxValue, new Budget(), (in _) => true, solution) ? solution : null;
        }
    }
}
