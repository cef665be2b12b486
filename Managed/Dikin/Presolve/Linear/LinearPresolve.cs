using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Removes the equalities, inequalities and variables that need no solver. The other cones keep all their rows.
/// </summary>
internal sealed class LinearPresolve : Reduction
{
    /// <summary>Sweeps go on while each removes this share of the rows and variables.</summary>
    private const double WorthAnotherSweep = 0.005;

    private readonly Postsolve undo;

    /// <summary>The original index of each row and variable that remains.</summary>
    private readonly int[] rows, variables;

    private LinearPresolve(WorkingProblem work)
        : base(work.Original)
    {
        undo = work.Undo;
        var chosen = new List<int>(work.Kinds.Length);
        int equalities = Choose(RowKind.Equality), inequalities = Choose(RowKind.Inequality) + Choose(RowKind.Bound);
        Choose(RowKind.Conic);
        rows = [.. chosen];

        // A contradiction is left alone in the problem, so that its certificate comes out exact.
        bool isWhole = work.Contradiction is null;
        variables = new int[isWhole ? work.IsRemoved.AsSpan().Count(false) : 0];
        for (int j = 0, k = 0; k < variables.Length; j++)
        {
            variables[k] = j;
            k += work.IsRemoved[j] ? 0 : 1;
        }

        Cone[] cones = [
            new ZeroCone(equalities), new NonnegativeCone(inequalities),
            .. Original.ConeArray.Where(cone => isWhole && !cone.IsSeparable)];
        var curvature = SparseLines.ColumnsOf(Original.P, work.IsRemoved);
        Reduced = new Problem(
            Extract(curvature, variables), Array.ConvertAll(variables, j => work.Q[j]),
            Extract(work.Rows, rows), Array.ConvertAll(rows, i => work.B[i]), cones, work.Constant);

        int Choose(RowKind kind)
        {
            RowKind[] kinds = work.Kinds;
            int before = chosen.Count;
            for (int i = work.Contradiction ?? 0, end = (work.Contradiction + 1) ?? kinds.Length; i < end; i++)
            {
                if (kinds[i] == kind)
                {
                    chosen.Add(i);
                }
            }

            return chosen.Count - before;
        }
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
        Settle(work);
        Apply(RepeatedRows.Remove);
        SubstituteAll();
        if (Apply(DropNeedlessBounds) + Apply(ParallelColumns.Remove) > 0)
        {
            SubstituteAll();
        }

        Apply(RepeatedRows.Remove);
        Apply(DependentRows.Remove);
        return work.Removed > 0 || work.Contradiction is not null ? new LinearPresolve(work) : null;

        int Apply(Action<WorkingProblem> reduce)
        {
            int removed = work.Removed;
            if (work.MayGoOn())
            {
                reduce(work);
                Settle(work);
            }

            return work.Removed - removed;
        }

        void SubstituteAll()
        {
            while (Apply(Substitutions.Sweep) > WorthAnotherSweep * (problem.Rows + problem.Variables - work.Removed))
            {
            }
        }
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        double weight = claim is Status.PrimalInfeasible or Status.DualInfeasible ? 0 : 1;
        Array.Clear(original.X);
        Array.Clear(original.Z);
        Array.Clear(original.S);
        for (int k = 0; k < variables.Length; k++)
        {
            original.X[variables[k]] = reduced.X[k];
        }

        for (int k = 0; k < rows.Length; k++)
        {
            original.Z[rows[k]] = reduced.Z[k];
        }

        undo.Restore(Original.P, weight, original.X, original.Z);
        Original.A.MultiplyAdd(-1, original.X, original.S);
        int i = 0, conic = Reduced.ConeArray[0].Dimension + Reduced.ConeArray[1].Dimension;
        foreach (Cone cone in Original.ConeArray)
        {
            bool isOrthant = cone.IsOrthant;
            for (int end = i + cone.Dimension; i < end; i++)
            {
                original.Z[i] = isOrthant ? Math.Max(0, original.Z[i]) : original.Z[i];
                original.S[i] = isOrthant ? Math.Max(0, original.S[i] + (weight == 0 ? 0 : Original.RightSide[i]))
                    : cone.IsSeparable || conic == rows.Length ? 0 : reduced.S[conic++];
            }
        }
    }

    /// <summary>Examines the rows and columns that have changed, until none has.</summary>
    private static void Settle(WorkingProblem work)
    {
        while (work.ChangedRows.Count + work.ChangedColumns.Count > 0 && work.Contradiction is null)
        {
            // Short rows go first, since the long ones are examined over the bounds that those give.
            for (int left = work.ChangedRows.Count; left > 0; left--)
            {
                int row = work.ChangedRows.Take();
                if (work.Rows.Counts[row] > 1 && work.IsGeneral(row))
                {
                    work.ChangedRows.Add(row);
                }
                else
                {
                    RowReductions.Reduce(work, row);
                }
            }

            for (int left = work.ChangedRows.Count; left > 0; left--)
            {
                RowReductions.Reduce(work, work.ChangedRows.Take());
            }

            for (int left = work.ChangedColumns.Count; left > 0; left--)
            {
                ColumnReductions.Reduce(work, work.ChangedColumns.Take());
            }
        }
    }

    private static void DropNeedlessBounds(WorkingProblem work)
    {
        for (int j = 0; j < work.Q.Length && work.MayGoOn(); j++)
        {
            ColumnReductions.DropNeedlessBound(work, j);
        }
    }

    /// <summary>The matrix with these lines as its rows, over the variables that remain.</summary>
    private SparseMatrix Extract(SparseLines lines, int[] chosen)
    {
        int[] renumbered = new int[Original.Variables], starts = new int[variables.Length + 2];
        Array.Fill(renumbered, -1);
        for (int k = 0; k < variables.Length; k++)
        {
            renumbered[variables[k]] = k;
        }

        foreach (int line in chosen)
        {
            foreach (int j in lines[line].Indices)
            {
                starts[renumbered[j] + 2] += renumbered[j] >= 0 ? 1 : 0;
            }
        }

        for (int k = 2; k < starts.Length; k++)
        {
            starts[k] += starts[k - 1];
        }

        (int[] indices, double[] entries) = (new int[starts[^1]], new double[starts[^1]]);
        for (int k = 0; k < chosen.Length; k++)
        {
            foreach ((int j, double a) in lines[chosen[k]])
            {
                if (renumbered[j] >= 0)
                {
                    int at = starts[renumbered[j] + 1]++;
                    (indices[at], entries[at]) = (k, a);
                }
            }
        }

        return new SparseMatrix(chosen.Length, variables.Length, starts[..^1], indices, entries);
    }
}
