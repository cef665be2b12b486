using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Where the boundary is round, finds the lowest point of a linear cost by Newton's steps with a <see cref="Quadric"/>'s
/// curvature, and surrounds it with one cut for each dimension. Centres would need that many for every digit. Depths are in
/// units of the gauge.
/// </summary>
/// <param name="boundary">The slice.</param>
/// <param name="quadric">Its shape.</param>
/// <param name="cost">The cost.</param>
/// <param name="cut">Makes and keeps a cut on the ray through a point, for a region of some shape and depth.</param>
internal sealed class NewtonDescent(Boundary boundary, Quadric quadric, double[] cost, Func<double[], Metric, double, Cut?> cut)
{
    /// <summary>A step that does not shrink the depth by this factor ends the descent.</summary>
    private const double LeastGain = 2;

    /// <summary>The surrounding cuts are worth their calls if they shrink the gap by this factor.</summary>
    private const double Worthwhile = 100;

    /// <summary>
    /// A simplex holds the points within about 1/(5√n) of its corners' distance. Depth goes with the square of distance, so the
    /// descent must come within this share, over n, of the corners' depth.
    /// </summary>
    private const double Held = 1.0 / 25;

    /// <summary>The share of its depth to which the last point is placed on the boundary.</summary>
    private const double Polished = 1e-4;

    private readonly DenseKernels kernels = DenseKernels.Create();

    /// <summary>Whether the lowest point was surrounded.</summary>
    /// <param name="start">A cut near the lowest point.</param>
    /// <param name="gap">The distance between the bounds so far.</param>
    /// <param name="accuracy">The distance that is wanted.</param>
    public bool Run(Cut start, double gap, double accuracy)
    {
        int n = cost.Length;
        double[] point = start.Contact!;
        double last = double.PositiveInfinity, depth = Math.Min(1, gap / Height(point));
        for (Cut? tangent = start; ; tangent = Cap(point, depth) is { } cap ? cut(point, cap, depth) : null)
        {
            if (tangent is null || Step(tangent, depth) is not var (next, left))
            {
                return false;
            }

            point = next;
            depth = Math.Min(1, Math.Max(left, Held * accuracy / (n * Height(point))));
            if (depth > left || left > last / LeastGain)
            {
                break;
            }

            last = left;
        }

        // The last step's point is the best of all, and its ray costs far less than a cut.
        boundary.Cross(point, new RaySearch(0, depth, resolution: Polished * depth));
        depth *= n / Held;
        return depth * Height(point) * Worthwhile < gap && Surround(point, depth);
    }

    /// <summary>What a unit of the gauge is worth in cost.</summary>
    private double Height(double[] point) => Vectors.Dot(cost, boundary.Origin) - Vectors.Dot(cost, point);

    private Metric? Cap(double[] point, double depth) => depth > 0
        ? quadric.Cap(cost, depth * quadric.Steepness(boundary.Origin, point), depth * Height(point), kernels)
        : null;

    /// <summary>
    /// The deepest point at the cost of the cut's contact, and its depth. In the cap's coordinates the gauge's Hessian along that
    /// level is 2·depth times the identity.
    /// </summary>
    private (double[] Point, double Depth)? Step(Cut tangent, double depth)
    {
        if (Cap(tangent.Contact!, depth) is not { } cap)
        {
            return null;
        }

        double[] slopes = cap.Slopes(tangent.Normal), across = cap.Slopes(cost);
        Vectors.AddScaled(-Vectors.Dot(slopes, across) / Vectors.Dot(across, across), across, slopes);
        Vectors.Scale(-1 / (2 * depth * tangent.Slack(boundary.Origin)), slopes, slopes);
        return (Chords.Along(tangent.Contact!, cap.Displacement(slopes), 1), depth * Vectors.Dot(slopes, slopes));
    }

    /// <summary>Cuts at the corners of a regular simplex around the point, in the plane where the cost is constant.</summary>
    private bool Surround(double[] point, double depth)
    {
        if (Cap(point, depth) is not { } cap)
        {
            return false;
        }

        // The corners eₖ - 1/n lie across the diagonal, which a reflection turns into the cost's direction.
        int n = cost.Length;
        double[] mirror = cap.Slopes(cost);
        Vectors.Scale(Math.CopySign(1, mirror.Sum()) / Vectors.Norm(mirror), mirror, mirror);
        mirror = [.. mirror.Select(entry => entry + (1 / Math.Sqrt(n)))];
        for (int k = 0; k < n; k++)
        {
            double[] corner = [.. Enumerable.Range(0, n).Select(i => (i == k ? 1 : 0) - (1.0 / n))];
            Vectors.AddScaled(-2 * Vectors.Dot(mirror, corner) / Vectors.Dot(mirror, mirror), mirror, corner);
            if (cut(Chords.Along(point, cap.Displacement(corner), 1), cap, depth) is null)
            {
                return false;
            }
        }

        return true;
    }
}
