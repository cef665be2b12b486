using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// In large units, an equation whose terms all vanish at the optimum cannot be met to ε by stepping on: that would take more
/// digits than there are. It holds exactly once those terms are set to 0.
/// </summary>
internal static class PointCleaning
{
    /// <summary>Clears the terms of the equations that the verifier last found to fail and vanish. False if none does.</summary>
    public static bool TryClean(Problem problem, Verifier verifier, Point point, double tolerance)
    {
        (SparseMatrix a, SparseMatrix p) = (problem.A, problem.P);
        bool any = false;
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            bool vanishes = verifier.IsVanishingColumn(j, tolerance);
            any |= vanishes;
            for (int end = a.Starts[j + 1]; at < end; at++)
            {
                int i = a.Indices[at];
                if ((vanishes || verifier.IsVanishingRow(i, tolerance)) && a.Entries[at] != 0)
                {
                    point.Z[i] = vanishes ? 0 : point.Z[i];
                    point.X[j] = verifier.IsVanishingRow(i, tolerance) ? 0 : point.X[j];
                }
            }

            for (int k = p.Starts[j]; vanishes && k < p.Starts[j + 1]; k++)
            {
                point.X[p.Indices[k]] = p.Entries[k] != 0 ? 0 : point.X[p.Indices[k]];
            }
        }

        for (int k = 0, row = 0; k < problem.ConeArray.Length; k++)
        {
            Cone cone = problem.ConeArray[k];
            Span<double> z = point.Z.AsSpan(row, cone.Dimension);

            // The multipliers of a cone that has lost one of its large entries were all vanishing.
            if (any && !cone.IsSeparable && z.Contains(0)
                && verifier.Distance(k, z, [], dual: true) > Verifier.Vanishing * Vectors.MaxAbs(z))
            {
                z.Clear();
            }

            for (int end = row + cone.Dimension; row < end; row++)
            {
                if (verifier.IsVanishingRow(row, tolerance))
                {
                    point.S[row] = problem.RightSide[row];
                    any = true;
                }
            }
        }

        return any;
    }
}
