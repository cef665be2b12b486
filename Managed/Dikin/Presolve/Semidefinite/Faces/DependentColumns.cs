using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Presolve;

/// <summary>Finds a basis among the columns of a matrix, the sparsest first, by a Cholesky factorization of AᵀA.</summary>
internal sealed class DependentColumns
{
    /// <summary>A column depends on the earlier ones if they leave less than this share of its square.</summary>
    private const double LeastPivot = 1e-10;

    /// <summary>The pivot of a dependent column, which takes it out of every later sum.</summary>
    private const double Huge = 1e200;

    private readonly SparseMatrix a;
    private readonly int[] order;
    private readonly double[] factor;

    /// <param name="a">The matrix.</param>
    /// <param name="scratch">Room for AᵀA, which this object uses from now on.</param>
    /// <param name="kernels">The dense back end.</param>
    public DependentColumns(SparseMatrix a, double[] scratch, DenseKernels kernels)
    {
        (this.a, factor) = (a, scratch);
        int n = a.Columns;
        order = [.. Enumerable.Range(0, n).OrderBy(j => a.Starts[j + 1] - a.Starts[j])];
        double[] floors = new double[n], dense = new double[a.Rows];
        MatrixView gram = Factor;
        for (int k = 0; k < n; k++)
        {
            Interruption.Check(k, every: 64);
            Range own = a.Starts[order[k]]..a.Starts[order[k] + 1];
            for (int at = own.Start.Value; at < own.End.Value; at++)
            {
                dense[a.Indices[at]] = a.Entries[at];
            }

            // Each product runs over the sparser of its two columns.
            for (int earlier = 0; earlier <= k; earlier++)
            {
                gram[k, earlier] = a.ColumnDot(order[earlier], dense);
            }

            floors[k] = LeastPivot * gram[k, k];
            foreach (int row in a.Indices.AsSpan(own))
            {
                dense[row] = 0;
            }
        }

        kernels.SignedCholesky(gram, [.. Enumerable.Repeat(1.0, n)], floors, [.. Enumerable.Repeat(Huge, n)]);
    }

    /// <summary>The columns of the basis, ascending.</summary>
    public int[] Basis => [.. order.Where((_, k) => Factor[k, k] < Math.Sqrt(Huge) / 2).Order()];

    private MatrixView Factor => new(factor, order.Length, order.Length);

    /// <summary>Changes the entries of x in the basis, so that Ax = 0.</summary>
    public void Annul(Span<double> x)
    {
        double[] image = new double[a.Rows], change = new double[a.Columns];

        // The normal equations lose twice the digits, which a second round wins back.
        for (int round = 0; round < 2; round++)
        {
            Array.Clear(image);
            a.MultiplyAdd(1, x, image);
            for (int k = 0; k < change.Length; k++)
            {
                change[k] = a.ColumnDot(order[k], image);
            }

            MatrixVector.Solve(Factor, Op.None, change);
            MatrixVector.Solve(Factor, Op.Transpose, change);
            for (int k = 0; k < change.Length; k++)
            {
                x[order[k]] -= change[k];
            }
        }
    }
}
