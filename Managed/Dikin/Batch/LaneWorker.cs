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
    private readonly Seat[] seats;

    public LaneWorker(Problem template, Settings settings, LanePattern pattern)
        : base(template, settings)
    {
        this.settings = settings;
        embedding = new LaneEmbedding<T>(pattern);
        stepper = new LaneStepper<T>(pattern, embedding);
        assessment = new LaneAssessment<T>(pattern, embedding, settings.Tolerance);
        seats = [.. Enumerable.Range(0, T.Count).Select(_ => new Seat(template))];
    }

    public override void Run(Feed feed)
    {
        bool hasMore = true;
        for (uint busy = 0; !feed.IsAbandoned;)
        {
            uint fresh = 0;
            for (int lane = 0; lane < seats.Length; lane++)
            {
                uint bit = 1u << lane;
                if ((busy & bit) != 0 && Finish(lane, feed))
                {
                    busy &= ~bit;
                    feed.Deliver(seats[lane].Item);
                }

                if ((busy & bit) == 0 && hasMore && (hasMore = feed.Take(seats[lane].Item)))
                {
                    embedding.Load(lane, seats[lane].Load());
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
    private bool Finish(int lane, Feed feed)
    {
        Seat seat = seats[lane];
        seat.Iterations++;
        if (assessment.Claim(lane, seat.Scaling.CostScale, seat.Scaling.Constant) is { } claim
            && Judge(lane, claim) <= settings.Tolerance)
        {
            return true;
        }

        Status? limit = feed.Cancellation.IsCancellationRequested ? Status.Cancelled
            : settings.TimeLimit is { } most && seat.Elapsed >= most ? Status.TimeLimit
            : null;
        if (limit is not null)
        {
            Judge(lane, limit.Value);
            return true;
        }

        bool isMoving = Lanes<T>.At(ref stepper.Length, lane) >= ShortestStep && Lanes<T>.At(ref embedding.Products, lane) > 0;
        if (isMoving && seat.Iterations < Math.Min(MostIterations, settings.MaxIterations))
        {
            return false;
        }

        SolveAlone(seat.Item, feed.Cancellation);
        seat.Item.Solution.Elapsed = seat.Elapsed;
        return true;
    }

    private double Judge(int lane, Status claim)
    {
        Seat seat = seats[lane];
        embedding.Read(lane, seat.Point);
        double error = seat.Referee.Judge(claim, seat.Point);
        Solution solution = seat.Item.Solution;
        (solution.Iterations, solution.Elapsed, solution.Backend) = (seat.Iterations, seat.Elapsed, Backend.Managed);
        return error;
    }
}
