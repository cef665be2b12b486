using System.Diagnostics;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>The scalar side of one lane: its problem, the way to the scaled form, and the way back to an answer.</summary>
internal sealed class LaneProblem
{
    private readonly StructuralReduction[] reductions;
    private long started;
    private bool hadOwnA = true;

    public LaneProblem(Problem template, double tolerance)
    {
        Item = new BatchItem(template);
        reductions = Reductions.Structural(Item.Problem, mayDualize: false);
        var restoration = new Restoration(Item.Problem, reductions, Item.OwnSolution);
        Scaling = restoration.Scaling;
        Termination = new Termination(restoration) { Tolerance = tolerance };
        Termination.Reserve();
        Point = new Iterate(Scaling.Scaled.Variables, Scaling.Scaled.Rows);
    }

    public BatchItem Item { get; }

    public Equilibration Scaling { get; }

    public Termination Termination { get; }

    public Iterate Point { get; }

    /// <summary>-1 until the starting point is found.</summary>
    public int Iterations { get; set; }

    /// <summary>The best certificate so far that is within its tolerance, which <see cref="Point"/> then holds.</summary>
    public (Assessment State, int Iteration)? Certificate { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Scales the item's numbers.</summary>
    public Problem Load()
    {
        started = Stopwatch.GetTimestamp();
        Iterations = -1;
        Certificate = null;
        Array.ForEach(reductions, static reduction => reduction.Load());
        Scaling.Load(matrixChanged: Item.HasOwnA || hadOwnA);
        hadOwnA = Item.HasOwnA;
        return Scaling.Scaled;
    }
}
