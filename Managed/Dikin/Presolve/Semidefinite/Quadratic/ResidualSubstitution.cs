using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Moves the square of a residual onto the variable that it measures. A residual is a variable t with a square in the cost and
/// one entry, in an equality ax + αt = b. That is how a modeling layer states ‖X - G‖².
/// </summary>
internal sealed class ResidualSubstitution : Reduction
{
    /// <summary>Each t = Shift + Slope·x, with its equality and its coefficient α there.</summary>
    private readonly List<(int T, int X, int Row, double Alpha, double Slope, double Shift)> residuals;

    private readonly int[] keptRows, keptColumns;

    private ResidualSubstitution(Problem original, List<(int T, int X, int Row, double Alpha, double Slope, double Shift)> found)
        : base(original)
    {
        residuals = found;
        int[] rowOf = new int[original.Rows], columnOf = new int[original.Variables];
        foreach (var residual in residuals)
        {
            rowOf[residual.Row] = columnOf[residual.T] = -1;
        }

        keptRows = Selection.Renumber(rowOf);
        keptColumns = Selection.Renumber(columnOf);
        TripletList p = Selection.Kept(original.P, columnOf, columnOf);
        double[] q = Array.ConvertAll(keptColumns, j => original.Cost[j]);
        double constant = original.Constant;
        foreach ((int t, int x, _, _, double slope, double shift) in residuals)
        {
            double square = original.P[t, t];
            p.Add(columnOf[x], columnOf[x], square * slope * slope);
            q[columnOf[x]] += ((square * shift) + original.Cost[t]) * slope;
            constant += ((square * shift / 2) + original.Cost[t]) * shift;
        }

        var rows = new ConeIndex(original.ConeArray);
        Cone[] cones = [.. original.ConeArray.Select((cone, k) => !cone.IsEquality ? cone
            : new ZeroCone(cone.Dimension - rowOf.AsSpan(rows.FirstRow(k), cone.Dimension).Count(-1)))];
        Reduced = new Problem(
            p.ToMatrix(q.Length, q.Length), q, Selection.Kept(original.A, rowOf, columnOf).ToMatrix(keptRows.Length, q.Length),
            Array.ConvertAll(keptRows, i => original.RightSide[i]), cones, constant);
    }

    public override Problem Reduced { get; }

    /// <summary>Null if there is no residual.</summary>
    public static ResidualSubstitution? TryCreate(Problem problem)
    {
        SparseMatrix a = problem.A, p = problem.P, byRow = a.Transpose();
        var rows = new ConeIndex(problem.ConeArray);
        List<(int, int, int, double, double, double)> residuals = [];
        for (int t = 0; t < a.Columns; t++)
        {
            if (a.Starts[t + 1] != a.Starts[t] + 1 || p.Starts[t + 1] != p.Starts[t] + 1 || !(p[t, t] > 0))
            {
                continue;
            }

            int row = a.Indices[a.Starts[t]], first = byRow.Starts[row], other = byRow.Indices[first] == t ? first + 1 : first;
            double alpha = a.Entries[a.Starts[t]];
            if (alpha != 0 && byRow.Starts[row + 1] == first + 2 && problem.ConeArray[rows.Find(row).Cone].IsEquality
                && byRow.Indices[other] is int x && a.Starts[x + 1] > a.Starts[x] + 1)
            {
                residuals.Add((t, x, row, alpha, -byRow.Entries[other] / alpha, problem.RightSide[row] / alpha));
            }
        }

        return residuals.Count > 0 ? new ResidualSubstitution(problem, residuals) : null;
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        for (int k = 0; k < keptColumns.Length; k++)
        {
            original.X[keptColumns[k]] = reduced.X[k];
        }

        for (int k = 0; k < keptRows.Length; k++)
        {
            (original.S[keptRows[k]], original.Z[keptRows[k]]) = (reduced.S[k], reduced.Z[k]);
        }

        foreach ((int t, int x, int row, double alpha, double slope, double shift) in residuals)
        {
            original.X[t] = (claim == Status.DualInfeasible ? 0 : shift) + (slope * original.X[x]);
            double gradient = (Original.P[t, t] * original.X[t]) + Original.Cost[t];
            (original.S[row], original.Z[row]) = (0, claim == Status.PrimalInfeasible ? 0 : -gradient / alpha);
        }
    }
}
