using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// A chordal pattern of a symmetric matrix, as a forest of cliques, with a row for each of its entries. The rows take the cliques
/// in turn, each with the own entries of its scaled lower triangle.
/// </summary>
internal sealed class CliqueTree
{
    /// <summary>For each vertex, the clique that owns it, and its turn when the cliques give up their own vertices.</summary>
    private readonly int[] owner, turn;

    private readonly int[] starts;
    private readonly int[][] sharedRows;

    /// <param name="order">That of the matrix.</param>
    /// <param name="cliques">Tree after tree, children before their parents. The separators get sorted by turn.</param>
    public CliqueTree(int order, Clique[] cliques)
    {
        Order = order;
        Cliques = cliques;
        owner = new int[order];
        turn = new int[order];
        starts = new int[cliques.Length + 1];
        for (int k = 0, next = 0; k < cliques.Length; k++)
        {
            foreach (int vertex in cliques[k].Own)
            {
                owner[vertex] = k;
                turn[vertex] = next++;
            }

            starts[k + 1] = starts[k] + cliques[k].OwnEntries;
            LargestOrder = Math.Max(LargestOrder, cliques[k].Order);
        }

        Comparison<int> byTurn = (one, other) => turn[one] - turn[other];
        foreach (Clique clique in cliques)
        {
            clique.Separator.AsSpan().Sort(byTurn);
        }

        sharedRows = Array.ConvertAll(cliques, RowsOfSeparator);
    }

    public int Order { get; }

    public Clique[] Cliques { get; }

    /// <summary>That of the largest clique.</summary>
    public int LargestOrder { get; }

    /// <summary>The entries of the pattern's lower triangle.</summary>
    public int Rows => starts[^1];

    /// <summary>The entry of each row.</summary>
    public IEnumerable<(int Row, int Column)> Entries()
    {
        foreach (Clique clique in Cliques)
        {
            for (int j = 0; j < clique.Own.Length; j++)
            {
                for (int i = j; i < clique.Order; i++)
                {
                    yield return (clique[i], clique[j]);
                }
            }
        }
    }

    /// <summary>The cliques of each tree, of which the last is its root.</summary>
    public IEnumerable<Range> Trees()
    {
        for (int k = 0, first = 0; k < Cliques.Length; k++)
        {
            if (Cliques[k].Parent == 0)
            {
                yield return first..(k + 1);
                first = k + 1;
            }
        }
    }

    /// <summary>The vertices of a tree, ascending.</summary>
    public int[] Vertices(Range tree) => [.. Cliques[tree].SelectMany(clique => clique.Own).Order()];

    public Range OwnRows(int clique) => starts[clique]..starts[clique + 1];

    /// <summary>The rows, which its ancestors own, of the entries within a clique's separator. They ascend.</summary>
    public ReadOnlySpan<int> SharedRows(int clique) => sharedRows[clique];

    /// <summary>The row of an entry of the pattern, from either triangle.</summary>
    public int RowOf(int one, int other)
    {
        int clique = Math.Min(owner[one], owner[other]);
        return starts[clique] + Svec.Index(PlaceOf(one, clique), PlaceOf(other, clique), Cliques[clique].Order);
    }

    /// <summary>Where a clique has one of its vertices.</summary>
    public int PlaceOf(int vertex, int clique)
    {
        (int[] own, int[] separator, _) = Cliques[clique];
        return owner[vertex] == clique
            ? turn[vertex] - turn[own[0]]
            : own.Length + separator.AsSpan().BinarySearch(new TurnOf(vertex, turn));
    }

    /// <summary>The lower triangle of a clique's submatrix, in scratch for order × order numbers.</summary>
    public MatrixView Submatrix(int clique, ReadOnlySpan<double> rows, Span<double> scratch)
    {
        int order = Cliques[clique].Order, own = Cliques[clique].Own.Length;
        var matrix = new MatrixView(scratch, order, order);
        Svec.UnpackLower(rows[OwnRows(clique)], matrix.Block(0, 0, order, own));
        ReadOnlySpan<int> places = sharedRows[clique];
        for (int j = own; j < order; places = places[(order - j++)..])
        {
            Span<double> column = matrix.Column(j)[j..];
            column[0] = rows[places[0]];
            for (int i = 1; i < column.Length; i++)
            {
                column[i] = rows[places[i]] * Svec.HalfRoot2;
            }
        }

        return matrix;
    }

    /// <summary>
    /// Overwrites the own columns of a clique's submatrix with those of its Cholesky factor, and the rows of the separator with
    /// what that leaves of them. False unless the own part is definite.
    /// </summary>
    public bool Eliminate(int clique, MatrixView front, Span<double> rows, DenseKernels kernels)
    {
        int own = Cliques[clique].Own.Length, shared = front.Rows - own;
        bool isDefinite = kernels.Cholesky(front.Block(0, 0, own, own));
        if (!isDefinite || shared == 0)
        {
            return isDefinite;
        }

        MatrixView below = front.Block(own, 0, shared, own), corner = front.Block(own, own, shared, shared);
        kernels.SolveRight(front.Block(0, 0, own, own), Op.Transpose, below);
        kernels.Syrk(-1, below, Op.None, 1, corner);
        ReadOnlySpan<int> places = sharedRows[clique];
        for (int j = 0; j < shared; places = places[(shared - j++)..])
        {
            ReadOnlySpan<double> column = corner.Column(j)[j..];
            rows[places[0]] = column[0];
            for (int i = 1; i < column.Length; i++)
            {
                rows[places[i]] = column[i] * Svec.Root2;
            }
        }

        return true;
    }

    private int[] RowsOfSeparator(Clique clique)
    {
        int[] rows = new int[clique.SharedEntries], vertices = clique.Separator;
        for (int j = 0, at = 0; j < vertices.Length; j++)
        {
            for (int i = j; i < vertices.Length; i++)
            {
                rows[at++] = RowOf(vertices[i], vertices[j]);
            }
        }

        return rows;
    }

    private readonly struct TurnOf(int vertex, int[] turn) : IComparable<int>
    {
        public int CompareTo(int other) => turn[vertex] - turn[other];
    }
}
