using Dikin.Cones;
using Dikin.Sparse;

namespace Dikin.Problems;

/// <summary>
/// An F with FᵀF = Q, for a constraint. If Q has a deficit δ, twice δ of its diagonal is added: once inside the factor, and once
/// as rows of their own at its end, from which the verifier can tell how much was added.
/// </summary>
internal sealed record QuadraticFactor(SparseMatrix Matrix, double Deficit)
{
    /// <summary>Null if Q is not convex by the rule of <see cref="Convexity"/>.</summary>
    public static QuadraticFactor? Of(SparseMatrix q)
    {
        if (SemidefiniteFactor.Of(q, Convexity.Negligible) is { } exact)
        {
            return new(exact, 0);
        }

        // The margin keeps the shifted matrix's last pivots clear of rounding.
        int n = q.Columns;
        double deficit = new Convexity(q).Deficit(q, q), shift = 1.1 * Math.Max(deficit, Convexity.Negligible);
        SparseMatrix shifted = q.CopyValues();
        for (int j = 0; j < n; j++)
        {
            if (q.Find(j, j) is >= 0 and int at)
            {
                shifted.Entries[at] *= 1 + shift;
            }
        }

        if (double.IsInfinity(deficit) || SemidefiniteFactor.Of(shifted, Convexity.Negligible) is not { } factor)
        {
            return null;
        }

        var entries = new TripletList();
        for (int j = 0, at = 0; j < n && deficit > 0; j++)
        {
            for (; at < factor.Starts[j + 1]; at++)
            {
                entries.Add(factor.Indices[at], j, factor.Entries[at]);
            }

            entries.Add(factor.Rows + j, j, Math.Sqrt(shift * q[j, j]));
        }

        return new(deficit > 0 ? entries.ToMatrix(factor.Rows + n, n) : factor, deficit);
    }

    /// <summary>Notes its repair, if any, for a cone that holds it from the given row on.</summary>
    public ConvexityRepair AddRepair(int firstRow, ConvexityRepair repair)
    {
        repair.Add(firstRow + Matrix.Rows - Matrix.Columns, Deficit > 0 ? Matrix.Columns : 0, () => Deficit);
        return repair;
    }
}
