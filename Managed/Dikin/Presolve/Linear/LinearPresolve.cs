using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Removes the equalities, inequalities and variables that need no solver. The other cones keep all their rows.
/// </summary>
internal sealed class LinearPresolve : Reduction
{
    private readonly SparseMatrix byRow;
    private readonly Postsolve undo;
    private readonly int[] rows, variables;

    /// <summary>The rows that were dropped, and whether each is an inequality.</summary>
    private readonly (int Row, bool HasSlack)[] dropped;

    private LinearPresolve(WorkingProblem work, RowKind[] before)
        : base(work.Original)
    {
        (byRow, undo) = (work.ByRow, work.Undo);
        Reduced = work.Extract(out rows, out variables);
        dropped = [.. Enumerable.Range(0, before.Length).Where(i => work.Kinds[i] == RowKind.Dropped)
            .Select(i => (i, before[i] != RowKind.Equality))];
    }

    public override Problem Reduced { get; }

    /// <summary>Null if there is nothing to remove.</summary>
    public static LinearPresolve? TryCreate(Problem problem)
    {
        if (!problem.ConeArray.Any(cone => cone.IsSeparable && cone.Dimension > 0))
        {
            return null;
        }

        var work = new WorkingProblem(problem);
        RowKind[] before = [.. work.Kinds];
        var bounds = new BoundReductions(work);
        bounds.Run();
        if (RepeatedRows.Remove(work))
        {
            bounds.Run();
        }

        if (!IsolateContradiction(work))
        {
            DependentRows.Remove(work);
        }

        return work.Kinds.Contains(RowKind.Dropped) || work.IsRemoved.Contains(true) ? new LinearPresolve(work, before) : null;
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        double weight = claim is Status.PrimalInfeasible or Status.DualInfeasible ? 0 : 1;
        Array.Clear(original.X);
        Array.Clear(original.Z);
        for (int k = 0; k < variables.Length; k++)
        {
            original.X[variables[k]] = reduced.X[k];
        }

        for (int k = 0; k < rows.Length; k++)
        {
            (original.S[rows[k]], original.Z[rows[k]]) = (reduced.S[k], reduced.Z[k]);
        }

        undo.RestoreVariables(Original, byRow, weight, original.X);
        undo.RestoreMultipliers(Original, weight, original.X, original.Z);
        foreach ((int row, bool hasSlack) in dropped)
        {
            original.S[row] = hasSlack
                ? Math.Max(0, (weight == 0 ? 0 : Original.RightSide[row]) - byRow.ColumnDot(row, original.X)) : 0;
        }
    }

    /// <summary>If an empty row plainly cannot hold, leaves only that row, so that the certificate comes out exact.</summary>
    private static bool IsolateContradiction(WorkingProblem work)
    {
        const double Plain = 1e-6;
        for (int i = 0; i < work.Kinds.Length; i++)
        {
            if (work.RowCounts[i] == 0 && work.Kinds[i] is RowKind.Equality or RowKind.Inequality
                && Math.Abs(work.B[i]) > Plain * Math.Max(1, work.BSize[i]))
            {
                RowKind kind = work.Kinds[i];
                Array.Fill(work.Kinds, RowKind.Dropped);
                Array.Fill(work.IsRemoved, true);
                work.Kinds[i] = kind;
                return true;
            }
        }

        return false;
    }
}
