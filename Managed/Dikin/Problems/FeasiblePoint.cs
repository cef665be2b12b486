namespace Dikin.Problems;

/// <summary>
/// A point to start from: s = b - Ax is strictly inside the cones, z strictly inside their duals, and Aᵀz + q = 0.
/// </summary>
/// <param name="x">The variables, which are copied.</param>
/// <param name="z">The multipliers, which are copied.</param>
public sealed class FeasiblePoint(ReadOnlySpan<double> x, ReadOnlySpan<double> z)
{
    private readonly double[] x = x.ToArray(), z = z.ToArray();

    /// <summary>The variables.</summary>
    public ReadOnlySpan<double> X => x;

    /// <summary>The multipliers.</summary>
    public ReadOnlySpan<double> Z => z;
}
