using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// K = I + t(GGᵀ) ∘ (GGᵀ), for G of m rows and n columns. The product is VVᵀ, where row i of V is svec(gᵢgᵢᵀ), so with many
/// rows only a matrix of order n(n + 1)/2 is factored, and the work is linear in m.
/// </summary>
internal sealed class LeverageSystem
{
    private readonly DenseMatrix g, factor, product;
    private readonly DenseMatrix? v;
    private readonly DenseKernels kernels;
    private readonly double[] inner;
    private double t;

    public LeverageSystem(DenseMatrix g, DenseKernels kernels)
    {
        (this.g, this.kernels) = (g, kernels);
        long rank = (long)g.Columns * (g.Columns + 1) / 2;
        v = 2 * rank < g.Rows ? new DenseMatrix(g.Rows, (int)rank) : null;
        int order = v?.Columns ?? g.Rows;
        factor = new(order, order);
        product = new(order, g.Columns);
        inner = new double[order];
    }

    public bool Factor(double t)
    {
        this.t = t;
        if (v is null)
        {
            kernels.Syrk(Math.Sqrt(t), g, Op.None, 0, factor);
            for (int j = 0; j < factor.Columns; j++)
            {
                Span<double> column = factor.Column(j)[j..];
                Vectors.Multiply(column, column, column);
            }
        }
        else
        {
            for (int j = 0, k = 0; j < g.Columns; j++)
            {
                for (int i = j; i < g.Columns; i++, k++)
                {
                    Vectors.Multiply(g.Column(i), g.Column(j), v.Column(k));
                    Vectors.Scale(i == j ? 1 : Svec.Root2, v.Column(k), v.Column(k));
                }
            }

            kernels.Syrk(t, v, Op.Transpose, 0, factor);
        }

        factor.AddToDiagonal(1);
        return kernels.Cholesky(factor);
    }

    /// <summary>r = K⁻¹r.</summary>
    public void Solve(Span<double> r)
    {
        if (v is null)
        {
            factor.SolveFactored(r);
            return;
        }

        // The result is r - Vw, with w = tVᵀ(result). The subtraction cancels digits, and a second pass restores them.
        v.Multiply(Op.Transpose, r, inner);
        Vectors.Scale(t, inner, inner);
        factor.SolveFactored(inner);
        v.MultiplyAdd(-1, Op.None, inner, r);
        Vectors.Scale(-1, inner, inner);
        v.MultiplyAdd(t, Op.Transpose, r, inner);
        factor.SolveFactored(inner);
        v.MultiplyAdd(-1, Op.None, inner, r);
    }

    /// <summary>Adds BᵀK⁻¹B to a lower triangle, and overwrites B.</summary>
    public void AddInverseForm(DenseMatrix b, DenseMatrix sum)
    {
        if (v is null)
        {
            kernels.SolveLeft(factor, Op.None, b);
        }
        else
        {
            // With W = (I + tVᵀV)⁻¹tVᵀB the form is a sum of squares: (B - VW)ᵀ(B - VW) + WᵀW/t.
            kernels.Gemm(t, v, Op.Transpose, b, Op.None, 0, product);
            kernels.SolveLeft(factor, Op.None, product);
            kernels.SolveLeft(factor, Op.Transpose, product);
            kernels.Gemm(-1, v, Op.None, product, Op.None, 1, b);
            kernels.Syrk(1 / t, product, Op.Transpose, 1, sum);
        }

        kernels.Syrk(1, b, Op.Transpose, 1, sum);
    }

    /// <summary>Adds α·BᵀKB to a lower triangle.</summary>
    public void AddForm(double alpha, DenseMatrix b, DenseMatrix sum)
    {
        if (v is null)
        {
            factor.ClearUpper();
        }
        else
        {
            kernels.Syrk(alpha, b, Op.Transpose, 1, sum);
        }

        kernels.Gemm(1, v ?? factor, Op.Transpose, b, Op.None, 0, product);
        kernels.Syrk(v is null ? alpha : alpha * t, product, Op.Transpose, 1, sum);
    }
}
