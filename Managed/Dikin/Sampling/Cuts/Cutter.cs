using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Makes a cut at a boundary point: the test's own plane, or else one from <see cref="Differences"/>, whose steps it chooses. A
/// step must be long enough to rise above the noise, and short enough to miss the kinks and the curvature.
/// </summary>
internal sealed class Cutter(Boundary boundary, RandomStream random)
{
    /// <summary>
    /// The steps stay well inside the ellipsoid, which is all that is known of the slice's shape near the point.
    /// </summary>
    private const double LongestStep = 0.125;

    /// <summary>The bend at which curvature and noise have equal shares in a slope's error.</summary>
    private const double Balanced = 2;

    /// <summary>A point that lies on a kink is moved this many steps.</summary>
    private const double Sidestep = 100;

    private const int Passes = 3, Attempts = 3, MostContradictions = 12;

    private RandomStream random = random;

    /// <summary>The last cut's normal, the size of its slopes, and the step beyond which it bent: guesses for the next.</summary>
    private double[]? normal;
    private double slope = 1, straightStep = LongestStep;

    /// <summary>A cut at or next to the crossing; null if the test's answers fit no convex set.</summary>
    /// <param name="crossing">Where to cut.</param>
    /// <param name="metric">The shape of the region over which the cut should be accurate.</param>
    /// <param name="bits">The binary digits to find of each slope.</param>
    /// <param name="known">Earlier cuts, one of which may be all but the same.</param>
    public Cut? At(Crossing crossing, Metric metric, int bits, IEnumerable<Cut> known)
    {
        if (crossing.Plane is { } plane)
        {
            // A plane that is off by rounding has now been allowed for.
            _ = boundary.Agrees(plane);
            return plane;
        }

        for (int attempt = 1, contradictions = 0; contradictions < MostContradictions;)
        {
            double before = straightStep;
            var differences = new Differences(boundary, metric, crossing, known, random.Fork(random.Next(int.MaxValue)));
            if (!Measure(differences, crossing.Point, Math.ScaleB(1.0, -bits), out double step))
            {
                return null;
            }

            Cut cut = differences.ToCut();
            boundary.Roughness *= differences.Contradiction;
            if (differences.Contradiction > 1 || !boundary.Agrees(cut))
            {
                straightStep = LongestStep;
                contradictions++;
                continue;
            }

            normal = cut.Normal;
            bool isOnKink = !differences.IsStraight
                && Differences.Tolerable * metric.Dimension * Vectors.Norm(differences.Errors) > Vectors.Norm(differences.Slopes);
            if (!isOnKink || attempt++ == Attempts)
            {
                return cut;
            }

            straightStep = before;
            double aside = Math.Min(LongestStep, Sidestep * step * Math.Sqrt(metric.Dimension));
            double[] target = metric.Draw(aside, ref random);
            Vectors.AddScaled(1, cut.Stencil!.Anchor, target);
            crossing = boundary.Cross(target, new RaySearch(0, aside * slope, aside * slope)) ?? crossing;
        }

        return null;
    }

    private bool Measure(Differences differences, double[] anchor, double precision, out double first)
    {
        int n = anchor.Length;
        double noise = boundary.Roughness * boundary.Slice.Rounding(normal ?? new double[n], anchor);
        first = Math.Min(straightStep, Differences.Coarsest * noise / (precision * slope));
        double[] steps = new double[n];
        Array.Fill(steps, first);
        int[] axes = [.. Enumerable.Range(0, n)];
        double typical = 1;
        for (int pass = 0; pass < Passes && axes.Length > 0 && differences.Contradiction == 1; pass++)
        {
            if (!differences.Measure(axes, steps, slope, noise, precision))
            {
                return false;
            }

            noise = differences.Noise;
            slope = Math.Max(Vectors.Norm(differences.Slopes), noise / first) / Math.Sqrt(n);
            typical = pass == 0 ? differences.Bends.Order().ElementAt(n / 2) : typical;
            double wanted = Math.Min(straightStep, Differences.Coarsest * noise / (precision * slope));
            var again = new List<int>();
            foreach (int axis in axes)
            {
                // Curvature shrinks with the square of the step, and a kink is gone once the step falls short of it.
                double bend = differences.Bends[axis];
                double next = bend > Differences.Tolerable ? steps[axis] / Math.Sqrt(bend)
                    : bend <= Balanced && steps[axis] >= first && wanted > Differences.Tolerable * steps[axis] ? wanted
                    : steps[axis];
                if (next != steps[axis])
                {
                    steps[axis] = next;
                    again.Add(axis);
                }
            }

            axes = [.. again];
        }

        // The errors are least where curvature and noise have equal shares in them.
        straightStep = typical > Balanced ? first * Math.Sqrt(Balanced / typical)
            : Math.Min(LongestStep, straightStep * Math.Sqrt(Balanced / Math.Max(1, typical)));
        return true;
    }
}
