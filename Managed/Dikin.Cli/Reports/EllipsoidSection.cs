using Dikin.Applications;
using Dikin.Dense;

namespace Dikin.Cli.Reports;

/// <summary>
/// An ellipsoid and its polytope in a plane: their own in two dimensions, and otherwise the one through the centre along the two
/// longest axes, with those axes as its coordinates.
/// </summary>
internal sealed record EllipsoidSection(
    (double X, double Y)[] Polygon, (double X, double Y)[] Ellipse, (double X, double Y) Centre)
{
    private const int Corners = 240;

    /// <summary>Null without an ellipsoid of at least two dimensions.</summary>
    public static EllipsoidSection? Of(double[,] a, ReadOnlySpan<double> b, EllipsoidSolution solution)
    {
        double[] centre = solution.Centre.ToArray(), lengths = new double[centre.Length];
        int n = centre.Length;
        DenseMatrix axes = DenseMatrix.From(solution.Matrix);
        if (n < 2 || (n > 2 && !DenseKernels.Create(Backend.Managed).SymmetricEigen(axes, lengths, wantVectors: true)))
        {
            return null;
        }

        // The plane is centre + u·first + v·second, in which the ellipse is the unit circle.
        double[] Axis(int k) =>
            n == 2 ? axes.Column(k).ToArray() : [.. axes.Column(n - 1 - k).ToArray().Select(e => e * lengths[^(k + 1)])];
        (double[] first, double[] second) = (Axis(0), Axis(1));
        (double, double) Place((double U, double V) p) => n == 2
            ? (centre[0] + (p.U * first[0]) + (p.V * second[0]), centre[1] + (p.U * first[1]) + (p.V * second[1]))
            : (p.U * lengths[^1], p.V * lengths[^2]);

        // By John's theorem the polytope lies within n times the largest ellipsoid. The rest is room for one that stopped early.
        double far = 1000.0 * n;
        List<(double U, double V)> polygon = [(-far, -far), (far, -far), (far, far), (-far, far)];
        for (int i = 0; i < b.Length; i++)
        {
            double[] row = [.. Enumerable.Range(0, n).Select(j => a[i, j])];
            polygon = Clip(polygon, Vectors.Dot(row, first), Vectors.Dot(row, second), b[i] - Vectors.Dot(row, centre));
        }

        return new EllipsoidSection(
            [.. polygon.Select(Place)], [.. Enumerable.Range(0, Corners).Select(k => Place(double.SinCosPi(2.0 * k / Corners)))],
            Place((0, 0)));
    }

    public static void AddTo(ReportPage page, double[,] a, ReadOnlySpan<double> b, EllipsoidSolution solution)
    {
        if (solution.Centre.IsEmpty)
        {
            return;
        }

        page.Heading("Ellipsoid");
        if (Of(a, b, solution) is { } section)
        {
            (string title, string across, string up) = solution.Centre.Length == 2
                ? ("The largest ellipse", "x₁", "x₂")
                : ("Section through the centre", "along the longest axis", "along the second longest axis");
            var chart = new Chart(title, across, up) { IsToScale = true };
            chart.Shape("polytope", section.Polygon);
            chart.Shape("ellipsoid", section.Ellipse);
            chart.Mark("centre", section.Centre.X, section.Centre.Y);
            page.Figures(chart);
        }

        page.Table(
            "Centre and axes", ["i", "coordinate i of the centre", "i-th longest semi-axis"], solution.Centre.ToArray().Select(
            (value, i) => (string[])[$"{i + 1}", ReportPage.Number(value), ReportPage.Number(solution.SemiAxes[i])]));
    }

    /// <summary>The part of a convex polygon where pu + qv ≤ r.</summary>
    private static List<(double U, double V)> Clip(List<(double U, double V)> polygon, double p, double q, double r)
    {
        List<(double U, double V)> kept = [];
        for (int k = 0; k < polygon.Count; k++)
        {
            ((double U, double V) from, (double U, double V) to) = (polygon[k], polygon[(k + 1) % polygon.Count]);
            double before = r - (p * from.U) - (q * from.V), after = r - (p * to.U) - (q * to.V);
            if (before >= 0)
            {
                kept.Add(from);
            }

            if (Math.Min(before, after) < 0 && Math.Max(before, after) > 0)
            {
                double share = before / (before - after);
                kept.Add((double.Lerp(from.U, to.U, share), double.Lerp(from.V, to.V, share)));
            }
        }

        return kept;
    }
}
