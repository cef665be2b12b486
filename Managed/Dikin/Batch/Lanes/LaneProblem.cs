using System.Diagnostics;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>
/// The scalar side of one lane: its problem, the way to the scaled form, and the referee who judges answers on the way back.
/// </summary>
internal sealed class LaneProblem
{
    private readonly Lowering? lowering;
    private long started;
    private bool hadOwnA = true;

    public LaneProblem(Problem template)
    {
        Item = new BatchItem(template);
        lowering = Lowering.TryCreate(Item.Problem);
        Problem lowered = lowering?.Reduced ?? Item.Problem;
        Scaling = new Equilibration(lowered);
        Referee = new Referee(Item.Problem, lowering is null ? [] : [lowering], Scaling, Item.OwnSolution);
        Point = new Iterate(lowered.Variables, lowered.Rows);
    }

    public BatchItem Item { get; }

    public Equilibration Scaling { get; }

    public Referee Referee { get; }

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
