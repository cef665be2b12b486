using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Measures a test's noise without cuts. Along a ray a convex set ends once, so an answer on the wrong side of that end shows
/// how far the test can misplace it.
/// </summary>
internal static class Flicker
{
    private const int Rays = 4, Bisections = 50, Probes = 8;

    /// <summary>A band narrower than this share of the coordinates may come from double precision alone.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The widest band of mixed answers, as a share of the way to the boundary; 0 if none shows.</summary>
    public static double Of(Slice slice, ReadOnlySpan<double> interior)
    {
        try
        {
            var chords = Chords.Through(slice, interior);
            var random = new RandomStream(0);
            double widest = 0;
            for (int ray = 0; ray < Rays; ray++)
            {
                widest = Math.Max(widest, Along(slice, chords.Centre, Metric.WithRadii(chords.Radii).Draw(1, ref random)));
            }

            return widest;
        }
        catch (ArgumentException)
        {
            // The sampled barrier names what is wrong with the set.
            return 0;
        }
    }

    private static double Along(Slice slice, double[] centre, double[] direction)
    {
        bool Accepts(double step) => slice.Contains(Chords.Along(centre, direction, step));

        double end = Chords.Reach(slice, centre, direction, guess: 1, least: Chords.Thinnest);
        for (int halvings = 1; halvings <= Bisections; halvings++)
        {
            double further = end * (1 + Math.ScaleB(1.0, -halvings));
            end = Accepts(further) ? further : end;
        }

        double least = Rounding * Vectors.MaxAbs(Chords.Along(centre, direction, end)) / (end * Vectors.MaxAbs(direction));
        for (double band = 0.25; band > Math.Max(least, Rounding); band /= 2)
        {
            for (int probe = 0; probe < Probes; probe++)
            {
                double offset = band * (1 + ((double)probe / Probes));
                if (Accepts(end * (1 + offset)) || !Accepts(end * (1 - offset)))
                {
                    return offset;
                }
            }
        }

        return 0;
    }
}
