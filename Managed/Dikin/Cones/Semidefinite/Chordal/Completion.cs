using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// Completes a partial matrix on one tree of a chordal pattern as YᵀY. From the root down, each clique's own vertices get the
/// columns of Y that have the right inner products with its separator's. Each of those products is right to rounding however near
/// to singular the cliques are, which is not so for the completion of greatest determinant.
/// </summary>
internal sealed class Completion
{
    private const int PanelColumns = 64;

    /// <summary>The share of itself by which the diagonal is raised against rounding; more if that does not do.</summary>
    private const double LeastMargin = 1e-15;

    private readonly CliqueTree tree;
    private readonly DenseKernels kernels = DenseKernels.Create();
    private readonly int first, root, rank;

    /// <summary>The tree's vertices, ascending; Y has their columns in this order.</summary>
    private readonly int[] vertices;

    private readonly double[] factor, square, reflections, triangle, coordinates;

    private Completion(CliqueTree tree, Range cliques)
    {
        this.tree = tree;
        (first, root) = (cliques.Start.Value, cliques.End.Value - 1);
        rank = tree.Cliques[cliques].Max(clique => clique.Order);
        vertices = tree.Vertices(cliques);
        factor = new double[rank * vertices.Length];
        square = new double[rank * rank];
        reflections = new double[rank * rank];
        triangle = new double[rank * rank];
        coordinates = new double[rank * rank];
    }

    /// <summary>
    /// Writes the entries between the cliques of each tree into the rows of the whole matrix. Together with the pattern's own
    /// entries, and zeros between the trees, they make a matrix that is as near to semidefinite as z is to the dual cone.
    /// </summary>
    public static void Fill(ChordalCone cone, ReadOnlySpan<double> z, Span<double> whole)
    {
        double largest = Vectors.MaxAbs(z);
        if (largest == 0 || !double.IsFinite(largest))
        {
            return;
        }

        double? violation = null;
        foreach (Range cliques in cone.Tree.Trees().Where(cliques => cliques.End.Value - cliques.Start.Value > 1))
        {
            var completion = new Completion(cone.Tree, cliques);
            violation ??= cone.DualViolation(z);
            for (double margin = LeastMargin; margin < 1; margin *= 10)
            {
                if (completion.Factor(z, violation.Value + (margin * margin * largest), margin))
                {
                    completion.Multiply(whole);
                    break;
                }
            }
        }
    }

    /// <summary>x -= 2v(vᵀx), for a unit vector v.</summary>
    private static void Reflect(ReadOnlySpan<double> v, Span<double> x) => Vectors.AddScaled(-2 * Vectors.Dot(v, x), v, x);

    private Span<double> ColumnOf(int vertex) => factor.AsSpan(rank * Array.BinarySearch(vertices, vertex), rank);

    /// <summary>Finds Y, with Z's diagonal raised by the shift and a share of itself. False if that is too little.</summary>
    private bool Factor(ReadOnlySpan<double> z, double shift, double share)
    {
        for (int k = root; k >= first; k--)
        {
            Clique clique = tree.Cliques[k];
            int own = clique.Own.Length, shared = clique.Separator.Length;
            MatrixView matrix = tree.Submatrix(k, z, square), corner = matrix.Block(0, 0, own, own);
            for (int j = 0; j < own; j++)
            {
                corner[j, j] += shift + (share * Math.Abs(corner[j, j]));
            }

            // With the separator's columns as QR, the new ones are Q[R⁻ᵀZₛₒ; Lᵀ; 0], where LLᵀ is what that leaves of Zₒₒ.
            var inBasis = new MatrixView(coordinates, rank, own);
            inBasis.Data.Clear();
            if (shared > 0)
            {
                MatrixView below = matrix.Block(own, 0, shared, own);
                kernels.SolveLeft(Triangularize(clique.Separator), Op.None, below);
                kernels.Syrk(-1, below, Op.Transpose, 1, corner);
            }

            if (!kernels.Cholesky(corner))
            {
                return false;
            }

            for (int j = 0; j < own; j++)
            {
                Span<double> column = inBasis.Column(j);
                matrix.Column(j)[own..].CopyTo(column);
                for (int i = 0; i <= j; i++)
                {
                    column[shared + i] = corner[j, i];
                }

                for (int i = shared - 1; i >= 0; i--)
                {
                    Reflect(reflections.AsSpan((i * rank) + i, rank - i), column[i..]);
                }

                column.CopyTo(ColumnOf(clique.Own[j]));
            }
        }

        return true;
    }

    /// <summary>Householder's QR of the separator's columns. Keeps the reflections and returns Rᵀ.</summary>
    private MatrixView Triangularize(int[] separator)
    {
        var lower = new MatrixView(triangle, separator.Length, separator.Length);
        for (int j = 0; j < separator.Length; j++)
        {
            Span<double> column = reflections.AsSpan(j * rank, rank), tail = column[j..];
            ColumnOf(separator[j]).CopyTo(column);
            for (int i = 0; i < j; i++)
            {
                Reflect(reflections.AsSpan((i * rank) + i, rank - i), column[i..]);
                lower[j, i] = column[i];
            }

            lower[j, j] = -Math.CopySign(Vectors.Norm(tail), tail[0]);
            tail[0] -= lower[j, j];
            Vectors.Scale(1 / Vectors.Norm(tail), tail, tail);
        }

        return lower;
    }

    /// <summary>Writes YᵀY below the diagonal.</summary>
    private void Multiply(Span<double> whole)
    {
        int n = vertices.Length;
        var y = new MatrixView(factor, rank, n);
        var products = new double[n * PanelColumns];
        for (int left = 0; left < n; left += PanelColumns)
        {
            var panel = new MatrixView(products, n - left, Math.Min(PanelColumns, n - left));
            MatrixView rows = y.Block(0, left, rank, panel.Rows), columns = y.Block(0, left, rank, panel.Columns);
            kernels.Gemm(Svec.Root2, rows, Op.Transpose, columns, Op.None, 0, panel);
            for (int c = 0; c < panel.Columns; c++)
            {
                int j = vertices[left + c], top = Svec.Index(j, j, tree.Order) - j;
                for (int r = c + 1; r < panel.Rows; r++)
                {
                    whole[top + vertices[left + r]] = panel[r, c];
                }
            }
        }
    }
}
