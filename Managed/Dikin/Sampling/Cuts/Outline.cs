using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>A first model of a slice: cuts that are proved to enclose it, and points inside. Solves may share one.</summary>
/// <param name="Origin">A point well inside.</param>
/// <param name="Metric">Roughly the slice's shape.</param>
/// <param name="Radius">The slice lies within this many of the metric's units from the origin.</param>
/// <param name="Cuts">The cuts.</param>
/// <param name="Points">The accepted points.</param>
/// <param name="Roughness">The test's <see cref="Boundary.Roughness"/> so far.</param>
internal sealed record Outline(
    double[] Origin, Metric Metric, double Radius, IReadOnlyList<Cut> Cuts, IReadOnlyList<double[]> Points, double Roughness)
{
    /// <summary>The fence stands this many times as far out as the farthest accepted point.</summary>
    private const double FenceDistance = 16;

    /// <summary>Beyond this many chords, the slice is unbounded, or too thin for differences.</summary>
    private const double Longest = 1e14;

    /// <summary>A ray that ends within this many units of the metric shows that the cuts are still far too wide.</summary>
    private const double ShortRay = 0.1;

    private const double LeastMargin = 0.25;
    private const int MostCutsPerDimension = 40;

    /// <summary>The digits of each slope. These cuts need only enclose the slice, so they take few.</summary>
    private const int Bits = 10;

    /// <summary>A crude lower bound on a linear cost over the slice.</summary>
    public double Least(double[] cost) => Vectors.Dot(cost, Origin) - (Radius * Vectors.Norm(Metric.Slopes(cost)));

    /// <summary>
    /// Sends rays towards the centre of the cuts so far, which is where they leave most room, until they enclose the slice
    /// without the help of a fence. Null if they never do.
    /// </summary>
    public static Outline? Survey(Slice slice, Chords chords)
    {
        int n = slice.Dimension, longRays = 0;
        var random = new RandomStream(0);
        var boundary = new Boundary(slice, [.. chords.Centre], chords.Ends);
        var cutter = new Cutter(boundary, random.Fork(1));
        Metric box = Metric.WithRadii(chords.Radii), stencil = box;
        var centre = new CutCentre(boundary, box, new double[n]);
        Cut[] fence = [];
        double fenced = 0, extent = 1;
        for (int made = 0; made < MostCutsPerDimension * (n + 2) && extent < Longest; made++)
        {
            bool isReview = made % SupportSearch.ReviewPeriod(n) == 0 || extent > 2 * fenced;
            if (isReview)
            {
                centre.Remove(fence);
                centre.Review(2 * SupportSearch.MostCuts(n));
                fence = Fence(chords, FenceDistance * (fenced = extent));
                Array.ForEach(fence, centre.Add);
            }

            if (!centre.Recentre())
            {
                return null;
            }

            if (isReview && made > n && longRays > Math.Min(n, 3)
                && centre.Prove(without: fence) is ( >= LeastMargin and var margin, double spread, Metric norm))
            {
                double radius = (spread / margin) + Vectors.Norm(norm.Coordinates(centre.Point, boundary.Origin));
                return new(boundary.Origin, norm, radius, [.. centre.Cuts.Except(fence)], boundary.Points, boundary.Roughness);
            }

            stencil = isReview ? centre.Metric : stencil;
            double[] target = centre.Metric.Draw(1, ref random);
            Vectors.AddScaled(1, centre.Point, target);
            if (boundary.Cross(target, new RaySearch(0, 1, resolution: 0.01, share: 0.01)) is not { } crossing
                || cutter.At(crossing, stencil, Bits, centre.Cuts) is not { } cut)
            {
                return null;
            }

            centre.Add(cut);
            longRays = Vectors.Norm(centre.Metric.Coordinates(boundary.Origin, crossing.Point)) < ShortRay ? 0 : longRays + 1;
            extent = Math.Max(extent, Vectors.MaxAbs(box.Coordinates(chords.Centre, crossing.Point)));

            // A running mean of boundary points works its way out of any corner.
            boundary.Origin = [.. boundary.Origin.Zip(crossing.Point, (old, end) => old + ((end - old) / (2 * (n + 1))))];
        }

        return null;
    }

    private static Cut[] Fence(Chords chords, double distance) =>
        [.. from axis in Enumerable.Range(0, chords.Radii.Length)
            from sign in (int[])[-1, 1]
            let slope = sign / (distance * chords.Radii[axis])
            select new Cut([.. chords.Radii.Select((_, i) => i == axis ? slope : 0)], 1 + (slope * chords.Centre[axis]), 0)];
}
