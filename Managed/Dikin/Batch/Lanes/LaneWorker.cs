using Dikin.Dense;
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
        assessment = new LaneAssessment<T>(pattern, embedding, settings.Tolerance);
        problems = [.. Enumerable.Range(0, T.Count).Select(_ => new LaneProblem(template))];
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
                if ((busy & bit) != 0 && Finish(lane, queue))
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
    private bool Finish(int lane, BatchQueue queue)
    {
        LaneProblem held = problems[lane];
        held.Iterations++;
        if (assessment.Claim(lane, held.Scaling.CostScale, held.Scaling.Constant) is { } claim
            && Judge(lane, claim) <= settings.Tolerance)
        {
            return true;
        }

        Status? limit = queue.Cancellation.IsCancellationRequested ? Status.Cancelled
            : settings.TimeLimit is { } most && held.Elapsed >= most ? Status.TimeLimit
            : null;
        if (limit is not null)
        {
            Judge(lane, limit.Value);
            return true;
        }

        bool isMoving = Lanes<T>.At(ref stepper.Length, lane) >= ShortestStep && Lanes<T>.At(ref embedding.Products, lane) > 0;
        if (isMoving && held.Iterations < Math.Min(MostIterations, settings.MaxIterations))
        {
            return false;
        }

        SolveAlone(held.Item, queue.Cancellation);
        held.Item.Solution.Elapsed = held.Elapsed;
        return true;
    }

    private double Judge(int lane, Status claim)
    {
        LaneProblem held = problems[lane];
        embedding.Read(lane, held.Point);
        double error = held.Referee.Judge(claim, held.Point);
        Solution solution = held.Item.Solution;
        (solution.Iterations, solution.Elapsed, solution.Backend) = (held.Iterations, held.Elapsed, Backend.Managed);
        return error;
    }
}
