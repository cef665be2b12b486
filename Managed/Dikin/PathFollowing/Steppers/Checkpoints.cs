using Dikin.Cones;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>
/// Earlier iterates to go back to. Nothing tests the z of a sampled cone, so it can leave the dual cone, and the cloud may
/// notice only some steps later.
/// </summary>
internal sealed class Checkpoints(Embedding embedding)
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

    /// <summary>
    /// Goes back, further each time, and makes the lost clouds, or else all, work harder. False if that is no use.
    /// </summary>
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
            && HoldsForAll(block => block.Confirm()));

    /// <summary>Updates the embedding, with the clouds' share of that work spread over the threads.</summary>
    public bool Update()
    {
        Iterate point = embedding.Point;
        double mu = embedding.MuAt(embedding.Point);
        bool followed = blocks.Length < 2 || !(mu > 0 && double.IsFinite(mu))
            || HoldsForAll(block => block.Update(block.Of(point.S), block.Of(point.Z), mu));
        return followed && embedding.Update();
    }

    /// <summary>
    /// Runs a check on every block, even after one has failed, so that the threads change nothing. A block that is a large
    /// share of the work has them all for its walkers; the other blocks get one each.
    /// </summary>
    private bool HoldsForAll(Func<SampledBlock, bool> check)
    {
        static double Work(SampledBlock block) => Math.Pow(block.Dimension, 3);

        int threads = embedding.Context.Threads, failed = 0;
        double fairShare = blocks.Sum(Work) / threads;
        ILookup<bool, SampledBlock> byLargeness = blocks.ToLookup(block => Work(block) > fairShare);
        SampledBlock[] small = [.. byLargeness[false].OrderByDescending(Work)];
        Workers.For(small.Length, threads, (_, k) =>
        {
            small[k].Cloud.Threads = 1;
            Interlocked.Add(ref failed, check(small[k]) ? 0 : 1);
            small[k].Cloud.Threads = threads;
        });
        return failed + byLargeness[true].Count(block => !check(block)) == 0;
    }

    private double[][] Whitenings() => Array.ConvertAll(blocks, block => block.Cloud.Whitening.Data.ToArray());

    private bool MoveTo(Iterate point, double[][] whitenings)
    {
        embedding.Point.CopyFrom(point);
        for (int k = 0; k < blocks.Length; k++)
        {
            blocks[k].Restart(whitenings[k]);
        }

        return Update();
    }
}
