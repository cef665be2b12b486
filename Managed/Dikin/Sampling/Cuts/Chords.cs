using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>The chords of a slice along its coordinates, through a point that is near the middle of each.</summary>
/// <param name="Centre">The point.</param>
/// <param name="Radii">Half the length of each chord.</param>
/// <param name="Ends">Accepted points near the ends of the chords.</param>
internal sealed record Chords(double[] Centre, double[] Radii, IReadOnlyList<double[]> Ends)
{
    private const int MostRounds = 64, Bisections = 2;
    private const double Farthest = 1e100, Nearest = 1e-100;

    /// <summary>A width below this share of the coordinates around it is lost in rounding.</summary>
    public const double Thinnest = 1e-13;

    /// <summary>A point that is this share of the radius from the middle of a chord is near its end.</summary>
    private const double OffCentre = 0.75;

    /// <summary>
    /// Chords below this share of the coordinates leave differences few digits, so the search for longer ones goes on.
    /// </summary>
    private const double Cramped = 1e-8;

    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    public static Chords Through(Slice slice, ReadOnlySpan<double> interior)
    {
        int n = interior.Length;
        double[] centre = interior.ToArray(), radii = Array.ConvertAll(centre, entry => Math.Max(1, Math.Abs(entry)));
        if (!slice.Contains(centre))
        {
            throw new ArgumentException("The membership test rejects the interior point.");
        }

        var ends = new List<double[]>();
        bool isCentred = false;
        for (int round = 0; round < MostRounds && !isCentred; round++)
        {
            double[] direction = new double[n];
            ends.Clear();
            isCentred = true;
            for (int axis = 0; axis < n; axis++)
            {
                Array.Clear(direction);
                direction[axis] = 1;
                double guess = radii[axis] > 0 ? radii[axis] : 1, least = Math.Max(Nearest, Thinnest * Math.Abs(centre[axis]));
                double ahead = Reach(slice, centre, direction, guess, least);
                double behind = Reach(slice, centre, direction, -guess, least);
                ends.AddRange(Along(centre, direction, ahead), Along(centre, direction, behind));
                radii[axis] = (ahead - behind) / 2;
                centre[axis] += (ahead + behind) / 2;
                isCentred &= Math.Abs(ahead + behind) / 2 < OffCentre * radii[axis];
            }

            // In a corner each chord is short, but together they lead out of it.
            bool isCramped = Vectors.MaxAbs(radii) < Cramped * Vectors.MaxAbs(centre);
            isCentred = !isCramped && (isCentred || round >= 2);
            Vectors.AddScaled(-1, interior, centre, direction);
            if (!isCentred && Vectors.MaxAbs(direction) > 0)
            {
                centre = Along(centre, direction, Reach(slice, centre, direction, guess: 1, least: 1) / 2);
            }

        }

        if (Array.IndexOf(radii, 0) is int flat and >= 0)
        {
            throw new ArgumentException(
                $"The membership test rejects the interior point after the least change to entry {flat}: "
                + "the set has no interior, or the point is at a corner. State equalities as constraints of their own.");
        }

        RequireMeanInside(slice, centre);
        return new(centre, radii, ends);
    }

    /// <exception cref="ArgumentException">The test refuses the mean.</exception>
    public static void RequireMeanInside(Slice slice, double[] mean)
    {
        if (!slice.Contains(mean))
        {
            throw new ArgumentException(
                "The membership test rejects a mean of points that it accepts, so the set is not convex.");
        }
    }

    public static double[] Along(double[] point, double[] direction, double step)
    {
        double[] moved = new double[point.Length];
        Vectors.AddScaled(step, direction, point, moved);
        return moved;
    }

    /// <summary>
    /// How far the set goes from a point along a direction, with the sign of the guess; 0 if less than the least.
    /// </summary>
    public static double Reach(Slice slice, double[] point, double[] direction, double guess, double least)
    {
        bool Reaches(double step) => slice.Contains(Along(point, direction, step));

        double inside = guess;
        while (Math.Abs(inside) >= least && !Reaches(inside))
        {
            inside /= 2;
        }

        if (Math.Abs(inside) < least)
        {
            return 0;
        }

        for (bool mayGrow = inside == guess; mayGrow && Reaches(2 * inside); inside *= 2)
        {
            if (Math.Abs(inside) > Farthest)
            {
                int axis = Array.FindIndex(direction, entry => entry != 0);
                throw new ArgumentException(
                    "The set is unbounded: the membership test accepts a point whose entry "
                    + $"{axis} is {point[axis] + (2 * inside * direction[axis]):g2}.");
            }
        }

        double step = inside / 2;
        for (int round = 0; round < Bisections; round++, step /= 2)
        {
            inside += Reaches(inside + step) ? step : 0;
        }

        return inside;
    }
}
