using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// The gauge's slopes at one point p, each as an interval. By convexity, the slope of every supporting plane at p along
/// an axis d lies between (γ(p) - γ(p - hd))/h and (γ(p + hd) - γ(p))/h, whatever the step h. So a kink near p can only widen an
/// interval. The forward point is bisected; the backward one is expected opposite to it, which two calls confirm.
/// </summary>
internal sealed class Differences
{
    /// <summary>A bend or an error up to this multiple of the one aimed at is not worth measuring again.</summary>
    public const double Tolerable = 8;

    /// <summary>How far from the straight line the backward point is looked for first, in units of the noise.</summary>
    private const double Straight = 3;

    /// <summary>Within this excess, a point on the ray loses no digits on its way to the boundary.</summary>
    private const double NearBoundary = 0.25;

    private readonly Boundary boundary;
    private readonly Metric metric;
    private readonly double[] anchor, least, most;

    /// <summary>Which way along each axis is forward. It is drawn at random, so that curvature biases no slope.</summary>
    private readonly int[] forward;
    private double refused, accepted;

    public Differences(Boundary boundary, Metric metric, Crossing crossing, ref RandomStream random)
    {
        this.boundary = boundary;
        this.metric = metric;

        // The gauge has the same slopes all along the ray, and the cut is most accurate at its anchor.
        (anchor, refused, accepted) = Math.Abs(crossing.Excess) < NearBoundary
            ? (crossing.Target, crossing.Refused, crossing.Excess)
            : (crossing.Point, (crossing.Refused - crossing.Excess) / (1 + crossing.Excess), 0);
        least = new double[anchor.Length];
        most = new double[anchor.Length];
        Array.Fill(least, double.NegativeInfinity);
        Array.Fill(most, double.PositiveInfinity);
        Bends = new double[anchor.Length];
        forward = new int[anchor.Length];
        for (int i = 0; i < forward.Length; i++)
        {
            forward[i] = (2 * random.Next(2)) - 1;
        }
    }

    /// <summary>
    /// The second difference along each axis at its last step, in units of the noise: about 1 where none shows.
    /// </summary>
    public double[] Bends { get; }

    /// <summary>Whether no axis shows a kink, or more curvature than is tolerable.</summary>
    public bool IsStraight => Bends.Max() <= Tolerable;

    /// <summary>The error of a gauge near p, going by the slopes so far.</summary>
    public double Noise { get; private set; }

    /// <summary>
    /// By what factor the test must be rougher than was thought, for its answers to fit a convex set; 1 if they do.
    /// </summary>
    public double Contradiction { get; private set; } = 1;

    /// <summary>The middles of the intervals.</summary>
    public double[] Slopes => [.. least.Zip(most, (low, high) => (low + high) / 2)];

    /// <summary>Half the widths of the intervals.</summary>
    public double[] Errors => [.. least.Zip(most, (low, high) => Math.Abs(high - low) / 2)];

    /// <summary>Narrows the intervals of some axes. False if a ray found no boundary.</summary>
    /// <param name="axes">The axes.</param>
    /// <param name="steps">The step along each axis of the metric.</param>
    /// <param name="slope">The likely size of a slope that is not yet known.</param>
    /// <param name="noise">The likely error of a gauge, which is how finely it is worth bracketing.</param>
    public bool Measure(int[] axes, double[] steps, double slope, double noise)
    {
        if (accepted - refused > 2 * noise)
        {
            var own = new RaySearch((accepted + refused) / 2, (accepted - refused) / 2, noise);
            boundary.Close(anchor, [new double[anchor.Length]], [own]);
            (refused, accepted) = (own.Refused, own.Accepted);
        }

        double[] known = Slopes, errors = Errors;
        double[][] shifts = [.. axes.Select(axis => metric.Axis(axis, forward[axis] * steps[axis]))];
        RaySearch[] ahead = [.. axes.Select(axis => double.IsFinite(known[axis])
            ? new RaySearch(
                accepted + Math.Max(-0.5, known[axis] * forward[axis] * steps[axis]), errors[axis] * steps[axis], noise)
            : new RaySearch(accepted, 2 * slope * steps[axis], noise))];
        boundary.Close(anchor, shifts, ahead);
        if (!double.IsFinite(accepted - refused + ahead.Sum(search => search.Accepted - search.Refused)))
        {
            return false;
        }

        Array.ForEach(shifts, shift => Vectors.Scale(-1, shift, shift));
        RaySearch[] behind = [.. ahead.Select(search => new RaySearch(
            Math.Max(-0.5, refused + accepted - search.Accepted + (Straight * noise)),
            spread: 2 * Straight * noise,
            resolution: (2 * Straight + 1) * noise,
            share: 0.5))];
        boundary.Close(anchor, shifts, behind);
        if (!double.IsFinite(behind.Sum(search => search.Accepted - search.Refused)))
        {
            return false;
        }

        for (int k = 0; k < axes.Length; k++)
        {
            if (forward[axes[k]] < 0)
            {
                (ahead[k], behind[k]) = (behind[k], ahead[k]);
            }

            known[axes[k]] = (ahead[k].Accepted - behind[k].Accepted) / (2 * steps[axes[k]]);
        }

        Noise = boundary.Roughness * boundary.Slice.Rounding(metric.Normal(known), anchor);
        for (int k = 0; k < axes.Length; k++)
        {
            Narrow(axes[k], steps[axes[k]], ahead[k].Accepted - refused, behind[k].Accepted - refused, noise);
        }

        return true;
    }

    /// <summary>The plane through p with the middle slopes.</summary>
    public Cut ToCut()
    {
        double[] normal = metric.Normal(Slopes), errors = Errors;
        Vectors.Scale(1 / boundary.Roughness, errors, errors);
        return new Cut(normal, Vectors.Dot(normal, anchor) - refused, 2 * Noise / boundary.Roughness)
        {
            Stencil = new Stencil(anchor, metric, errors, IsStraight),
        };
    }

    /// <summary>
    /// Takes in upper bounds on the gauge's rise in both directions, each of which may be off by twice the noise.
    /// </summary>
    private void Narrow(int axis, double step, double riseAhead, double riseBehind, double resolution)
    {
        double bend = riseAhead + riseBehind;
        Bends[axis] = bend / ((Straight + 2) * Math.Max(Noise, resolution));
        most[axis] = Math.Min(most[axis], (riseAhead + (2 * Noise)) / step);
        least[axis] = Math.Max(least[axis], -(riseBehind + (2 * Noise)) / step);
        if (least[axis] > most[axis])
        {
            Contradiction = Math.Max(Contradiction, Math.Max(2, -bend / (Straight * Noise)));
        }
    }
}
