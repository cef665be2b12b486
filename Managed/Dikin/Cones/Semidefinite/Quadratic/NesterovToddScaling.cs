using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>The scaling of a pair of definite matrices by W = FFᵀ, where F⁻¹SF⁻ᵀ = FᵀZF = Σ is diagonal.</summary>
internal sealed class NesterovToddScaling(int order, DenseKernels kernels)
{
    private readonly double[] root = new double[order * order], dualRoot = new double[order * order], sigma = new double[order];
    private readonly double[] first = new double[order * order], second = new double[order * order];
    private readonly double[] third = new double[order * order];

    /// <summary>F.</summary>
    public MatrixView Root => View(root);

    /// <summary>With S = LLᵀ and LᵀZL = UΣ²Uᵀ, F = LU/√Σ. False unless both are definite.</summary>
    public bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        MatrixView lower = View(first), vectors = View(dualRoot);
        lower.Data.Clear();
        Svec.UnpackLower(s, lower);
        if (!kernels.Cholesky(lower))
        {
            return false;
        }

        Svec.Unpack(z, View(second));
        kernels.Gemm(1, View(second), Op.None, lower, Op.None, 0, View(third));
        kernels.GemmLower(1, lower, Op.Transpose, View(third), Op.None, 0, vectors);
        if (!kernels.SymmetricEigen(vectors, sigma, wantVectors: true) || !(sigma[0] > 0))
        {
            return false;
        }

        kernels.Gemm(1, lower, Op.None, vectors, Op.None, 0, Root);
        kernels.SolveLeft(lower, Op.Transpose, vectors);
        for (int j = 0; j < order; j++)
        {
            sigma[j] = Math.Sqrt(sigma[j]);
            Vectors.Scale(1 / Math.Sqrt(sigma[j]), Root.Column(j), Root.Column(j));
            Vectors.Scale(Math.Sqrt(sigma[j]), vectors.Column(j), vectors.Column(j));
        }

        return true;
    }

    /// <summary>r += weight·F⁻ᵀMF⁻¹, where ΣM + MΣ is twice the symmetric part of F⁻¹dS·dZF.</summary>
    public void AddCorrection(ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double weight, Span<double> r)
    {
        MatrixView step = View(first), left = View(second), right = View(third), dual = View(dualRoot);
        Svec.Unpack(ds, step);
        kernels.Gemm(1, step, Op.None, dual, Op.None, 0, left);
        Svec.Unpack(dz, step);
        kernels.Gemm(1, step, Op.None, Root, Op.None, 0, right);
        kernels.Gemm(1, left, Op.Transpose, right, Op.None, 0, step);
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                step[i, j] = step[j, i] = (step[i, j] + step[j, i]) / (sigma[i] + sigma[j]);
            }
        }

        kernels.Gemm(1, dual, Op.None, step, Op.None, 0, left);
        kernels.GemmLower(1, left, Op.None, dual, Op.Transpose, 0, step);
        Svec.AddLower(weight, step, r);
    }

    private MatrixView View(double[] square) => new(square, order, order);
}
