using Dikin.Cones;
using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Tests.Cones;

/// <summary>A sampled block on one fixed sample.</summary>
internal static class FrozenSample
{
    public static void FreezeAt(this SampledBlock block, double[] s, double[] z)
    {
        block.Centre(new double[s.Length], new double[z.Length]);
        block.Cloud.Effort = SamplingEffort.Standard with { Walkers = 8 };
        block.Restart(block.Cloud.Whitening.Data.ToArray());
        Assert.That(block.Update(s, z, 1));
        block.Cloud.IsFrozen = true;
    }

    /// <summary>log Σ (z·u)⁻ⁿ, which is Schurr's (5.4.4) up to a constant.</summary>
    public static double EstimatedBarrier(this SampledBlock block, double[] z)
    {
        PointSet samples = block.Cloud.Samples;
        double[] normal = new double[z.Length];
        MatrixVector.MultiplyAdd(1, block.Cloud.SampleWhitening, Op.Transpose, z, normal);
        double Height(int k) => normal.Select((x, i) => x * samples[k, i]).Sum();
        return Math.Log(Enumerable.Range(0, samples.Count).Sum(k => Math.Pow(Height(k), -z.Length)));
    }
}
