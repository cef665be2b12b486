namespace Dikin.Sampling;

/// <summary>How hard a cloud works to keep up with z.</summary>
/// <param name="Radius">The length, in the local norm, up to which any step of z is safe.</param>
/// <param name="Correlation">A walk ends when the walkers' start and end correlate less than this.</param>
/// <param name="Walkers">The number of walkers, as a multiple of max(200, 50n).</param>
/// <param name="Growth">The growth of the Hessian that passes for noise, as a multiple of √(n / walkers).</param>
internal readonly record struct SamplingEffort(double Radius, double Correlation, double Walkers, double Growth)
{
    /// <summary>Noise alone grows the Hessian by more than 1.4 √(n / walkers), so a smaller allowance never settles.</summary>
    public static SamplingEffort Standard => new(Radius: 0.6, Correlation: 0.3, Walkers: 1, Growth: 2);

    /// <summary>
    /// The effort with which a solve sets out. The final check and every rollback use at least the standard one.
    /// </summary>
    public static SamplingEffort Brisk => Standard with { Walkers = 0.5, Stride = 1.5 };

    /// <summary>
    /// How far beyond <see cref="Radius"/> a step may go if the cloud shows that it stays well inside the dual cone.
    /// </summary>
    public double Stride { get; init; }

    /// <summary>The effort to go on with after z has left the dual cone.</summary>
    public SamplingEffort Raised() => new(
        Math.Clamp(0.75 * Radius, 0.2, Standard.Radius),
        Math.Clamp(0.75 * Correlation, 0.1, Standard.Correlation),
        Math.Clamp(1.5 * Walkers, Standard.Walkers, 4),
        Standard.Growth);

    public int Groups(int dimension) => (int)Math.Ceiling(Walkers * Math.Max(200, 50 * dimension) / PointSet.Lanes);
}
