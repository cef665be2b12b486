using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>One thread's share of a batch, solved one problem at a time.</summary>
internal class Worker(Problem template, Settings settings)
{
    /// <summary>A step of all lanes together takes about as long as this many steps of the scalar solver.</summary>
    private const double LaneStep = 1.5;

    /// <summary>The scalar solves' worth of work that warm starts may lose to the lanes, which covers their set-up.</summary>
    private const double MostLead = 16;

    /// <summary>The share of the lanes' work that may go to trying warm starts again in a later batch.</summary>
    private const double RetryShare = 1.0 / 16;

    private BatchItem? only;
    private ItemSolver? cold, warm;
    private double lead = MostLead;

    /// <summary>How many problems the scalar solver has been given from a cold start.</summary>
    public long ScalarSolves { get; private set; }

    public long WarmSolves { get; private set; }

    public virtual void Run(BatchQueue queue)
    {
        only ??= new BatchItem(template);
        while (queue.Take(only))
        {
            SolveAlone(only, queue.Cancellation);
            queue.Deliver(only);
        }
    }

    /// <summary>Starts each problem from the last answer while that beats the lanes, and leaves the rest to them.</summary>
    public void RunWarm(BatchQueue queue, int lanes)
    {
        only ??= new BatchItem(template);
        warm ??= new ItemSolver(new ReusableSolver(template, settings));
        while (lanes == 1 || (warm.Solver.HasActiveSet && lead > 0))
        {
            if (!queue.Take(only))
            {
                return;
            }

            only.Solution = warm.Load(only).SolveWarm(queue.Cancellation);
            WarmSolves++;
            lead = Math.Min(MostLead, lead + (LaneStep / lanes) - warm.Solver.RelativeWork);
            queue.Deliver(only);
        }

        long before = queue.Taken;
        Run(queue);
        lead = Math.Min(MostLead, lead + (RetryShare * (queue.Taken - before) * LaneStep / lanes));
    }

    /// <summary>Always from a cold start, so that the answer does not depend on what this thread solved before.</summary>
    protected void SolveAlone(BatchItem item, CancellationToken cancellation)
    {
        cold ??= new ItemSolver(new ReusableSolver(template, settings, startsWarm: false));
        ScalarSolves++;
        item.Solution = cold.Load(item).Solve(cancellation);
    }

    /// <summary>A solver that is given only the matrices that may differ from those it has.</summary>
    private sealed class ItemSolver(ReusableSolver solver)
    {
        private bool hadOwnA, hadOwnP;

        public ReusableSolver Solver => solver;

        public ReusableSolver Load(BatchItem item)
        {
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
            return solver;
        }
    }
}
