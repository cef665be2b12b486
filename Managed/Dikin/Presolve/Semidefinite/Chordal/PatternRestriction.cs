using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Drops the rows of a sparse semidefinite cone that lie outside a chordal pattern around its data. They say 0 + s = 0, and their
/// multipliers only have to complete Z. What is left has the original's own numbers, and every error of a point in it is that of
/// the restored point in the original, so it can stand for the original in a verdict. Nothing here but the restored point has an
/// entry for each of the original's rows.
/// </summary>
internal sealed class PatternRestriction : Reduction
{
    private readonly ConeIndex originalRows, reducedRows;
    private readonly Cone[] cones;

    private PatternRestriction(Problem original, Cone[] cones)
        : base(original)
    {
        this.cones = cones;
        originalRows = new ConeIndex(original.ConeArray);
        reducedRows = new ConeIndex(cones);
        var b = new double[reducedRows.Rows];
        Restrict(original.RightSideColumn()).MultiplyAdd(1, [1], b);
        Reduced = new Problem(original.P, original.Cost, Restrict(original.A), b, cones, original.Constant);
    }

    public override Problem Reduced { get; }

    /// <summary>Null if every cone is best left whole.</summary>
    public static PatternRestriction? TryCreate(Problem problem)
    {
        if (!problem.ConeArray.Any(cone => cone is SemidefiniteCone))
        {
            return null;
        }

        Cone[] cones = [.. problem.ConeArray.Zip(BlockPattern.Of(problem), (cone, parts) =>
            parts is not null && CliqueChoice.For(((SemidefiniteCone)cone).Order, parts) is { } tree
                ? new ChordalCone(tree)
                : cone)];
        return cones.SequenceEqual(problem.ConeArray) ? null : new PatternRestriction(problem, cones);
    }

    /// <summary>Turns the reduced problem's solution into the original's, whose s and z wait until they are read.</summary>
    public void RestoreOnDemand(Solution solution)
    {
        solution.MostViolatedRow = solution.MostViolatedRow < 0 ? -1 : OriginalRow(solution.MostViolatedRow);
        solution.Widen(reduced =>
        {
            MemoryGuard.RequireArrays(Original.Rows, 2, "The solution, with every entry of its matrices,");
            var whole = new Point(Original.Variables, Original.Rows);
            Restore(solution.Status, reduced, whole);
            return whole;
        });
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        reduced.X.CopyTo(original.X, 0);
        for (int k = 0; k < cones.Length; k++)
        {
            Range from = reducedRows.FirstRow(k)..reducedRows.FirstRow(k + 1);
            Range to = originalRows.FirstRow(k)..originalRows.FirstRow(k + 1);
            if (cones[k] is not ChordalCone cone)
            {
                reduced.S.AsSpan(from).CopyTo(original.S.AsSpan(to));
                reduced.Z.AsSpan(from).CopyTo(original.Z.AsSpan(to));
                continue;
            }

            original.S.AsSpan(to).Clear();
            original.Z.AsSpan(to).Clear();
            Completion.Fill(cone, reduced.Z.AsSpan(from), original.Z.AsSpan(to));
            int at = from.Start.Value;
            foreach ((int i, int j) in cone.Tree.Entries())
            {
                int row = to.Start.Value + Svec.Index(i, j, cone.Tree.Order);
                (original.S[row], original.Z[row]) = (reduced.S[at], reduced.Z[at]);
                at++;
            }
        }
    }

    private SparseMatrix Restrict(SparseMatrix data)
    {
        var entries = new TripletList(data.Entries.Length);
        for (int j = 0, at = 0; j < data.Columns; j++)
        {
            for (; at < data.Starts[j + 1]; at++)
            {
                if (data.Entries[at] != 0)
                {
                    entries.Add(ReducedRow(data.Indices[at]), j, data.Entries[at]);
                }
            }
        }

        return entries.ToMatrix(reducedRows.Rows, data.Columns);
    }

    private int OriginalRow(int row)
    {
        (int k, int offset) = reducedRows.Find(row);
        if (cones[k] is ChordalCone { Tree: var tree })
        {
            (int i, int j) = tree.Entries().ElementAt(offset);
            offset = Svec.Index(i, j, tree.Order);
        }

        return originalRows.FirstRow(k) + offset;
    }

    private int ReducedRow(int row)
    {
        (int k, int offset) = originalRows.Find(row);
        if (cones[k] is ChordalCone { Tree: var tree })
        {
            MatrixEntry entry = MatrixEntry.At(offset, tree.Order);
            offset = tree.RowOf(entry.Row, entry.Column);
        }

        return reducedRows.FirstRow(k) + offset;
    }
}
