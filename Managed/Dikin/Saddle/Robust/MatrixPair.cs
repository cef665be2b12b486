using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// A positive definite S and its multiplier Z, in the Nesterov-Todd scaling W = RRᵀ with R⁻¹SR⁻ᵀ = RᵀZR = Λ. A Newton step is
/// dS + W·dZ·W = target. Unlike the conic solver's block, this exposes the eigenvectors of W.
/// </summary>
internal sealed class MatrixPair
{
    private readonly int n;
    private readonly DenseKernels kernels;
    private readonly DenseMatrix root, inverse, factor, work, other, scaledS, scaledZ;
    private readonly double[] lambda, eigenvalues;

    /// <summary>Starts on the path, with Z = μS⁻¹.</summary>
    public MatrixPair(DenseMatrix s, double mu, DenseKernels kernels)
    {
        n = s.Rows;
        this.kernels = kernels;
        S = s;
        Z = s.Copy();
        root = new(n, n);
        inverse = new(n, n);
        factor = new(n, n);
        work = new(n, n);
        other = new(n, n);
        scaledS = new(n, n);
        scaledZ = new(n, n);
        StepS = new(n, n);
        StepZ = new(n, n);
        Axes = new(n, n);
        lambda = new double[n];
        eigenvalues = new double[n];
        Widths = new double[n];
        kernels.Cholesky(Z);
        kernels.InvertFromCholesky(Z);
        Svec.MirrorLower(Z);
        Vectors.Scale(mu, Z.Data, Z.Data);
    }

    public DenseMatrix S { get; }

    public DenseMatrix Z { get; }

    public DenseMatrix StepS { get; }

    public DenseMatrix StepZ { get; }

    /// <summary>The eigenvectors of W.</summary>
    public DenseMatrix Axes { get; }

    /// <summary>The eigenvalues of W, ascending.</summary>
    public double[] Widths { get; }

    /// <summary>False unless S and Z are both positive definite.</summary>
    public bool Linearize()
    {
        S.CopyTo(factor);
        if (!kernels.Cholesky(factor))
        {
            return false;
        }

        factor.ClearUpper();
        Congruence(factor, Op.Transpose, Z, inverse);
        if (!kernels.SymmetricEigen(inverse, lambda, wantVectors: true) || !(lambda[0] > 0))
        {
            return false;
        }

        // With LᵀZL = VΛ²Vᵀ, R is LVΛ^(-1/2), and the inverse is kept as R⁻ᵀ.
        kernels.Gemm(1, factor, Op.None, inverse, Op.None, 0, root);
        kernels.SolveLeft(factor, Op.Transpose, inverse);
        for (int j = 0; j < n; j++)
        {
            lambda[j] = Math.Sqrt(lambda[j]);
            Vectors.Scale(1 / Math.Sqrt(lambda[j]), root.Column(j), root.Column(j));
            Vectors.Scale(Math.Sqrt(lambda[j]), inverse.Column(j), inverse.Column(j));
        }

        kernels.Syrk(1, root, Op.None, 0, Axes);
        return kernels.SymmetricEigen(Axes, Widths, wantVectors: true) && Widths[0] > 0;
    }

    /// <summary>Writes the target for products of μ, less a share of the last step's second-order term.</summary>
    public void Aim(double mu, double correction, DenseMatrix target)
    {
        kernels.Gemm(-correction, scaledS, Op.None, scaledZ, Op.None, 0, other);
        for (int j = 0; j < n; j++)
        {
            other[j, j] += mu - (lambda[j] * lambda[j]);
            for (int i = j; i < n; i++)
            {
                other[i, j] = other[j, i] = (other[i, j] + other[j, i]) / (lambda[i] + lambda[j]);
            }
        }

        Congruence(root, Op.None, other, target);
    }

    /// <summary>
    /// result = W⁻¹MW⁻¹ along the axes from <paramref name="first"/> on. Done in the axes, the large factors magnify only the
    /// rounding of their own entries.
    /// </summary>
    public void ApplyInverse(int first, DenseMatrix m, DenseMatrix result)
    {
        Congruence(Axes, Op.Transpose, m, other);
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < n; i++)
            {
                other[i, j] = Math.Min(i, j) < first ? 0 : other[i, j] / (Widths[i] * Widths[j]);
            }
        }

        Congruence(Axes, Op.None, other, result);
    }

    /// <summary>How far the steps can go.</summary>
    public double Complete()
    {
        Congruence(inverse, Op.Transpose, StepS, scaledS);
        Congruence(root, Op.Transpose, StepZ, scaledZ);
        return Math.Min(Reach(scaledS), Reach(scaledZ));
    }

    public double Complementarity(double alpha) => Vectors.Dot(lambda, lambda)
        + (alpha * (Enumerable.Range(0, n).Sum(j => lambda[j] * (scaledS[j, j] + scaledZ[j, j]))
            + (alpha * Vectors.Dot(scaledS.Data, scaledZ.Data))));

    public void Move(double alpha)
    {
        Vectors.AddScaled(alpha, StepS.Data, S.Data);
        Vectors.AddScaled(alpha, StepZ.Data, Z.Data);
    }

    private double Reach(DenseMatrix step)
    {
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                other[i, j] = step[i, j] / Math.Sqrt(lambda[i] * lambda[j]);
            }
        }

        return kernels.SymmetricEigen(other, eigenvalues, wantVectors: false) ? 1 / Math.Max(0, -eigenvalues[0]) : double.NaN;
    }

    /// <summary>result = op(T)·M·op(T)ᵀ.</summary>
    private void Congruence(DenseMatrix t, Op op, DenseMatrix m, DenseMatrix result)
    {
        kernels.Gemm(1, t, op, m, Op.None, 0, work);
        kernels.GemmLower(1, work, Op.None, t, op == Op.None ? Op.Transpose : Op.None, 0, result);
        Svec.MirrorLower(result);
    }
}
