using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Problems;

/// <summary>
/// The memory that a solve is sure to need for its vectors and its cones. It is a lower bound, so that no problem that would fit
/// is refused. The factor is checked once its pattern is known.
/// </summary>
internal static class Footprint
{
    /// <summary>The iterates, directions, residuals and scratch that have one entry for each row.</summary>
    private const int RowVectors = 20;

    /// <summary>Whether such cones would fit with room to spare, as the bound leaves out the factor.</summary>
    public static bool Fits(IEnumerable<Cone> cones) =>
        2 * sizeof(double) * cones.Sum(cone => cone.Footprint.Numbers + (RowVectors * (double)cone.Dimension))
        <= MemoryGuard.Available;

    /// <param name="cones">The problem's cones, after any reduction that shrinks them.</param>
    /// <param name="withRows">False while presolve may still drop rows.</param>
    public static void Require(Cone[] cones, bool withRows)
    {
        double numbers = 0;
        (double Numbers, string Name) largest = (0, "");
        foreach (Cone cone in cones)
        {
            (double Numbers, string Name) own = cone.Footprint;
            numbers += own.Numbers + (withRows || !cone.IsSeparable ? RowVectors * (double)cone.Dimension : 0);
            largest = own.Numbers > largest.Numbers ? own : largest;
        }

        bool isToBlame = largest.Numbers * cones.Length > numbers / 10;
        MemoryGuard.Require(numbers * sizeof(double), isToBlame ? $"The problem, with {largest.Name}," : "The problem");
    }
}
