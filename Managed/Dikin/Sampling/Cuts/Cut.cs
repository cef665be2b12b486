using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// A plane with a bound on its own error: every w in the slice has Normal·w ≤ Level + <see cref="ErrorAt"/>(w). The error of a
/// plane from finite differences grows with the distance from where they were taken.
/// </summary>
internal sealed class Cut(double[] normal, double level, double noise)
{
    /// <summary>The outward normal, scaled so that the plane is about 1 from the point that the rays start at.</summary>
    public double[] Normal => normal;

    public double Level => level;

    /// <summary>The error of the level, for a test that is as exact as its argument.</summary>
    public double Noise => noise;

    /// <summary>Where and how the differences were taken; null for a plane that the test gave.</summary>
    public Stencil? Stencil { get; init; }

    /// <summary>Where the plane touches the slice; null for a plane that the test gave.</summary>
    public double[]? Contact { get; init; }

    public double Slack(ReadOnlySpan<double> point) => Level - Vectors.Dot(Normal, point);

    /// <summary>The bound at one point, for a test of the given <see cref="Boundary.Roughness"/>.</summary>
    public double ErrorAt(ReadOnlySpan<double> point, double roughness)
    {
        double error = roughness * Noise;
        if (Stencil is { } stencil)
        {
            double[] coordinates = stencil.Metric.Coordinates(stencil.Anchor, point);
            for (int i = 0; i < coordinates.Length; i++)
            {
                error += roughness * stencil.SlopeErrors[i] * Math.Abs(coordinates[i]);
            }
        }

        return error;
    }
}

/// <summary>The finite differences behind a cut.</summary>
/// <param name="Anchor">The boundary point that they were taken at.</param>
/// <param name="Metric">The ellipsoid along whose axes they were taken.</param>
/// <param name="SlopeErrors">
/// How far a true supporting plane's slope along each axis can be from the cut's, per unit of roughness.
/// </param>
/// <param name="IsStraight">Whether no kink showed, so that the errors are those of rounding and have random signs.</param>
internal sealed record Stencil(double[] Anchor, Metric Metric, double[] SlopeErrors, bool IsStraight);
