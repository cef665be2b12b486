using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>One thread's share of a batch, solved one problem at a time.</summary>
internal class Worker(Problem template, Settings settings)
{
    /// <summary>
    /// For problems without and with rows that are off. Such a row makes a solver give up the dual form for good, which would
    /// change the last bits of its later answers.
    /// </summary>
    private readonly (ReusableSolver? Solver, bool HadOwnA, bool HadOwnP)[] solvers = new (ReusableSolver?, bool, bool)[2];

    private BatchItem? only;

    /// <summary>How many problems the scalar solver has been given.</summary>
    public long ScalarSolves { get; private set; }

    public virtual void Run(BatchQueue queue)
    {
        only ??= new BatchItem(template);
        while (queue.Take(only))
        {
            SolveAlone(only, queue.Cancellation);
            queue.Deliver(only);
        }
    }

    /// <summary>Always from a cold start, so that the answer does not depend on what this thread solved before.</summary>
    protected void SolveAlone(BatchItem item, CancellationToken cancellation)
    {
        ref var last = ref solvers[item.Problem.B.Contains(double.PositiveInfinity) ? 1 : 0];
        ReusableSolver solver = last.Solver ?? new ReusableSolver(template, settings);
        solver.UpdateQ(item.Problem.Q);
        solver.UpdateB(item.Problem.B);
        if (item.HasOwnA || last.HadOwnA)
        {
            solver.UpdateA(item.Problem.A.Values);
        }

        if (item.HasOwnP || last.HadOwnP)
        {
            solver.UpdateP(item.Problem.P.Values);
        }

        last = (solver, item.HasOwnA, item.HasOwnP);
        ScalarSolves++;
        item.Solution = solver.Solve(cancellation);
    }
}
