using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>Where a convex set lies and how wide it is.</summary>
/// <param name="Centre">A point well inside.</param>
/// <param name="Radii">Its width along each axis, roughly.</param>
/// <param name="Outline">Cuts that enclose it; null if only a walk could find its shape.</param>
/// <param name="Calls">The tests that the survey made.</param>
internal sealed record SetSurvey(double[] Centre, double[] Radii, Outline? Outline, long Calls)
{
    /// <exception cref="ArgumentException">The point is not inside, or the set is unbounded or has no interior.</exception>
    public static SetSurvey Of(IBatchMembershipTest set, ReadOnlySpan<double> interior, CancellationToken cancellation)
    {
        long calls = 0;
        var slice = Slice.OfSet(set, interior.Length, count =>
        {
            cancellation.ThrowIfCancellationRequested();
            calls += count;
        });
        var chords = Chords.Through(slice, interior);
        Outline? outline = Outline.Survey(slice, chords);
        (double[] centre, double[] radii) = (outline?.Origin ?? chords.Centre, outline?.Metric.Radii() ?? chords.Radii);
        calls += outline is null ? Walk(set, centre, radii, cancellation) : 0;
        Chords.RequireMeanInside(slice, centre);
        return new(centre, radii, outline, calls);
    }

    /// <summary>
    /// Corrects the centre and the radii by a cloud, which finds the length of a tilted set. Returns its calls.
    /// </summary>
    private static long Walk(IBatchMembershipTest set, double[] centre, double[] radii, CancellationToken cancellation)
    {
        int n = centre.Length + 1;
        double[] axis = new double[n], gradient = new double[n];
        axis[0] = 1;
        var oracle = new Oracle(new FittedTest(set, [.. centre], [.. radii]), n);
        var cloud = new Cloud(oracle, () => cancellation.IsCancellationRequested);
        bool bounded = cloud.Start(axis, axis) && cloud.Confirm(axis);
        cancellation.ThrowIfCancellationRequested();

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
            bounded = unit * cloud.Whitening[i, i] > Chords.Thinnest * (radii[i - 1] + Math.Abs(centre[i - 1]));
        }

        if (!bounded)
        {
            throw new ArgumentException(
                "A walk through the set found no end to it: the set is unbounded, is not convex, "
                + "or is too thin for double precision.");
        }

        return oracle.Calls;
    }
}
