using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>Where a ray from the origin leaves the slice.</summary>
/// <param name="Target">The point that the ray was sent through.</param>
/// <param name="Refused">The target's gauge is at least 1 plus this.</param>
/// <param name="Excess">The target's gauge is at most 1 plus this.</param>
/// <param name="Point">The last point that the test accepted.</param>
/// <param name="Plane">The test's own plane there, if it gives planes.</param>
internal sealed record Crossing(double[] Target, double Refused, double Excess, double[] Point, Cut? Plane);

/// <summary>
/// Finds the boundary of a slice along rays from a point inside, and remembers the points that the test accepted.
/// </summary>
internal sealed class Boundary(Slice slice, double[] origin, IEnumerable<double[]> accepted)
{
    /// <summary>A test's own plane that cuts this share of its distance off the set is wrong, and not merely rounded.</summary>
    private const double WrongPlane = 1e-3;

    /// <summary>A contradicted cut shows that the test is rougher than was thought, but not by how much.</summary>
    private const double Roughening = 16;

    private readonly List<double[]> points = [.. accepted];

    public Slice Slice => slice;

    public double[] Origin { get; set; } = origin;

    /// <summary>The accepted points, oldest first. Their hull is the inner model of the slice.</summary>
    public IReadOnlyList<double[]> Points => points;

    /// <summary>
    /// The test's error as a multiple of what the rounding of its argument explains. It starts at 1, and grows whenever the
    /// answers contradict convexity.
    /// </summary>
    public double Roughness { get; set; } = 1;

    /// <summary>Follows the ray through a target; null if the test refuses all of it, or none.</summary>
    public Crossing? Cross(double[] target, RaySearch search)
    {
        double[] still = new double[target.Length], point = new double[target.Length];
        Close(target, [still], [search]);
        if (!double.IsFinite(search.Accepted - search.Refused))
        {
            return null;
        }

        Place(target, still, search.Accepted, point);
        points.Add(point);
        return new(target, search.Refused, search.Accepted, point, search.Plane);
    }

    /// <summary>Runs search k, for the point anchor + shifts[k], to its end. A batch test serves many searches at once.</summary>
    public void Close(double[] anchor, double[][] shifts, RaySearch[] searches)
    {
        double[][] trials = [.. searches.Take(slice.Lanes).Select(_ => new double[anchor.Length])];
        int[] open = new int[trials.Length];
        for (int first = 0; first < searches.Length;)
        {
            int count = 0;
            for (int k = first; k < searches.Length && count < open.Length; k++)
            {
                if (searches[k].IsOpen)
                {
                    Place(anchor, shifts[k], searches[k].Trial, trials[count]);
                    open[count++] = k;
                }
            }

            ulong inside = count > 1 ? slice.Contains(trials.AsSpan(0, count)) : 0;
            for (int lane = 0; lane < count; lane++)
            {
                if (count > 1)
                {
                    searches[open[lane]].Record(((inside >> lane) & 1) != 0);
                }
                else
                {
                    Ask(searches[open[lane]], trials[lane]);
                }
            }

            while (first < searches.Length && !searches[first].IsOpen)
            {
                first++;
            }
        }
    }

    /// <summary>
    /// Whether a cut, with its error, keeps every accepted point. If not, the test is not as exact as was thought, and
    /// <see cref="Roughness"/> grows.
    /// </summary>
    /// <exception cref="ArgumentException">The test's own plane cuts deep into the set.</exception>
    public bool Agrees(Cut cut)
    {
        foreach (double[] point in points)
        {
            double depth = -cut.Slack(point);
            if (depth > 0 && depth / cut.ErrorAt(point, Roughness) is > 1 and double excess)
            {
                Roughness *= cut.Stencil is not null ? Math.Min(2 * excess, Roughening)
                    : depth < WrongPlane ? 2 * excess
                    : throw WrongPlaneError();
                return false;
            }
        }

        return true;
    }

    private static ArgumentException WrongPlaneError() => new(
        "A separating plane cuts off a point that the test accepts, keeps the point that it refuses, or is not finite. "
        + "It must have normal·y ≤ bound ≤ normal·point for every y in the set.");

    private void Ask(RaySearch search, double[] trial)
    {
        if (slice.GivesValues)
        {
            double value = slice.Value(trial);
            search.Record(value <= 0, value);
        }
        else if (!slice.GivesPlanes)
        {
            search.Record(slice.Contains(trial));
        }
        else if (slice.Separate(trial) is (double[] normal, double level))
        {
            double distance = level - Vectors.Dot(normal, Origin);
            if (!(distance > 0 && level - Vectors.Dot(normal, trial) < WrongPlane * distance))
            {
                throw WrongPlaneError();
            }

            Vectors.Scale(1 / distance, normal, normal);
            var plane = new Cut(normal, level / distance, slice.Rounding(normal, trial));
            search.Record(plane, least: search.Trial - (plane.Slack(trial) * (1 + search.Trial)));
        }
        else
        {
            search.Record(accepted: true);
        }
    }

    /// <summary>
    /// The point anchor + shift, shrunk towards the origin by 1 + excess, with one rounding at the anchor's size.
    /// </summary>
    private void Place(double[] anchor, double[] shift, double excess, double[] point)
    {
        double share = excess / (1 + excess);
        Vectors.AddScaled(-1, Origin, anchor, point);
        Vectors.Scale(-share, point, point);
        Vectors.AddScaled(1 - share, shift, point);
        Vectors.AddScaled(1, anchor, point);
    }
}
