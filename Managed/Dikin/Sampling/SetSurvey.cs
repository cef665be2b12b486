using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Finds where a convex set lies and how wide it is along each axis, and refuses one that is unbounded or flat.
/// </summary>
internal static class SetSurvey
{
    private const int CentringRounds = 3, Bisections = 6;
    private const double Farthest = 1e100, Nearest = 1e-100;

    /// <summary>A width below this share of the coordinates around it is lost in rounding.</summary>
    private const double Thinnest = 1e-13;

    /// <summary>The set's centroid and its standard deviation along each axis, roughly.</summary>
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    public static (double[] Centre, double[] Radii) Of(IBatchMembershipTest set, ReadOnlySpan<double> interior)
    {
        var oracle = new Oracle(set, interior.Length);
        double[] centre = interior.ToArray(), radii = Array.ConvertAll(centre, entry => Math.Max(1, Math.Abs(entry)));
        if (!oracle.Contains(centre))
        {
            throw new ArgumentException("The membership test rejects the interior point.");
        }

        for (int round = 0; round < CentringRounds; round++)
        {
            for (int axis = 0; axis < centre.Length; axis++)
            {
                double guess = radii[axis] > 0 ? radii[axis] : 1;
                double ahead = Reach(oracle, centre, axis, guess), behind = Reach(oracle, centre, axis, -guess);
                centre[axis] += (ahead + behind) / 2;
                radii[axis] = (ahead - behind) / 2;
            }
        }

        if (Array.IndexOf(radii, 0) is int flat and >= 0)
        {
            throw new ArgumentException(
                $"The membership test rejects the interior point after the least change to entry {flat}: "
                + "the set has no interior, or the point is at a corner. State equalities as constraints of their own.");
        }

        RequireMeanInside(oracle, centre);
        Refine(set, centre, radii);
        RequireMeanInside(oracle, centre);
        return (centre, radii);
    }

    private static void RequireMeanInside(Oracle oracle, double[] mean)
    {
        if (!oracle.Contains(mean))
        {
            throw new ArgumentException(
                "The membership test rejects a mean of points that it accepts, so the set is not convex.");
        }
    }

    /// <summary>How far the set goes from a point along an axis, in the direction and with the sign of the guess.</summary>
    private static double Reach(Oracle oracle, double[] point, int axis, double guess)
    {
        double[] trial = [.. point];
        bool Reaches(double step)
        {
            trial[axis] = point[axis] + step;
            return oracle.Contains(trial);
        }

        double inside = guess, least = Math.Max(Nearest, Thinnest * Math.Abs(point[axis]));
        while (Math.Abs(inside) >= least && !Reaches(inside))
        {
            inside /= 2;
        }

        if (Math.Abs(inside) < least)
        {
            return 0;
        }

        for (; Reaches(2 * inside); inside *= 2)
        {
            if (Math.Abs(inside) > Farthest)
            {
                throw new ArgumentException(
                    $"The set is unbounded: the membership test accepts a point whose entry {axis} is {trial[axis]:g2}.");
            }
        }

        double step = inside / 2;
        for (int round = 0; round < Bisections; round++, step /= 2)
        {
            inside += Reaches(inside + step) ? step : 0;
        }

        return inside;
    }

    /// <summary>Chords along the axes miss the length of a tilted set; a cloud finds it.</summary>
    private static void Refine(IBatchMembershipTest set, double[] centre, double[] radii)
    {
        int n = centre.Length + 1;
        double[] axis = new double[n], gradient = new double[n];
        axis[0] = 1;
        var cloud = new Cloud(new Oracle(new FittedTest(set, [.. centre], [.. radii]), n), () => false);
        bool bounded = cloud.Start(axis, axis) && cloud.Confirm(axis);

        // On the slice t = 1, F' = -n·mean, and B without its first row and column factors n(n+1) times the covariance.
        MatrixVector.MultiplyAdd(1, cloud.Whitening, Op.None, cloud.WhitenedGradient, gradient);
        for (int i = 1; i < n && bounded; i++)
        {
            double squares = 0, unit = radii[i - 1] / Math.Sqrt(n * (n + 1.0));
            for (int j = 1; j <= i; j++)
            {
                squares += cloud.Whitening[i, j] * cloud.Whitening[i, j];
            }

            centre[i - 1] -= radii[i - 1] * gradient[i] / n;
            radii[i - 1] = unit * Math.Sqrt(squares);
            bounded = unit * cloud.Whitening[i, i] > Thinnest * (radii[i - 1] + Math.Abs(centre[i - 1]));
        }

        if (!bounded)
        {
            throw new ArgumentException(
                "A walk through the set found no end to it: the set is unbounded, is not convex, "
                + "or is too thin for double precision.");
        }
    }
}
