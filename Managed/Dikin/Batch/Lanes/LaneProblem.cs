using System.Diagnostics;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>The scalar side of one lane: its problem, the way to the scaled form, and the way back to an answer.</summary>
internal sealed class LaneProblem
{
    private readonly Lowering? lowering;
    private long started;
    private bool hadOwnA = true;

    public LaneProblem(Problem template, double tolerance)
    {
        Item = new BatchItem(template);
        lowering = Lowering.TryCreate(Item.Problem);
        var restoration = new Restoration(Item.Problem, lowering is null ? [] : [lowering], Item.OwnSolution);
        Scaling = restoration.Scaling;
        Termination = new Termination(restoration) { Tolerance = tolerance };
        Point = new Iterate(Scaling.Scaled.Variables, Scaling.Scaled.Rows);
    }

    public BatchItem Item { get; }

    public Equilibration Scaling { get; }

    public Termination Termination { get; }

    public Iterate Point { get; }

    /// <summary>-1 until the starting point is found.</summary>
    public int Iterations { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Scales the item's numbers.</summary>
    public Problem Load()
    {
        started = Stopwatch.GetTimestamp();
        Iterations = -1;
        lowering?.Load();
        Scaling.Load(matrixChanged: Item.HasOwnA || hadOwnA);
        hadOwnA = Item.HasOwnA;
        return Scaling.Scaled;
    }
}
