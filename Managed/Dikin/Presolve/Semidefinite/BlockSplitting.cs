using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Splits a semidefinite cone whose data are block diagonal after a permutation; blocks of order 1 become inequalities.
/// Between the blocks, S and Z are zero.
/// </summary>
internal sealed class BlockSplitting : Reduction
{
    /// <summary>The original row of each reduced one.</summary>
    private readonly int[] rows;

    private BlockSplitting(Problem original, int[] rows, Cone[] cones)
        : base(original)
    {
        this.rows = rows;
        var renumbered = new int[original.Rows];
        for (int k = 0; k < rows.Length; k++)
        {
            renumbered[rows[k]] = k;
        }

        SparseMatrix a = original.A;
        var entries = new TripletList(a.Entries.Length);
        for (int j = 0, at = 0; j < a.Columns; j++)
        {
            for (; at < a.Starts[j + 1]; at++)
            {
                if (a.Entries[at] != 0)
                {
                    entries.Add(renumbered[a.Indices[at]], j, a.Entries[at]);
                }
            }
        }

        Reduced = new Problem(
            original.P, original.Cost, entries.ToMatrix(rows.Length, a.Columns),
            Array.ConvertAll(rows, i => original.RightSide[i]), cones, original.Constant);
    }

    public override Problem Reduced { get; }

    /// <summary>Null if no cone splits.</summary>
    public static BlockSplitting? TryCreate(Problem problem)
    {
        if (!problem.ConeArray.Any(cone => cone is SemidefiniteCone))
        {
            return null;
        }

        bool[] used = Array.ConvertAll(problem.RightSide, b => b != 0);
        for (int at = 0; at < problem.A.Entries.Length; at++)
        {
            used[problem.A.Indices[at]] |= problem.A.Entries[at] != 0;
        }

        List<int> rows = [];
        List<int> scalars = [];
        List<Cone> cones = [];
        int offset = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            if (cone is SemidefiniteCone matrices)
            {
                foreach (int[] part in Components(matrices.Order, used.AsSpan(offset, cone.Dimension)))
                {
                    (part.Length == 1 ? scalars : rows).AddRange(
                        part.SelectMany((j, k) => part[k..].Select(i => offset + matrices.IndexOf(i, j))));
                    cones.AddRange(part.Length == 1 ? [] : [new SemidefiniteCone(part.Length)]);
                }
            }
            else
            {
                rows.AddRange(Enumerable.Range(offset, cone.Dimension));
                cones.Add(cone);
            }

            offset += cone.Dimension;
        }

        return rows.Count == problem.Rows ? null
            : new BlockSplitting(problem, [.. rows, .. scalars], [.. cones, new NonnegativeCone(scalars.Count)]);
    }

    public override void Restore(Status claim, Point reduced, Point original)
    {
        reduced.X.CopyTo(original.X, 0);
        Array.Clear(original.S);
        Array.Clear(original.Z);
        for (int k = 0; k < rows.Length; k++)
        {
            (original.S[rows[k]], original.Z[rows[k]]) = (reduced.S[k], reduced.Z[k]);
        }
    }

    private static IEnumerable<int[]> Components(int order, ReadOnlySpan<bool> used)
    {
        var groups = new DisjointSets(order);
        for (int j = 0, at = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                if (used[at++])
                {
                    groups.Attach(groups.Find(i), groups.Find(j));
                }
            }
        }

        return Enumerable.Range(0, order).GroupBy(groups.Find).Select(group => group.ToArray());
    }
}
