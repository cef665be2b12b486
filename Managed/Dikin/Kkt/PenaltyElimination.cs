using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Kkt;

/// <summary>
/// Takes the variables of a <see cref="PenalizedBlock"/>'s term U out of a solve, and finds them afterwards. They are the block's
/// variables with curvature, one in each of its rows, and they have no other entries.
/// </summary>
internal sealed class PenaltyElimination
{
    private readonly Problem problem;
    private readonly PenalizedBlock block;
    private readonly ConeRows others;

    /// <summary>The variable of each of the block's rows.</summary>
    private readonly int[] variables;

    private readonly double[] rows, values;

    public PenaltyElimination(Problem problem, PenalizedBlock block, ConeRows others)
    {
        this.problem = problem;
        this.block = block;
        this.others = others;
        variables = new int[block.Dimension];
        rows = new double[block.Dimension];
        values = new double[others.Variables.Length];
        SparseMatrix a = problem.A;
        for (int j = 0; j < a.Columns; j++)
        {
            if (a.Starts[j] < a.Starts[j + 1] && a.Indices[a.Starts[j]] - block.Offset is >= 0 and int row
                && row < block.Dimension && Takes(problem, block, j))
            {
                variables[row] = j;
            }
        }
    }

    /// <summary>Whether a variable in a block's rows is left out of the factorization.</summary>
    public static bool Takes(Problem problem, ConeBlock block, int variable) =>
        block is PenalizedBlock && problem.P.Find(variable, variable) >= 0;

    /// <summary>Takes in the problem's current values.</summary>
    public void Load()
    {
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = problem.P[variables[i], variables[i]] / (Coefficient(i) * Coefficient(i));
        }

        block.Weigh(rows);
    }

    /// <summary>Folds U's part of the right side into the rest.</summary>
    public void Eliminate(Span<double> f)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = f[variables[i]] / Coefficient(i);
        }

        block.Eliminate(rows);
        for (int k = 0; k < values.Length; k++)
        {
            f[others.Variables[k]] -= others.Matrix.ColumnDot(k, rows);
        }
    }

    /// <summary>Writes U's part of the solution, given the rest.</summary>
    public void Recover(Span<double> u)
    {
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = u[others.Variables[k]];
        }

        Array.Clear(rows);
        others.Matrix.MultiplyAdd(1, values, rows);
        block.Recover(rows);
        for (int i = 0; i < rows.Length; i++)
        {
            u[variables[i]] = rows[i] / Coefficient(i);
        }
    }

    private double Coefficient(int row) => problem.A.Entries[problem.A.Starts[variables[row]]];
}
