using Dikin.Batch;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Batch;

public class BatchAnswerTests
{
    /// <summary>The mask of the kinds of cone that run in lanes.</summary>
    private const int LaneCones = 0b11111;

    [Test]
    public void LanesGiveThePlantedAnswers([Values(2, 4, 8)] int lanes, [Values] bool quadratic, [Values(1, 1e4)] double spread)
    {
        const int Count = 11;
        long retried = 0;
        for (int mask = 1; mask <= LaneCones; mask++)
        {
            Planted[] planted = Variations.Mixed(mask, Count, quadratic, spread, seed: lanes);
            var solver = new BatchSolver(planted[0].Problem, null, lanes);

            Solution[] solutions = solver.Solve(planted.Problems());

            Assert.That(solver.Lanes, Is.EqualTo(lanes));
            retried += solver.ScalarSolves;
            for (int k = 0; k < Count; k++)
            {
                planted[k].Check(solutions[k], $"mix {mask}, problem {k}");
            }
        }

        Assert.That(retried, Is.LessThan(0.1 * LaneCones * Count), "The lanes themselves must find most answers.");
    }

    [Test]
    public void SparsePatternsGiveThePlantedAnswers([Values(2, 4, 8)] int lanes)
    {
        long retried = 0;
        for (int seed = 0; seed < 100; seed++)
        {
            var random = new Random(seed);
            var planted = Planted.Create(
                Status.Optimal, Planted.Mix(random.Next(1, LaneCones + 1), random), random, quadratic: seed % 2 == 0);
            var solver = new BatchSolver(planted.Problem, null, lanes);

            planted.Check(solver.Solve([planted.Problem])[0], $"seed {seed}");
            retried += solver.ScalarSolves;
        }

        Assert.That(retried, Is.LessThan(10));
    }

    [Test]
    public void OtherConesRunOneToAThread([Range(5, ConePoints.Kinds - 1)] int kind)
    {
        Planted[] planted = Variations.Mixed((1 << kind) | 0b110, 10, quadratic: kind % 2 == 0);
        var solver = new BatchSolver(planted[0].Problem, new Settings { Threads = 2 });

        Solution[] solutions = solver.Solve(planted.Problems());

        Assert.That(solver.Lanes, Is.EqualTo(1));
        for (int k = 0; k < planted.Length; k++)
        {
            planted[k].Check(solutions[k], $"problem {k}");
        }
    }

    [Test]
    public void AnAnswerDependsOnNeitherNeighboursNorThreads([Values(2, 4, 8)] int lanes, [Values(0b10111, 0b1100010)] int mask)
    {
        Problem[] problems = Variations.Mixed(mask, 20, quadratic: true).Problems();
        string[] alone = [.. problems.Select(problem => new BatchSolver(problems[0], null, lanes).Solve([problem])[0].Bits())];

        foreach (int threads in new[] { 1, 2, 5 })
        {
            var solver = new BatchSolver(problems[0], new Settings { Threads = threads }, lanes);

            Assert.That(solver.Solve(problems).Select(Variations.Bits), Is.EqualTo(alone));
            Assert.That(solver.Solve([.. Enumerable.Reverse(problems)]).Select(Variations.Bits).Reverse(), Is.EqualTo(alone));
        }
    }

    [Test]
    public void UnsoundNumbersAreNamedAndDisturbNoNeighbour([Values(0b111, 0b1000011)] int mask)
    {
        Problem template = Variations.Mixed(mask, 1, quadratic: true)[0].Problem;
        var solver = new BatchSolver(template);
        string expected = solver.Solve([template])[0].Bits();
        (Action<BatchItem> Spoil, string? Fault)[] cases =
        [
            (item => item.Q[1] = double.NaN, "q[1] is NaN"),
            (item => item.B[0] = double.NegativeInfinity, "b[0] is"),
            (item => item.A[2] = double.NaN, "A[2] is NaN"),
            (item => item.P[0] = -1, "not convex"),
            (item => item.P[1] += 1, "symmetric"),
            (item => item.A.Fill(1e308), null),
            (item => item.B.Fill(1e308), null),
        ];
        var results = new (Solution Solution, string? Fault)[4 * cases.Length];

        solver.Solve(
            results.Length,
            item => (item.Index % 4 == 1 ? cases[item.Index / 4].Spoil : null)?.Invoke(item),
            item => results[item.Index] = (item.Solution.Copy(), item.Fault));

        for (int k = 0; k < results.Length; k++)
        {
            if (k % 4 != 1)
            {
                Assert.That(results[k].Solution.Bits(), Is.EqualTo(expected), $"problem {k}");
                Assert.That(results[k].Fault, Is.Null);
            }
            else if (cases[k / 4].Fault is { } fault)
            {
                Assert.That(results[k].Solution.Status, Is.EqualTo(Status.InvalidData));
                Assert.That(results[k].Fault, Does.Contain(fault));
            }
        }
    }

    [Test]
    public void BoundsComeAndGo([Values(2, 4, 8)] int lanes)
    {
        // The nearest point to (2, 3, 4) under x ≤ b, where bit j of the index switches bound j off.
        var identity = SparseMatrix.FromTriplets(3, 3, [(0, 0, 1), (1, 1, 1), (2, 2, 1)]);
        var solver =
            new BatchSolver(new Problem([-2, -3, -4], identity, [1, 1, 1], [new NonnegativeCone(3)], identity), null, lanes);
        int seen = 0;

        solver.Solve(40, item => Each(item, 1, _ => double.PositiveInfinity).CopyTo(item.B), item =>
        {
            seen++;
            Assert.That(item.Solution.Status, Is.EqualTo(Status.Optimal));
            Assert.That(item.Solution.X.ToArray(), Is.EqualTo(Each(item, 1, j => j + 2)).Within(1e-6));
        });

        Assert.That((seen, solver.ScalarSolves), Is.EqualTo((40, 0L)));

        static double[] Each(BatchItem item, double on, Func<int, double> off) =>
            [.. Enumerable.Range(0, 3).Select(j => ((item.Index >> j) & 1) == 1 ? off(j) : on)];
    }

    [Test]
    public void ARowThatIsOffLeavesNoTraceOnLaterAnswers()
    {
        // A matrix variable with trace 1 and a bound on one entry, which is solved in dual form while the bound is finite.
        var a = SparseMatrix.FromDense(new double[,] { { 1, 0, 1 }, { 1, 0.5, 0 }, { -1, 0, 0 }, { 0, -1, 0 }, { 0, 0, -1 } });
        Cone[] cones = [new ZeroCone(1), new NonnegativeCone(1), new SemidefiniteCone(2)];
        Problem on = new([1, -1, 2], a, [1, 0.5, 0, 0, 0], cones);
        Problem off = new(on.Q, a, [1, double.PositiveInfinity, 0, 0, 0], cones);

        Solution[] solutions = new BatchSolver(on).Solve([on, off, on]);

        Assert.That(solutions[1].Objective, Is.EqualTo(1.5 - Math.Sqrt(0.75)).Within(1e-7));
        Assert.That(solutions[2].Bits(), Is.EqualTo(solutions[0].Bits()));
    }

    [Test]
    public void AProblemWithoutRowsIsSolved()
    {
        var problem =
            new Problem([-2, 4], SparseMatrix.Zero(0, 2), [], [], SparseMatrix.FromDense(new double[,] { { 1, 0 }, { 0, 2 } }));

        Assert.That(new BatchSolver(problem).Solve([problem])[0].X.ToArray(), Is.EqualTo(new[] { 2.0, -2 }).Within(1e-7));
    }

    [Test]
    public void LimitsApplyToEachProblem()
    {
        Problem[] problems = Variations.Mixed(0b1110, 6, quadratic: false).Problems();

        Solution[] few = new BatchSolver(problems[0], new Settings { MaxIterations = 1 }).Solve(problems);
        Solution[] hurried = new BatchSolver(problems[0], new Settings { TimeLimit = TimeSpan.Zero }).Solve(problems);

        Assert.That(few.Select(solution => (solution.Status, solution.Iterations)), Is.All.EqualTo((Status.IterationLimit, 1)));
        Assert.That(hurried.Select(solution => solution.Status), Is.All.EqualTo(Status.TimeLimit));
    }
}
