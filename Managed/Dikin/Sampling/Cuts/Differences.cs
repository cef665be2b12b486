using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// The gauge's slopes at one point p, each as an interval. By convexity, the slope of every supporting plane at p along
/// an axis d lies between (γ(p) - γ(p - hd))/h and (γ(p + hd) - γ(p))/h, whatever the step h. So a kink near p can only widen an
/// interval. The forward point is bisected; the backward one is expected opposite to it, which one call confirms.
/// </summary>
internal sealed class Differences
{
    /// <summary>A bend or an error up to this multiple of the one aimed at is not worth measuring again.</summary>
    public const double Tolerable = 8;

    /// <summary>
    /// Where steps can be long, a gauge is bracketed to this multiple of the noise, which then hardly widens an interval.
    /// </summary>
    public const double Coarsest = 16;

    /// <summary>Until a test has shown noise, only this many axes of a cut spend a second call to look for it.</summary>
    private const int Watched = 3;

    /// <summary>How far from the straight line the backward point is looked for first, in units of the noise.</summary>
    private const double Straight = 3;

    /// <summary>Within this excess, a point on the ray loses no digits on its way to the boundary.</summary>
    private const double NearBoundary = 0.25;

    private readonly Boundary boundary;
    private readonly Metric metric;
    private readonly double[] anchor, least, most;

    /// <summary>Which way along each axis is forward. It is drawn at random, so that curvature biases no slope.</summary>
    private readonly int[] forward;
    private readonly IEnumerable<Cut> earlier;
    private RandomStream random;
    private double refused, accepted;

    public Differences(Boundary boundary, Metric metric, Crossing crossing, IEnumerable<Cut> known, RandomStream stream)
    {
        this.boundary = boundary;
        this.metric = metric;
        random = stream;
        earlier = known;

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
    /// The second difference along each axis at its last step, in units of its own error: about 1 where none shows.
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

    /// <summary>Where the ray through p meets the boundary.</summary>
    private double[] Contact =>
        [.. anchor.Zip(boundary.Origin, (end, origin) => end + (accepted / (1 + accepted) * (origin - end)))];

    /// <summary>Narrows the intervals of some axes. False if a ray found no boundary.</summary>
    /// <param name="axes">The axes.</param>
    /// <param name="steps">The step along each axis of the metric.</param>
    /// <param name="slope">The likely size of a slope that is not yet known.</param>
    /// <param name="noise">The likely error of a gauge, which is the finest that it is worth bracketing.</param>
    /// <param name="precision">The share of that size to which a slope is wanted.</param>
    public bool Measure(int[] axes, double[] steps, double slope, double noise, double precision)
    {
        if (accepted - refused > 2 * noise)
        {
            var own = new RaySearch((accepted + refused) / 2, (accepted - refused) / 2, 2 * noise);
            boundary.Close(anchor, [new double[anchor.Length]], [own]);
            (refused, accepted) = (own.Refused, own.Accepted);
        }

        double[][] shifts = [.. axes.Select(axis => metric.Axis(axis, forward[axis] * steps[axis]))];
        double[] cells = [.. axes.Select(axis => Math.Clamp(precision * slope * steps[axis], noise, Coarsest * noise))];
        if (!double.IsFinite(accepted - refused) || SearchAhead(axes, shifts, steps, cells, slope) is not { } ahead)
        {
            return false;
        }

        // A straight boundary lies just beyond this mirror image, and no convex one lies nearer than the second trial.
        double[] widths = [.. ahead.Select(search =>
            search.Accepted - search.Refused + (2 * (accepted - refused)) + (Straight * noise))];
        RaySearch[] behind = [.. ahead.Select((search, k) =>
        {
            double guess = Math.Max(-0.5, (2 * accepted) - search.Refused + (Straight * noise));
            double spread = widths[k] + (Straight * noise);
            return new RaySearch(guess, spread, resolution: spread + noise, share: 0.5)
            {
                Refused = k < Watched || boundary.Roughness > 1 ? double.NegativeInfinity : guess - spread,
            };
        })];
        Array.ForEach(shifts, shift => Vectors.Scale(-1, shift, shift));
        boundary.Close(anchor, shifts, behind);
        if (!double.IsFinite(behind.Sum(search => search.Accepted - search.Refused)))
        {
            return false;
        }

        double[] known = Slopes;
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
            Narrow(axes[k], steps[axes[k]], ahead[k].Accepted - refused, behind[k].Accepted - refused, widths[k]);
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
            Contact = Contact,
        };
    }

    /// <summary>
    /// Brackets the gauge at each forward point to one cell of a grid. The grid is shifted at random, so the error of the cell's
    /// middle owes nothing to the guess. The first axes go in small groups, from which the forecast learns.
    /// </summary>
    private RaySearch[]? SearchAhead(int[] axes, double[][] shifts, double[] steps, double[] cells, double slope)
    {
        double[] known = Slopes, errors = Errors;
        var ahead = new RaySearch[axes.Length];
        var forecast = new SlopeForecast(earlier, Chords.Along(Contact, boundary.Origin, -1));
        for (int first = 0, end; first < axes.Length; first = end)
        {
            bool isNew = !double.IsFinite(known[axes[first]]), isProbe = isNew && first < SlopeForecast.Probes;
            end = isProbe ? Math.Min(axes.Length, (2 * first) + 1) : axes.Length;
            for (int k = first; k < end; k++)
            {
                int axis = axes[k];
                double rise = isNew ? forecast.Rise(shifts[k]) : known[axis] * forward[axis] * steps[axis];
                double spread = steps[axis] * (isNew ? forecast.Spread ?? slope : errors[axis]);
                double guess = accepted + Math.Max(-0.5, rise + ((random.NextDouble() - 0.5) * cells[k]));
                int halvings = Math.ILogB(Math.Max(1, spread / cells[k]));
                ahead[k] = new RaySearch(guess, Math.ScaleB(cells[k], halvings), resolution: 1.5 * cells[k]);
            }

            boundary.Close(anchor, shifts[first..end], ahead[first..end]);
            for (int k = first; k < end; k++)
            {
                double rise = ((ahead[k].Accepted + ahead[k].Refused) / 2) - accepted;
                if (!double.IsFinite(rise))
                {
                    return null;
                }

                if (isProbe)
                {
                    forecast.Learn(shifts[k], steps[axes[k]], rise);
                }
            }
        }

        return ahead;
    }

    /// <summary>
    /// Takes in upper bounds on the gauge's rise in both directions, each of which may be off by twice the noise.
    /// </summary>
    private void Narrow(int axis, double step, double riseAhead, double riseBehind, double straight)
    {
        double bend = riseAhead + riseBehind;
        Bends[axis] = bend / Math.Max(straight, (Straight + 2) * Noise);
        most[axis] = Math.Min(most[axis], (riseAhead + (2 * Noise)) / step);
        least[axis] = Math.Max(least[axis], -(riseBehind + (2 * Noise)) / step);
        if (least[axis] > most[axis])
        {
            Contradiction = Math.Max(Contradiction, Math.Max(2, -bend / (Straight * Noise)));
        }
    }
}
