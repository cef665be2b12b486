using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class ReusableSolverTests
{
    [Test]
    public void AResolveAllocatesNothing([Range(0, ConePoints.Kinds)] int kind, [Values] bool quadratic)
    {
        Problem[] problems = Variations.Mixed(MaskOf(kind), 10, quadratic).Problems();
        var solver = new ReusableSolver(problems[0]);
        Solution guess = solver.Solve().Copy();

        // The runtime itself allocates when it first meets a type or a method, so another solver goes first.
        Allocated(new ReusableSolver(problems[0]));

        Assert.That(Allocated(solver), Is.Zero);

        long Allocated(ReusableSolver reused)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Problem problem in problems)
            {
                Update(reused, problem);
                reused.SolveWarm();
                reused.SolveFrom(guess.X, guess.S, guess.Z);
                reused.Solve();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Test]
    public void UpdatedSolvesGiveThePlantedAnswers(
        [Range(0, ConePoints.Kinds)] int kind, [Values] bool warm, [Values(1, 1e4)] double spread)
    {
        Planted[] planted = Variations.Mixed(MaskOf(kind) | 0b10, 15, quadratic: kind % 2 == 0, spread);
        var solver = new ReusableSolver(planted[^1].Problem);
        for (int k = 0; k < planted.Length; k++)
        {
            Update(solver, planted[k].Problem);

            planted[k].Check(warm ? solver.SolveWarm() : solver.Solve(), $"problem {k}");
        }
    }

    [Test]
    public void ABoundGoesToInfinityAndBack([Range(0, ConePoints.Kinds)] int kind, [Values] bool warm)
    {
        // A ball keeps the problem bounded whichever rows are off.
        Problem problem = InBall(Variations.Mixed(MaskOf(kind) | 0b10, 1, quadratic: kind % 2 == 1)[0].Problem, 20);
        bool[] isInequality = [.. problem.Cones.SelectMany(cone => Enumerable.Repeat(cone is NonnegativeCone, cone.Dimension))];
        var solver = new ReusableSolver(problem);
        var random = new Random(kind);
        foreach (double share in new[] { 0, 0.5, 0, 1, 0.5, 0 })
        {
            double[] b = [.. problem.B.ToArray()
                .Select((value, i) => isInequality[i] && random.NextDouble() < share ? double.PositiveInfinity : value)];
            var fresh = new Problem(problem.Q, problem.A, b, problem.Cones, problem.P);
            solver.UpdateB(b);

            new Planted(fresh, Status.Optimal, Solver.Solve(fresh).Objective)
                .Check(warm ? solver.SolveWarm() : solver.Solve(), $"share {share}");
        }
    }

    [Test]
    public void ARowOfAMatrixProblemGoesOffAndOnForFree([Values(0, 1)] int row, [Values] bool warm)
    {
        double[][] sides = [.. Enumerable.Range(0, 4).Select(_ => Spectraplex().B.ToArray())];
        sides[0][1 + row] = sides[2][1 + row] = double.PositiveInfinity;

        // With the first row off, X₀₀ = 1. With the second off, X₁₁ = 1 and t = -1.
        double on = 1.5, off = row == 0 ? 1 : 0.5;
        Allocated();

        Assert.That(Allocated(), Is.Zero);

        long Allocated()
        {
            var solver = new ReusableSolver(Spectraplex());
            solver.Solve();
            long allocated = 0;
            foreach (double[] b in sides)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                solver.UpdateB(b);
                Solution solution = warm ? solver.SolveWarm() : solver.Solve();
                allocated += GC.GetAllocatedBytesForCurrentThread() - before;
                new Planted(solver.Problem, Status.Optimal, double.IsFinite(b[1 + row]) ? on : off).Check(solution, $"row {row}");
            }

            return allocated;
        }
    }

    [Test]
    public void TheDualFormReturnsWhenTheValuesAllowIt()
    {
        Problem problem = Spectraplex();
        var solver = new ReusableSolver(problem);
        string before = solver.Solve().Bits();
        double[] a = [.. problem.A.Values];
        a[problem.A.ColumnStarts[1]] = 0;

        solver.UpdateA(a);
        new Planted(solver.Problem, Status.Optimal, 1.5).Check(solver.SolveWarm(), "an entry of X is free of the cone");
        solver.UpdateA(problem.A.Values);

        Assert.That(solver.Solve().Bits(), Is.EqualTo(before));
    }

    [Test]
    public void SeparateSolversRunConcurrently()
    {
        Problem[] problems = Variations.Mixed(MaskOf(ConePoints.Kinds), 6, quadratic: true).Problems();
        string[] expected = Run();

        Task<string[]>[] tasks =
            [.. Enumerable.Range(0, 4).Select(_ => Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning))];

        Assert.That(tasks.Select(task => task.Result), Is.All.EqualTo(expected));

        string[] Run()
        {
            var solver = new ReusableSolver(problems[0]);
            return Array.ConvertAll(problems, problem => Update(solver, problem).SolveWarm().Bits());
        }
    }

    [Test]
    public void ARefusedUpdateChangesNothing()
    {
        Problem problem = Variations.Mixed(0b111, 1, quadratic: true)[0].Problem;
        var solver = new ReusableSolver(problem);
        string before = solver.Solve().Bits();

        Assert.That(() => solver.UpdateQ([.. problem.Q, 1]), Throws.ArgumentException.With.Message.Contains("entries"));
        Assert.That(() => solver.UpdateB([.. problem.B[1..], double.NaN]), Throws.ArgumentException.With.Message.Contains("NaN"));
        Assert.That(
            () => solver.UpdateA([.. problem.A.Values[1..], double.NaN]), Throws.ArgumentException.With.Message.Contains("NaN"));
        Assert.That(
            () => solver.UpdateP(problem.P.Values.ToArray().Times(-1)), Throws.ArgumentException.With.Message.Contains("convex"));
        Assert.That(solver.Solve().Bits(), Is.EqualTo(before));
    }

    [Test]
    public void ASettingThatCannotChangeSaysSo()
    {
        var solver = new ReusableSolver(Variations.Mixed(0b1110, 1, quadratic: false)[0].Problem);

        solver.Settings = solver.Settings with { MaxIterations = 1 };

        Assert.That(solver.Solve().Status, Is.EqualTo(Status.IterationLimit));
        Assert.That(() => solver.Settings = solver.Settings with { Threads = 2 },
            Throws.ArgumentException.With.Message.Contains("after set-up"));
    }

    /// <summary>One kind of cone, or for the number after the last kind, all of them.</summary>
    private static int MaskOf(int kind) => kind < ConePoints.Kinds ? 1 << kind : (1 << kind) - 1;

    private static ReusableSolver Update(ReusableSolver solver, Problem problem)
    {
        solver.UpdateQ(problem.Q);
        solver.UpdateB(problem.B);
        solver.UpdateA(problem.A.Values);
        solver.UpdateP(problem.P.Values);
        return solver;
    }

    /// <summary>Minimize Σ(i + 1)Xᵢᵢ + 1.5t over X ⪰ 0 with trace 1, and X₀₀ ≤ 0.5, t ≥ 0 and t ≥ X₀₀ - 1.</summary>
    private static Problem Spectraplex()
    {
        var cone = new SemidefiniteCone(6);
        int t = cone.Dimension;
        int[] diagonal = [.. Enumerable.Range(0, 6).Select(i => (6 * i) - (i * (i - 1) / 2))];
        (int, int, double)[] entries =
        [
            .. diagonal.Select(j => (0, j, 1.0)), (1, 0, 1), (2, t, -1), (3, 0, 1), (3, t, -1),
            .. Enumerable.Range(0, t).Select(j => (4 + j, j, -1.0)),
        ];
        return new Problem(
            [.. Enumerable.Range(0, t).Select(j => Array.IndexOf(diagonal, j) + 1.0), 1.5],
            SparseMatrix.FromTriplets(4 + t, t + 1, entries), [1, 0.5, 0, 1, .. new double[t]],
            [new ZeroCone(1), new NonnegativeCone(3), cone]);
    }

    private static Problem InBall(Problem problem, double radius)
    {
        (int n, int m) = (problem.Variables, problem.Rows);
        var entries = from j in Enumerable.Range(0, n)
                      from i in Enumerable.Range(0, m).Append(m + 1 + j)
                      select (i, j, i < m ? problem.A[i, j] : -1);
        return new Problem(
            problem.Q, SparseMatrix.FromTriplets(m + 1 + n, n, entries), [.. problem.B, radius, .. new double[n]],
            [.. problem.Cones, new SecondOrderCone(n + 1)], problem.P);
    }
}
