using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>How the sparse factorization guards its pivots.</summary>
internal static class Pivots
{
    /// <summary>
    /// The rounding error of a pivot, as a share of the terms summed into it. Each pivot is moved this far from zero, which
    /// perturbs the matrix no more than rounding does. One that ends within this floor is lost.
    /// </summary>
    public const double Noise = 1e-15;

    /// <summary>A lost pivot stays as small as its errors allow, since later rows may yet determine its unknown.</summary>
    public static double Replacement(double floor, double pivot) =>
        Math.Max((10 * floor) + 1e-30, -DenseKernels.LostPivotMargin * pivot);
}
