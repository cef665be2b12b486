using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Modeling;

/// <summary>
/// The L of Q = LLᵀ, for a Q of parameters. A node has just one value, so evaluating this one does the factorization, and an
/// <see cref="Entry"/> node then reads each number.
/// </summary>
internal sealed class CholeskyFactor : Node
{
    /// <summary>
    /// With a smaller share of a diagonal entry left at its pivot, Q counts as singular, and L then has no derivative.
    /// </summary>
    private const double LeastPivot = 1e-10;

    private readonly AffineMatrix q;
    private readonly Action<ReadOnlySpan<double>> check;
    private readonly ShiftedCholesky cholesky;

    /// <param name="q">The matrix.</param>
    /// <param name="check">Refuses values that are not symmetric positive semidefinite.</param>
    public CholeskyFactor(AffineMatrix q, Action<ReadOnlySpan<double>> check)
    {
        this.q = q;
        this.check = check;
        cholesky = new ShiftedCholesky(q.Rows);
        Array.ForEach(q.Nodes, entry => Adopt(entry));
    }

    /// <inheritdoc cref="ShiftedCholesky.Shift"/>
    public double Shift => cholesky.Shift;

    public override int Count => q.Nodes.Length;

    public override Node Operand(int k) => q.Nodes[k];

    public override double Evaluate(ReadOnlySpan<double> operands)
    {
        // What passes the check is all but semidefinite, and so factors long before its diagonal is doubled.
        check(operands);
        return cholesky.Factor(operands, largestShift: 1) ? 0 : double.NaN;
    }

    /// <summary>L's rates from Q's: dL = LΦ(L⁻¹dQL⁻ᵀ), where Φ takes the lower triangle with half the diagonal.</summary>
    public double[] Forward(double[] at, double[] rates) => Differentiate(at, rates, (kernels, l, m, result) =>
    {
        Symmetrize(m);
        kernels.SolveLeft(l, Op.None, m);
        kernels.SolveRight(l, Op.Transpose, m);
        kernels.Gemm(1, l, Op.None, HalfLower(m), Op.None, 0, result);
    });

    /// <summary>Q's slopes from L's, by the transpose of that map: the symmetric part of L⁻ᵀΦ(LᵀG)L⁻¹.</summary>
    public double[] Backward(double[] at, double[] slopes) => Differentiate(at, slopes, (kernels, l, m, result) =>
    {
        kernels.Gemm(1, l, Op.Transpose, m, Op.None, 0, result);
        kernels.SolveLeft(l, Op.Transpose, HalfLower(result));
        kernels.SolveRight(l, Op.None, result);
        Symmetrize(result);
    });

    private static void Symmetrize(DenseMatrix m)
    {
        Svec.Symmetrize(m);
        Svec.MirrorLower(m);
    }

    private static DenseMatrix HalfLower(DenseMatrix m)
    {
        m.ClearUpper();
        for (int i = 0; i < m.Rows; i++)
        {
            m[i, i] /= 2;
        }

        return m;
    }

    /// <summary>Applies a linear map that needs L at the given Q, which need not be the one last evaluated.</summary>
    private double[] Differentiate(double[] at, double[] given, Action<DenseKernels, DenseMatrix, DenseMatrix, DenseMatrix> map)
    {
        if (!given.ContainsAnyExcept(0))
        {
            return given;
        }

        int n = q.Rows;
        DenseKernels kernels = DenseKernels.Create();
        DenseMatrix l = new(n, n), m = new(n, n), result = new(n, n);
        at.CopyTo(l.Data);
        given.CopyTo(m.Data);
        if (!kernels.Cholesky(l) || Enumerable.Range(0, n).Any(i => l[i, i] * l[i, i] < LeastPivot * at[i * (n + 1)]))
        {
            return Array.ConvertAll(given, _ => double.NaN);
        }

        l.ClearUpper();
        map(kernels, l, m, result);
        return result.Data;
    }

    /// <summary>One entry of L, on or below the diagonal.</summary>
    internal sealed class Entry : Node
    {
        private readonly CholeskyFactor factor;
        private readonly int row, column;

        public Entry(CholeskyFactor factor, int row, int column)
        {
            Adopt(this.factor = factor);
            (this.row, this.column) = (row, column);
        }

        /// <summary>The place among L's rates and slopes, which go column by column.</summary>
        public int Place => row + (column * factor.q.Rows);

        public override int Count => 1;

        public override Node Operand(int k) => factor;

        public override double Evaluate(ReadOnlySpan<double> operands) => operands[0] + factor.cholesky[row, column];
    }
}
