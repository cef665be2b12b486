using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>One thread's share of a batch, solved one problem at a time.</summary>
internal class Worker(Problem template, Settings settings)
{
    private ReusableSolver? solver;
    private BatchItem? only;
    private bool hadOwnA, hadOwnP;

    /// <summary>How many problems the scalar solver has been given.</summary>
    public long ScalarSolves { get; private set; }

    public virtual void Run(Feed feed)
    {
        only ??= new BatchItem(template);
        while (feed.Take(only))
        {
            SolveAlone(only, feed.Cancellation);
            feed.Deliver(only);
        }
    }

    /// <summary>Always from a cold start, so that the answer does not depend on what this thread solved before.</summary>
    protected void SolveAlone(BatchItem item, CancellationToken cancellation)
    {
        solver ??= new ReusableSolver(template, settings);
        solver.UpdateQ(item.Problem.Q);
        solver.UpdateB(item.Problem.B);
        if (item.HasOwnA || hadOwnA)
        {
            solver.UpdateA(item.Problem.A.Values);
        }

        if (item.HasOwnP || hadOwnP)
        {
            solver.UpdateP(item.Problem.P.Values);
        }

        (hadOwnA, hadOwnP) = (item.HasOwnA, item.HasOwnP);
        ScalarSolves++;
        item.Solution = solver.Solve(cancellation);
    }
}
