using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>
/// One thread's share of a batch, with a problem in each lane. A lane that finishes takes the next problem at once.
/// </summary>
internal sealed class LaneWorker<T> : Worker
    where T : unmanaged, ISimd<T>
{
    /// <summary>A lane that has taken this long, or makes steps this short, needs the scalar solver's safeguards.</summary>
    private const int MostIterations = 50;

    private const double ShortestStep = 1e-4;

    /// <summary>Steps that may fail to improve a certificate, while κ/τ shows whether it is a true one.</summary>
    private const int IdleWithCertificate = 3;

    private readonly Settings settings;
    private readonly LaneEmbedding<T> embedding;
    private readonly LaneStepper<T> stepper;
    private readonly LaneAssessment<T> assessment;
    private readonly LaneProblem[] problems;

    public LaneWorker(Problem template, Settings settings, LanePattern pattern)
        : base(template, settings)
    {
        this.settings = settings;
        embedding = new LaneEmbedding<T>(pattern);
        stepper = new LaneStepper<T>(pattern, embedding);
        assessment = new LaneAssessment<T>(pattern, embedding);
        problems = [.. Enumerable.Range(0, T.Count).Select(_ => new LaneProblem(template, settings.Tolerance))];
    }

    public override void Run(BatchQueue queue)
    {
        bool hasMore = true;
        for (uint busy = 0; !queue.IsAbandoned;)
        {
            uint fresh = 0;
            for (int lane = 0; lane < problems.Length; lane++)
            {
                uint bit = 1u << lane;
                if ((busy & bit) != 0 && TryFinish(lane, queue))
                {
                    busy &= ~bit;
                    queue.Deliver(problems[lane].Item);
                }

                if ((busy & bit) == 0 && hasMore && (hasMore = queue.Take(problems[lane].Item)))
                {
                    embedding.Load(lane, problems[lane].Load());
                    fresh |= bit;
                }
            }

            if ((busy |= fresh) == 0)
            {
                return;
            }

            stepper.Step(fresh);
            embedding.Update();
            assessment.Update();
        }
    }

    /// <summary>Writes the lane's solution if it has an answer or must stop. False if it is to go on.</summary>
    private bool TryFinish(int lane, BatchQueue queue)
    {
        LaneProblem held = problems[lane];
        held.Iterations++;
        Assessment state = assessment.Of(lane, held.Scaling);
        Status? limit = queue.Cancellation.IsCancellationRequested ? Status.Cancelled
            : settings.TimeLimit is { } most && held.Elapsed >= most ? Status.TimeLimit
            : null;
        if (limit is not null || held.Termination.ProposesAny(state))
        {
            embedding.Read(lane, held.Point);
            held.Certificate = null;
            bool granted = held.Termination.TryGrant(state, held.Point);
            if (!granted && limit is not null)
            {
                held.Termination.Settle(limit.Value, state, held.Point);
            }

            if (granted || limit is not null)
            {
                return Complete(held);
            }
        }

        if (state.BestCertificate <= (held.Certificate?.State.BestCertificate ?? Termination.LoosestCertificate))
        {
            embedding.Read(lane, held.Point);
            held.Certificate = (state, held.Iterations);
        }

        bool isMoving = Lanes<T>.At(ref stepper.Length, lane) >= ShortestStep && Lanes<T>.At(ref embedding.Products, lane) > 0;
        if (isMoving && held.Iterations < Math.Min(MostIterations, settings.MaxIterations)
            && !(held.Iterations > held.Certificate?.Iteration + IdleWithCertificate))
        {
            return false;
        }

        double ratio = Lanes<T>.At(ref embedding.Kappa, lane) / Lanes<T>.At(ref embedding.Tau, lane);
        if (held.Certificate is { State: var best } && !Termination.HasRetreated(ratio, held.Point.Kappa / held.Point.Tau)
            && held.Termination.TryCertify(best, held.Point))
        {
            return Complete(held);
        }

        SolveAlone(held.Item, queue.Cancellation);
        held.Item.Solution.Elapsed = held.Elapsed;
        return true;
    }

    private static bool Complete(LaneProblem held)
    {
        Solution solution = held.Item.Solution;
        solution.Iterations = held.Iterations;
        solution.Elapsed = held.Elapsed;
        solution.Backend = Backend.Managed;
        return true;
    }
}
