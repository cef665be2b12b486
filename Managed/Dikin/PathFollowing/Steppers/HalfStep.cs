using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.PathFollowing;

/// <summary>
/// The primal or the dual half of a step for a linear program. The two share only τ and κ, and each is homogeneous, so each may
/// follow its own direction for its own length and be scaled to a common τ afterwards.
/// </summary>
internal sealed class HalfStep(Embedding embedding, Iterate direction, bool isPrimal)
{
    /// <summary>The weights at which a corrector is tried, all in one pass.</summary>
    private static readonly double[] Weights = [0, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 1];

    private readonly Iterate point = embedding.Point;
    private readonly ConeBlock[] orthants = [.. embedding.Blocks.Where(block => block.Degree > 0)];
    private readonly double[] longest = new double[Weights.Length];
    private double tauRate, kappaRate;

    /// <summary>The step that reaches the boundary.</summary>
    public double Longest { get; private set; }

    /// <summary>The longest step up to a full one.</summary>
    public double Reach => Math.Min(1, Longest);

    public double TauAfter(double step) => point.Tau + (step * tauRate);

    public double KappaAfter(double step) => point.Kappa + (step * kappaRate);

    /// <summary>Takes note of a new direction.</summary>
    public void Measure()
    {
        (tauRate, kappaRate) = (direction.Tau, direction.Kappa);
        double fall = Math.Min(-1 / StepTuning.Lookahead, Math.Min(tauRate * (1 / point.Tau), kappaRate * (1 / point.Kappa)));
        foreach (ConeBlock block in orthants)
        {
            fall = Math.Min(fall, LeastRatio(block.Of(InCone(direction)), block.Of(InCone(point))));
        }

        Longest = -1 / fall;
    }

    /// <summary>Adds as much of a corrector as allows the longest step.</summary>
    public void Add(Iterate corrector)
    {
        TryWeights(corrector);
        int best = Weights.Length - 1;
        for (int k = best - 1; k >= 0; k--)
        {
            best = Math.Min(1, longest[k]) > longest[best] ? k : best;
        }

        double weight = Weights[best];
        Longest = longest[best];
        Vectors.AddScaled(weight, InCone(corrector), InCone(direction));
        Vectors.AddScaled(weight, Free(corrector), Free(direction));
        tauRate += weight * corrector.Tau;
        kappaRate += weight * corrector.Kappa;
    }

    /// <summary>Moves this half of the point, and multiplies it by a factor.</summary>
    public void Take(double step, double factor)
    {
        Vectors.AddScaled(step, InCone(direction), InCone(point));
        Vectors.Scale(factor, InCone(point), InCone(point));
        Vectors.AddScaled(step, Free(direction), Free(point));
        Vectors.Scale(factor, Free(point), Free(point));
    }

    /// <summary>Rounds as <see cref="Falls"/> does, so that a corrector of weight 0 gives the same step.</summary>
    private static double LeastRatio(ReadOnlySpan<double> rates, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<Vector<double>> above = MemoryMarshal.Cast<double, Vector<double>>(rates);
        ReadOnlySpan<Vector<double>> below = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<double> lanes = default;
        for (int k = 0; k < above.Length; k++)
        {
            lanes = Vector.MinNative(lanes, above[k] * (Vector<double>.One / below[k]));
        }

        double least = 0;
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            least = double.MinNative(least, lanes[lane]);
        }

        for (int i = above.Length * Vector<double>.Count; i < rates.Length; i++)
        {
            least = double.MinNative(least, rates[i] * (1 / values[i]));
        }

        return least;
    }

    private double[] InCone(Iterate iterate) => isPrimal ? iterate.S : iterate.Z;

    private double[] Free(Iterate iterate) => isPrimal ? iterate.X : [];

    /// <summary>Finds the longest step for each weight, from the fastest relative fall of an entry.</summary>
    private void TryWeights(Iterate corrector)
    {
        var falls = new Falls(Weights);
        falls.Add(point.Tau, tauRate, corrector.Tau);
        falls.Add(point.Kappa, kappaRate, corrector.Kappa);
        falls.CopySteps(longest);
        foreach (ConeBlock block in orthants)
        {
            Passes.Run(block.Dimension, 2L * block.Dimension, new Shortening(this, corrector, block));
        }
    }

    private void Shorten(Iterate corrector, int from, int to)
    {
        var falls = new Falls(Weights);
        ReadOnlySpan<double> values = InCone(point).AsSpan(from..to), rates = InCone(direction).AsSpan(from..to);
        ReadOnlySpan<double> changes = InCone(corrector).AsSpan(from..to);
        for (int i = 0; i < values.Length; i++)
        {
            falls.Add(values[i], rates[i], changes[i]);
        }

        Span<double> steps = stackalloc double[longest.Length];
        falls.CopySteps(steps);
        lock (longest)
        {
            for (int k = 0; k < steps.Length; k++)
            {
                longest[k] = Math.Min(longest[k], steps[k]);
            }
        }
    }

    private readonly struct Shortening(HalfStep half, Iterate corrector, ConeBlock block) : IPass
    {
        public void Run(int from, int to) => half.Shorten(corrector, block.Offset + from, block.Offset + to);
    }

    private struct Falls(double[] weights)
    {
        private readonly Vector256<double> low = Vector256.Create(weights);
        private readonly Vector256<double> high = Vector256.Create(weights, Vector256<double>.Count);
        private Vector256<double> leastLow = Vector256.Create(-1 / StepTuning.Lookahead);
        private Vector256<double> leastHigh = Vector256.Create(-1 / StepTuning.Lookahead);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value, double rate, double change)
        {
            double inverse = 1 / value;
            Vector256<double> start = Vector256.Create(rate * inverse), slope = Vector256.Create(change * inverse);
            leastLow = Vector256.MinNative(leastLow, Vector256.MultiplyAddEstimate(low, slope, start));
            leastHigh = Vector256.MinNative(leastHigh, Vector256.MultiplyAddEstimate(high, slope, start));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly void CopySteps(Span<double> steps)
        {
            (-Vector256<double>.One / leastLow).CopyTo(steps);
            (-Vector256<double>.One / leastHigh).CopyTo(steps[Vector256<double>.Count..]);
        }
    }
}
