using System.Runtime.InteropServices;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>
/// Replaces a chordal cone by a semidefinite cone for each clique, since S is in it exactly when it is a sum of semidefinite
/// matrices on the cliques (Agler et al.). Each entry of a separator gets a free variable, its tie, which moves that much of the
/// entry from the parent to the child. The tie's dual constraint makes their multipliers agree. A tree that is marked for
/// completion becomes one <see cref="CompletionCone"/> instead.
/// </summary>
internal sealed class CliqueSplitting : Reduction
{
    /// <summary>For each original row, its row in the cone that owns it, and that cone's ties to its parent.</summary>
    private readonly int[] rowOf;

    private readonly Range[] tiesOf;

    /// <summary>For each tie, its rows in the child and in the parent, and the original row that it is a part of.</summary>
    private readonly List<(int Child, int Parent, int Row)> ties = [];

    private readonly List<Cone> cones = [];
    private int originalRows, rows;

    private CliqueSplitting(Problem original, bool overlaps)
        : base(original)
    {
        rowOf = new int[original.Rows];
        tiesOf = new Range[original.Rows];
        foreach (Cone cone in original.ConeArray)
        {
            if (cone is not ChordalCone { Tree: var tree })
            {
                Append(cone, cone.Dimension);
            }
            else if (overlaps)
            {
                Split(tree);
            }
            else
            {
                Rejoin(tree);
            }
        }

        SparseMatrix a = original.A, p = original.P;
        int n = a.Columns + ties.Count;
        int[] starts = [.. a.Starts, .. Enumerable.Range(1, ties.Count).Select(k => a.Entries.Length + (2 * k))];
        int[] indices = new int[starts[^1]];
        double[] entries = new double[starts[^1]], q = new double[n], b = new double[rows];
        a.Entries.CopyTo(entries, 0);
        for (int j = 0; j < a.Columns; j++)
        {
            Range column = a.Starts[j]..a.Starts[j + 1];
            Place(a.Indices.AsSpan(column), indices.AsSpan(column));
            indices.AsSpan(column).Sort(entries.AsSpan(column));
        }

        for (int k = 0, at = a.Entries.Length; k < ties.Count; k++, at += 2)
        {
            (indices[at], entries[at]) = (ties[k].Child, -1);
            (indices[at + 1], entries[at + 1]) = (ties[k].Parent, 1);
        }

        for (int i = 0; i < rowOf.Length; i++)
        {
            b[rowOf[i]] = original.RightSide[i];
        }

        original.Q.CopyTo(q);
        int[] padding = [.. p.Starts, .. Enumerable.Repeat(p.Entries.Length, ties.Count)];
        var padded = new SparseMatrix(n, n, padding, p.Indices, p.Entries);
        Reduced = new Problem(padded, q, new SparseMatrix(rows, n, starts, indices, entries), b, [.. cones], original.Constant);
    }

    public override Problem Reduced { get; }

    /// <summary>Whether any cliques overlap or are completed, and there is room for a whole cone for each tree instead.</summary>
    public override bool HasPlainerForm => (ties.Count > 0 || cones.Exists(cone => cone is CompletionCone))
        && Footprint.Fits(Original.ConeArray.OfType<ChordalCone>().SelectMany(
            cone => cone.Tree.Trees().Select(tree => new SemidefiniteCone(cone.Tree.Vertices(tree).Length))));

    /// <summary>Null if there is no chordal cone. Without overlaps, each tree of cliques becomes one cone.</summary>
    public static CliqueSplitting? TryCreate(Problem problem, bool overlaps) =>
        problem.ConeArray.Any(cone => cone is ChordalCone) ? new CliqueSplitting(problem, overlaps) : null;

    public override void Restore(Status claim, Point reduced, Point original)
    {
        Array.Copy(reduced.X, original.X, original.X.Length);
        for (int i = 0; i < rowOf.Length; i++)
        {
            (original.S[i], original.Z[i]) = (reduced.S[rowOf[i]], reduced.Z[rowOf[i]]);
        }

        foreach ((int child, _, int row) in ties)
        {
            original.S[row] += reduced.S[child];
        }
    }

    /// <summary>
    /// Finds the reduced rows for one variable. Any clique that has an entry may take its coefficient, so each stays in the
    /// clique of the one before if it can: a variable that touches few cones keeps the Newton system sparse.
    /// </summary>
    private void Place(ReadOnlySpan<int> originals, Span<int> reduced)
    {
        ReadOnlySpan<(int Child, int Parent, int Row)> shared = [];
        for (int k = 0; k < originals.Length; k++)
        {
            while (!shared.IsEmpty && shared[0].Row < originals[k])
            {
                shared = shared[1..];
            }

            bool stays = !shared.IsEmpty && shared[0].Row == originals[k];
            reduced[k] = stays ? shared[0].Child : rowOf[originals[k]];
            shared = stays ? shared : CollectionsMarshal.AsSpan(ties)[tiesOf[originals[k]]];
        }
    }

    /// <summary>Adds a cone whose first rows are the next ones of the original.</summary>
    private void Append(Cone cone, int taken)
    {
        for (int i = 0; i < taken; i++)
        {
            rowOf[originalRows++] = rows + i;
        }

        rows += cone.Dimension;
        cones.Add(cone);
    }

    /// <summary>Adds the cones of the cliques, with those of order 1 as one orthant. Returns the others' first rows.</summary>
    private int[] Append(Clique[] cliques, bool takesRows)
    {
        var firstRows = new int[cliques.Count(clique => clique.Order > 1)];
        for (int k = 0, treeStart = 0; k < firstRows.Length; treeStart = cliques[k++].Parent == 0 ? k : treeStart)
        {
            firstRows[k] = rows;
            if (!cliques[k].IsCompleted)
            {
                Append(new SemidefiniteCone(cliques[k].Order), takesRows ? cliques[k].OwnEntries : 0);
            }
            else if (cliques[k].Parent == 0)
            {
                var cone = new CompletionCone(cliques[treeStart..(k + 1)]);
                Append(cone, cone.Dimension);
            }
        }

        if (cliques.Length - firstRows.Length is > 0 and int singles)
        {
            Append(new NonnegativeCone(singles), takesRows ? singles : 0);
        }

        return firstRows;
    }

    private void Rejoin(CliqueTree tree)
    {
        var whole = new CliqueTree(tree.Order, [.. tree.Trees().Select(cliques => new Clique(tree.Vertices(cliques), [], 0))]);
        foreach ((int i, int j) in tree.Entries())
        {
            rowOf[originalRows++] = rows + whole.RowOf(i, j);
        }

        Append(whole.Cliques, takesRows: false);
    }

    private void Split(CliqueTree tree)
    {
        Clique[] cliques = tree.Cliques;
        int offset = originalRows;
        int[] firstRows = Append(cliques, takesRows: true);
        for (int k = 0; k < firstRows.Length; k++)
        {
            if (cliques[k].IsCompleted)
            {
                continue;
            }

            int parent = k + cliques[k].Parent;
            tiesOf.AsSpan(offset)[tree.OwnRows(k)].Fill(ties.Count..(ties.Count + cliques[k].SharedEntries));
            int[] places = Array.ConvertAll(cliques[k].Separator, vertex => tree.PlaceOf(vertex, parent));
            for (int j = 0, at = 0; j < places.Length; j++)
            {
                for (int i = j; i < places.Length; i++, at++)
                {
                    int inParent = firstRows[parent] + Svec.Index(places[i], places[j], cliques[parent].Order);
                    ties.Add((firstRows[k] + cliques[k].OwnEntries + at, inParent, offset + tree.SharedRows(k)[at]));
                }
            }
        }
    }
}
