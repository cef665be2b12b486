using System.Globalization;
using Dikin.Cones;
using Dikin.Problems;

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
    private readonly int[] starts;

    public ConicEntries(Problem problem)
    {
        this.problem = problem;
        starts = new int[problem.ConeArray.Length];
        for (int k = 1; k < starts.Length; k++)
        {
            starts[k] = starts[k - 1] + problem.ConeArray[k - 1].Dimension;
        }
    }

    /// <summary>The nonzeros of b. These formats have no infinity, so a row that is switched off becomes 1 ≥ 0.</summary>
    public IEnumerable<ConicEntry> Constants()
    {
        double[] b = problem.RightSide;
        return Enumerable.Range(0, b.Length).Where(i => b[i] != 0).Select(i => Place(i, -1, double.IsFinite(b[i]) ? b[i] : 1));
    }

    /// <summary>The nonzeros of -A, variable by variable.</summary>
    public IEnumerable<ConicEntry> Coefficients()
    {
        for (int j = 0; j < problem.Variables; j++)
        {
            for (int p = problem.A.Starts[j]; p < problem.A.Starts[j + 1]; p++)
            {
                if (problem.A.Entries[p] != 0 && double.IsFinite(problem.RightSide[problem.A.Indices[p]]))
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
        int found = Array.BinarySearch(starts, row), cone = found < 0 ? ~found - 1 : found, offset = row - starts[cone];
        if (problem.ConeArray[cone] is not SemidefiniteCone matrix)
        {
            return new ConicEntry(cone, variable, offset, offset, value);
        }

        // Counted from the end, the columns of the triangle have 1, 2, 3, … entries.
        int fromEnd = matrix.Dimension - 1 - offset, j = matrix.Order - 1 - (int)((Math.Sqrt((8.0 * fromEnd) + 1) - 1) / 2);
        int i = j + offset - matrix.IndexOf(j, j);
        return new ConicEntry(cone, variable, i, j, i == j ? value : Unscale(value));
    }
}
