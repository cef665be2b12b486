using Dikin.Cones;

namespace Dikin.PathFollowing;

/// <summary>
/// Earlier iterates to go back to. Nothing tests the z of a sampled cone, so it can leave the dual cone, and the cloud may
/// notice only some steps later.
/// </summary>
internal sealed class Trail(Embedding embedding)
{
    private const int MostMarks = 40, FirstRetreat = 4, MostRollbacks = 6;

    /// <summary>Once μ has fallen this far, it is rounding that fails a cloud, and more effort cannot help.</summary>
    private const double HopelessFall = 1e-14;

    private readonly SampledBlock[] blocks = [.. embedding.Blocks.OfType<SampledBlock>()];
    private readonly List<(Iterate Point, double[][] Whitenings)> marks = [];

    public int Rollbacks { get; private set; }

    /// <summary>Whether a cloud has failed to follow z, or to confirm it.</summary>
    public bool IsLost => Array.Exists(blocks, block => block.IsLost);

    public void Clear()
    {
        marks.Clear();
        Rollbacks = 0;
    }

    /// <summary>Remembers the current iterate. The first is never forgotten.</summary>
    public void Mark()
    {
        if (blocks.Length == 0)
        {
            return;
        }

        if (marks.Count == MostMarks)
        {
            marks.RemoveAt(1);
        }

        Iterate point = embedding.NewIterate();
        point.CopyFrom(embedding.Point);
        marks.Add((point, Whitenings()));
    }

    /// <summary>Goes back, further each time, and makes the lost clouds, or else all, work harder. False if that is no use.</summary>
    public bool RollBack()
    {
        while (marks.Count > 0 && Rollbacks < MostRollbacks && !embedding.Context.ShouldStop()
            && embedding.Mu > HopelessFall * embedding.MuAt(marks[0].Point))
        {
            foreach (SampledBlock block in IsLost ? blocks.Where(block => block.IsLost) : blocks)
            {
                block.Cloud.Effort = block.Cloud.Effort.Raised();
            }

            int kept = Math.Max(1, marks.Count + 1 - (FirstRetreat << Rollbacks++));
            marks.RemoveRange(kept, marks.Count - kept);
            if (MoveTo(marks[^1].Point, marks[^1].Whitenings))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Moves to a point, and tells whether an independent walk finds each sampled z inside its dual cone.</summary>
    public bool Confirm(Iterate point) =>
        blocks.Length == 0
        || ((ReferenceEquals(point, embedding.Point) || MoveTo(point, Whitenings()))
            && Array.TrueForAll(blocks, block => block.Confirm()));

    private double[][] Whitenings() => Array.ConvertAll(blocks, block => block.Cloud.Whitening.Data.ToArray());

    private bool MoveTo(Iterate point, double[][] whitenings)
    {
        embedding.Point.CopyFrom(point);
        for (int k = 0; k < blocks.Length; k++)
        {
            blocks[k].Restart(whitenings[k]);
        }

        return embedding.Update();
    }
}
