using Dikin.Batch;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Batch;

public class BatchFeedTests
{
    /// <summary>Minimizes -x subject to x ≤ b, so the objective is -b.</summary>
    private static readonly Problem Template =
        new([-1], SparseMatrix.FromDense(new double[,] { { 1 } }), [1], [new NonnegativeCone(1)]);

    [Test]
    public void AStreamIsReadInOrderAndOnlyAFewProblemsAhead([Values(1, 3)] int threads)
    {
        const int Count = 3000;
        var solver = new BatchSolver(Template, new Settings { Threads = threads });
        var objectives = new double[Count];
        int read = 0, written = 0, mostAhead = 0;

        long taken = solver.SolveStream(
            item =>
            {
                Assert.That(item.Index, Is.EqualTo(read));
                item.B[0] = read;
                mostAhead = Math.Max(mostAhead, read - written);
                return read++ < Count;
            },
            item => (objectives[item.Index], written) = (item.Solution.Objective, written + 1));

        Assert.That((taken, read, written), Is.EqualTo((Count, Count + 1, Count)));
        Assert.That(mostAhead, Is.LessThan(threads * solver.Lanes));
        Assert.That(objectives, Is.EqualTo(Enumerable.Range(0, Count).Select(k => -(double)k)).Within(1e-4));
    }

    [Test]
    public void MemoryDoesNotGrowWithTheBatch()
    {
        var solver = new BatchSolver(Template);

        // The runtime allocates as it compiles, which is over by the last of these runs.
        Assert.That(Enumerable.Repeat(5000, 3).Min(Allocated), Is.LessThanOrEqualTo(Allocated(100)));

        long Allocated(int count)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            solver.Solve(count, static item => item.A[0] = 1 + item.Index, static _ => { });
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }
    }

    [Test]
    public void CancellationEndsAnEndlessStreamAndAnswersWhatWasRead([Values(1, 2)] int threads)
    {
        using var source = new CancellationTokenSource();
        var statuses = new List<Status>();

        long taken = new BatchSolver(Template, new Settings { Threads = threads }).SolveStream(
            item =>
            {
                if (item.Index == 100)
                {
                    source.Cancel();
                }

                return true;
            },
            item => statuses.Add(item.Solution.Status),
            source.Token);

        Assert.That(taken, Is.EqualTo(statuses.Count).And.InRange(101, 100 + threads));
        Assert.That(statuses.Distinct(), Is.EquivalentTo(new[] { Status.Optimal, Status.Cancelled }));
    }

    [Test]
    public void ProblemsThatNeverStartedAreCancelled()
    {
        Solution[] solutions = new BatchSolver(Template).Solve([Template, Template], new CancellationToken(canceled: true));

        Assert.That(
            solutions.Select(solution => (solution.Status, solution.X[0])), Is.All.EqualTo((Status.Cancelled, double.NaN)));
    }

    [Test]
    public void ACallbacksExceptionIsThrownAndTheSolverStaysUsable([Values(1, 2)] int threads)
    {
        var solver = new BatchSolver(Template, new Settings { Threads = threads });

        Assert.That(
            () => solver.Solve(long.MaxValue, item => item.A[0] = item.Index == 50 ? throw new IOException() : 2, _ => { }),
            Throws.TypeOf<IOException>());
        Assert.That(solver.Solve([.. Enumerable.Repeat(Template, 20)]).Select(solution => solution.Objective),
            Is.All.EqualTo(-1).Within(1e-7));
    }

    [Test]
    public void OneBatchRunsAtATime()
    {
        var solver = new BatchSolver(Template);

        Assert.That(() => solver.Solve(1, _ => solver.Solve([Template]), _ => { }), Throws.InvalidOperationException);
    }

    [Test]
    public void AProblemOfAnotherShapeIsRefused()
    {
        var solver = new BatchSolver(Template);

        Assert.That(
            () => solver.Solve([Template, new Problem([-1], SparseMatrix.Zero(1, 1), [1], Template.Cones)]),
            Throws.ArgumentException.With.Message.Contains("Problem 1 differs from the template in the pattern of A"));
        Assert.That(
            () => solver.Solve([new Problem([-1], Template.A, [1], [new ZeroCone(1)])]),
            Throws.ArgumentException.With.Message.Contains("its cones"));
    }
}
