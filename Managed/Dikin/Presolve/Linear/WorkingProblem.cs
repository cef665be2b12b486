using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

internal enum RowKind : byte
{
    Dropped,
    Equality,
    Inequality,

    /// <summary>A row of a cone that does not separate, which presolve leaves in place.</summary>
    Conic,
}

/// <summary>A problem from which rows and variables are being removed. The matrix itself never changes.</summary>
internal sealed class WorkingProblem
{
    /// <summary>A difference under this share of its terms is rounding.</summary>
    public const double Rounding = 1e-12;

    public WorkingProblem(Problem problem)
    {
        Original = problem;
        ByRow = problem.A.Transpose();
        B = [.. problem.RightSide];
        Q = [.. problem.Cost];
        Constant = problem.Constant;
        BSize = Array.ConvertAll(B, Math.Abs);
        (Kinds, RowCounts, IsRemoved) = (new RowKind[problem.Rows], new int[problem.Rows], new bool[problem.Variables]);
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            for (int end = row + cone.Dimension; row < end; row++)
            {
                Kinds[row] = double.IsInfinity(B[row]) ? RowKind.Dropped
                    : cone is ZeroCone ? RowKind.Equality : cone.IsSeparable ? RowKind.Inequality : RowKind.Conic;
                foreach ((int, double) _ in Row(row))
                {
                    RowCounts[row]++;
                }
            }
        }
    }

    public Problem Original { get; }

    public SparseMatrix ByRow { get; }

    public double[] B { get; }

    /// <summary>The size of the terms that have gone into each entry of <see cref="B"/>.</summary>
    public double[] BSize { get; }

    public double[] Q { get; }

    public double Constant { get; set; }

    public RowKind[] Kinds { get; }

    /// <summary>The nonzero entries of each row among the variables that remain.</summary>
    public int[] RowCounts { get; }

    public bool[] IsRemoved { get; }

    public Postsolve Undo { get; } = new();

    /// <summary>
    /// A sum, or 0 if it is only the rounding of terms of the given size: the sign of such a rest would decide later reductions.
    /// </summary>
    public static double Sum(double left, double right, double size) => Math.Abs(left + right) <= 1e-14 * size ? 0 : left + right;

    /// <summary>The variables that remain in a row, with their nonzero coefficients.</summary>
    public LiveEntries Row(int row) => new(ByRow, row, IsRemoved);

    public void Fix(int variable, double value, int lowerRow, int upperRow)
    {
        (SparseMatrix a, SparseMatrix p) = (Original.A, Original.P);
        IsRemoved[variable] = true;
        Constant += value * (Q[variable] + (0.5 * p[variable, variable] * value));
        for (int at = p.Starts[variable]; at < p.Starts[variable + 1]; at++)
        {
            Q[p.Indices[at]] = Sum(Q[p.Indices[at]], p.Entries[at] * value, Math.Abs(Q[p.Indices[at]]));
        }

        for (int at = a.Starts[variable]; at < a.Starts[variable + 1]; at++)
        {
            int row = a.Indices[at];
            BSize[row] += Math.Abs(a.Entries[at] * value);
            B[row] = Sum(B[row], -a.Entries[at] * value, double.IsInfinity(B[row]) ? 0 : BSize[row]);
            RowCounts[row] -= a.Entries[at] != 0 ? 1 : 0;
        }

        Undo.Fixed(variable, value, lowerRow, upperRow);
    }

    /// <summary>The problem that remains, with the original index of each of its rows and variables.</summary>
    public Problem Extract(out int[] rows, out int[] variables)
    {
        variables = [.. Enumerable.Range(0, IsRemoved.Length).Where(j => !IsRemoved[j])];
        int[] equalities = RowsOf(RowKind.Equality), inequalities = RowsOf(RowKind.Inequality);
        rows = [.. equalities, .. inequalities, .. RowsOf(RowKind.Conic)];
        List<Cone> cones = [new ZeroCone(equalities.Length), new NonnegativeCone(inequalities.Length)];
        int offset = 0;
        foreach (Cone cone in Original.ConeArray)
        {
            cones.AddRange(!cone.IsSeparable && Kinds[offset] == RowKind.Conic ? [cone] : []);
            offset += cone.Dimension;
        }

        return new Problem(
            Transposed(Original.P, variables, variables), Array.ConvertAll(variables, j => Q[j]),
            Transposed(ByRow, variables, rows), Array.ConvertAll(rows, i => B[i]), [.. cones], Constant);
    }

    /// <summary>The transpose of a submatrix, without its zeros.</summary>
    private static SparseMatrix Transposed(SparseMatrix matrix, int[] rows, int[] columns)
    {
        int[] renumbered = new int[matrix.Rows], starts = new int[rows.Length + 2];
        Array.Fill(renumbered, -1);
        for (int k = 0; k < rows.Length; k++)
        {
            renumbered[rows[k]] = k;
        }

        foreach (int column in columns)
        {
            for (int at = matrix.Starts[column]; at < matrix.Starts[column + 1]; at++)
            {
                int row = renumbered[matrix.Indices[at]];
                starts[row + 2] += row >= 0 && matrix.Entries[at] != 0 ? 1 : 0;
            }
        }

        for (int k = 2; k < starts.Length; k++)
        {
            starts[k] += starts[k - 1];
        }

        (int[] indices, double[] entries) = (new int[starts[^1]], new double[starts[^1]]);
        for (int k = 0; k < columns.Length; k++)
        {
            for (int at = matrix.Starts[columns[k]]; at < matrix.Starts[columns[k] + 1]; at++)
            {
                if (renumbered[matrix.Indices[at]] is >= 0 and int row && matrix.Entries[at] != 0)
                {
                    (indices[starts[row + 1]], entries[starts[row + 1]]) = (k, matrix.Entries[at]);
                    starts[row + 1]++;
                }
            }
        }

        return new SparseMatrix(columns.Length, rows.Length, starts[..^1], indices, entries);
    }

    private int[] RowsOf(RowKind kind) => [.. Enumerable.Range(0, Kinds.Length).Where(i => Kinds[i] == kind)];

    internal struct LiveEntries(SparseMatrix byRow, int row, bool[] isRemoved)
    {
        private readonly int end = byRow.Starts[row + 1];
        private int at = byRow.Starts[row] - 1;

        public readonly (int Variable, double Coefficient) Current => (byRow.Indices[at], byRow.Entries[at]);

        public readonly LiveEntries GetEnumerator() => this;

        public readonly (int Variable, double Coefficient) First()
        {
            LiveEntries copy = this;
            copy.MoveNext();
            return copy.Current;
        }

        public bool MoveNext()
        {
            do
            {
                at++;
            }
            while (at < end && (isRemoved[byRow.Indices[at]] || byRow.Entries[at] == 0));
            return at < end;
        }
    }
}
