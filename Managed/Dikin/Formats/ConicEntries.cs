using System.Globalization;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>One coefficient of a slack, as SDPA and CBF state it: unscaled, and placed within its cone.</summary>
/// <param name="Cone">The index of the cone.</param>
/// <param name="Variable">The variable that it multiplies; -1 for the constant term.</param>
/// <param name="Row">The offset in the cone, or the row in the lower triangle of a matrix.</param>
/// <param name="Column">The column of a matrix; otherwise the same as the row.</param>
/// <param name="Value">The coefficient.</param>
internal readonly record struct ConicEntry(int Cone, int Variable, int Row, int Column, double Value);

/// <summary>Lists the slacks s = b - Ax of a problem for the writers of conic formats.</summary>
internal sealed class ConicEntries
{
    private readonly Problem problem;
    private readonly ConeIndex rows;
    private readonly SparseMatrix b;

    public ConicEntries(Problem problem)
    {
        this.problem = problem;
        rows = new ConeIndex(problem.ConeArray);
        b = problem.RightSideColumn();
    }

    /// <summary>The nonzeros of b. These formats have no infinity, so a row that is switched off becomes 1 ≥ 0.</summary>
    public IEnumerable<ConicEntry> Constants() => Enumerable.Range(0, b.Entries.Length).Where(at => b.Entries[at] != 0)
        .Select(at => Place(b.Indices[at], -1, double.IsFinite(b.Entries[at]) ? b.Entries[at] : 1));

    /// <summary>The nonzeros of -A, variable by variable.</summary>
    public IEnumerable<ConicEntry> Coefficients()
    {
        for (int j = 0; j < problem.Variables; j++)
        {
            for (int p = problem.A.Starts[j]; p < problem.A.Starts[j + 1]; p++)
            {
                if (problem.A.Entries[p] != 0 && double.IsFinite(b[problem.A.Indices[p], 0]))
                {
                    yield return Place(problem.A.Indices[p], j, -problem.A.Entries[p]);
                }
            }
        }
    }

    /// <summary>
    /// Divides by √2 so that multiplying gives the same bits again, preferring the short number that a person wrote.
    /// </summary>
    private static double Unscale(double value)
    {
        double plain = value / Svec.Root2;
        double rounded = double.Parse(plain.ToString("G15", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        foreach (double candidate in (ReadOnlySpan<double>)[rounded, plain, Math.BitDecrement(plain), Math.BitIncrement(plain)])
        {
            if (candidate * Svec.Root2 == value)
            {
                return candidate;
            }
        }

        return plain;
    }

    private ConicEntry Place(int row, int variable, double value)
    {
        (int cone, int offset) = rows.Find(row);
        if (problem.ConeArray[cone] is not SemidefiniteCone matrix)
        {
            return new ConicEntry(cone, variable, offset, offset, value);
        }

        (int i, int j, _) = MatrixEntry.At(offset, matrix.Order);
        return new ConicEntry(cone, variable, i, j, i == j ? value : Unscale(value));
    }
}
