using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Finds squares that are written as second-order cones, as in ‖(t - 1, 2x)‖ ≤ t + 1, and writes them as rotated cones. Taking
/// the sum and the difference of the two rows is exact in the data, where in a point the 1 is lost beside a large t.
/// </summary>
internal static class Squares
{
    /// <summary>Null if there are none.</summary>
    public static Lowering? TryCreate(Problem problem)
    {
        if (!problem.ConeArray.Any(cone => cone is SecondOrderCone { Dimension: > 2 }))
        {
            return null;
        }

        SparseMatrix byRow = problem.A.Transpose();
        Lowering? squares = Lowering.TryCreate(problem, (cone, lowering) =>
        {
            int head = lowering.Offset, twin = cone is SecondOrderCone { Dimension: > 2 } ? cone.Dimension - 1 : 0;
            while (twin > 0 && !AreTwins(byRow, head, head + twin))
            {
                twin--;
            }

            if (twin > 0)
            {
                RotatedSecondOrderCone.Turn(lowering, cone.Dimension, twin);
                lowering.AddCone(new RotatedSecondOrderCone(cone.Dimension));
            }

            return twin > 0;
        });
        squares?.IsSharper = true;
        return squares;
    }

    /// <summary>Whether two rows have entries, in the same places and of the same magnitudes.</summary>
    private static bool AreTwins(SparseMatrix byRow, int first, int second)
    {
        int at = byRow.Starts[first], other = byRow.Starts[second], count = byRow.Starts[first + 1] - at;
        bool same = count > 0 && count == byRow.Starts[second + 1] - other;
        for (int k = 0; k < count && same; k++)
        {
            same = byRow.Indices[at + k] == byRow.Indices[other + k]
                && Math.Abs(byRow.Entries[at + k]) == Math.Abs(byRow.Entries[other + k]);
        }

        return same;
    }
}
