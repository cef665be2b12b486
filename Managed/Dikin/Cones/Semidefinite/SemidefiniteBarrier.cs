using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>F = -log det X. With X⁻¹ = RRᵀ, the Hessian is V → X⁻¹VX⁻¹, and V → RVRᵀ is a root of it.</summary>
internal sealed class SemidefiniteBarrier(int order) : ConeBarrier(order * (order + 1) / 2, order)
{
    // Each solve makes its own barrier, so this one may keep scratch.
    private readonly DenseKernels kernels = DenseKernels.Create();
    private readonly double[] factor = new double[order * order], other = new double[order * order];

    private MatrixView Factor => new(factor, order, order);

    public override void InteriorPoint(Span<double> x) => Svec.Identity(order, x);

    public override bool IsInterior(ReadOnlySpan<double> x)
    {
        Svec.UnpackLower(x, Factor);
        return kernels.Cholesky(Factor);
    }

    public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient) => Svec.AddLower(-1, Inverse(x), gradient);

    public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian) => Congruence(Inverse(x), hessian);

    public override bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root)
    {
        var r = new MatrixView(other, order, order);
        for (int k = 0; k < other.Length; k++)
        {
            other[k] = k % (order + 1) == 0 ? 1 : 0;
        }

        _ = IsInterior(x);
        kernels.SolveLeft(Factor, Op.Transpose, r);
        Congruence(r, root);
        return true;
    }

    private MatrixView Inverse(ReadOnlySpan<double> x)
    {
        _ = IsInterior(x);
        kernels.InvertFromCholesky(Factor);
        Svec.MirrorLower(Factor);
        return Factor;
    }

    /// <summary>The matrix of V → RVRᵀ on packed triangles.</summary>
    private void Congruence(MatrixView r, Span<double> matrix)
    {
        int at = 0;
        for (int l = 0; l < order; l++)
        {
            for (int k = l; k < order; k++)
            {
                for (int j = 0; j < order; j++)
                {
                    for (int i = j; i < order; i++)
                    {
                        double scale = (k == l ? Svec.HalfRoot2 : 1) * (i == j ? Svec.HalfRoot2 : 1);
                        matrix[at++] = scale * ((r[i, k] * r[j, l]) + (r[i, l] * r[j, k]));
                    }
                }
            }
        }
    }
}
