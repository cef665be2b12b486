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

    private const int SemidefiniteSquares = 7, BarrierSquares = 2;

    /// <summary>
    /// At least 25n walkers, each kept at the start, now and after four legs of a walk; and the Hessian's factors.
    /// </summary>
    private const int CloudSquares = (25 * 6) + 6;

    /// <param name="problem">The problem, after any reduction that shrinks its cones.</param>
    /// <param name="withRows">False while presolve may still drop rows.</param>
    public static void Require(Problem problem, bool withRows)
    {
        double numbers = 0, most = 0;
        Cone? largest = null;
        foreach (Cone cone in problem.ConeArray)
        {
            double own = Matrices(cone);
            numbers += own + (withRows || !cone.IsSeparable ? RowVectors * (double)cone.Dimension : 0);
            (most, largest) = own > most ? (own, cone) : (most, largest);
        }

        MemoryGuard.Require(numbers * sizeof(double), largest switch
        {
            _ when most * problem.ConeArray.Length < numbers / 10 => "The problem",
            SemidefiniteCone matrix => $"The problem, with a semidefinite cone of order {matrix.Order},",
            { } =>
                $"The problem, with a {(largest is BarrierCone ? "barrier" : "sampled")} cone of dimension {largest.Dimension},",
            null => "The problem",
        });
    }

    private static double Matrices(Cone cone) => cone switch
    {
        SemidefiniteCone matrix => SemidefiniteSquares * Square(matrix.Order),
        MembershipCone or ConvexSetCone or CopositiveCone => CloudSquares * Square(cone.Dimension),
        BarrierCone => BarrierSquares * Square(cone.Dimension),
        _ => 0,
    };

    private static double Square(double n) => n * n;
}
