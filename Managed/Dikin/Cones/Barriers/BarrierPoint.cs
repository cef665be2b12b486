using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>A barrier's derivatives at one point, with the Hessian as LLᵀ for a lower triangular L.</summary>
internal sealed class BarrierPoint(ConeBarrier barrier, DenseKernels kernels)
{
    private const double Epsilon = 2.2e-16, LargestRidge = 1e-9;

    private readonly int n = barrier.Dimension;
    private readonly double[] root = MemoryGuard.Allocate((long)barrier.Dimension * barrier.Dimension, "A barrier's Hessian");
    private readonly double[] work = new double[barrier.Dimension];

    public double[] X { get; } = new double[barrier.Dimension];

    public double[] Gradient { get; } = new double[barrier.Dimension];

    /// <summary>L⁻¹F'(x).</summary>
    public double[] WhitenedGradient { get; } = new double[barrier.Dimension];

    /// <summary>L, with zeros above its diagonal.</summary>
    public MatrixView Root => new(root, n, n);

    /// <summary>
    /// The share of the Hessian's diagonal that was added to it. This outweighs rounding, so that LLᵀ lies above the Hessian
    /// if it is positive and below if it is negative. It is 0 if the barrier gave a root.
    /// </summary>
    public double Ridge { get; private set; }

    /// <summary>Whether the last evaluation succeeded.</summary>
    public bool IsValid { get; private set; }

    public static bool IsInterior(ConeBarrier barrier, ReadOnlySpan<double> x) =>
        TensorPrimitives.IsFiniteAll(x) && barrier.IsInterior(x);

    /// <summary>False if x is outside the cone, or the derivatives are not those of a barrier.</summary>
    /// <param name="x">The point, which may be <see cref="X"/>.</param>
    /// <param name="fromBelow">Whether the ridge is to be negative.</param>
    public bool Evaluate(ReadOnlySpan<double> x, bool fromBelow = false)
    {
        x.CopyTo(X);
        if (!IsInterior(barrier, X) || !Factor(fromBelow))
        {
            return IsValid = false;
        }

        GradientAt(X, Gradient);
        Whiten(Gradient, WhitenedGradient);
        return IsValid = TensorPrimitives.IsFiniteAll<double>(WhitenedGradient);
    }

    public void GradientAt(ReadOnlySpan<double> x, Span<double> gradient)
    {
        gradient.Clear();
        barrier.Gradient(x, gradient);
    }

    /// <summary>result = L⁻¹v.</summary>
    public void Whiten(ReadOnlySpan<double> v, Span<double> result)
    {
        v.CopyTo(result);
        MatrixVector.Solve(Root, Op.None, result);
    }

    /// <summary>v = op(L)v.</summary>
    public void Multiply(Op op, Span<double> v)
    {
        Array.Clear(work);
        MatrixVector.MultiplyAdd(1, Root, op, v, work);
        work.CopyTo(v);
    }

    /// <summary>‖Lᵀd‖, the length of a step from x.</summary>
    public double Norm(ReadOnlySpan<double> d)
    {
        Array.Clear(work);
        MatrixVector.MultiplyAdd(1, Root, Op.Transpose, d, work);
        return Vectors.Norm(work);
    }

    /// <summary>‖L⁻¹v‖, the length of a change in the gradient.</summary>
    public double DualNorm(ReadOnlySpan<double> v)
    {
        Whiten(v, work);
        return Vectors.Norm(work);
    }

    /// <summary>
    /// A bound on ‖v/μ + F'(x)‖ in the true dual norm, whatever the derivatives' errors. Below 1, v/μ lies in the Dikin
    /// ellipsoid of the conjugate barrier at -F'(x), and so inside the dual cone.
    /// </summary>
    public double Proximity(ReadOnlySpan<double> v, double mu)
    {
        Vectors.AddScaled(1 / mu, v, Gradient, work);
        return (DualNorm(work) * Math.Sqrt(1 + barrier.HessianError)) + barrier.GradientError;
    }

    private bool Factor(bool fromBelow)
    {
        Array.Clear(root);
        if (barrier.TryHessianRoot(X, root))
        {
            Ridge = 0;
            Triangularize();
            return true;
        }

        MatrixView l = Root;
        for (Ridge = (fromBelow ? -1 : 1) * (n + 2) * Epsilon; Ridge < LargestRidge; Ridge *= 16)
        {
            Array.Clear(root);
            barrier.Hessian(X, root);
            for (int j = 0; j < n; j++)
            {
                l[j, j] *= 1 + Ridge;
            }

            bool factored = kernels.Cholesky(l);
            if (factored || fromBelow)
            {
                for (int j = 1; j < n; j++)
                {
                    l.Column(j)[..j].Clear();
                }

                return factored;
            }
        }

        return false;
    }

    /// <summary>
    /// Rotates pairs of columns, which keeps BBᵀ. Taking the last column first spares an arrow matrix any more work.
    /// </summary>
    private void Triangularize()
    {
        MatrixView b = Root;
        for (int i = 0; i < n; i++)
        {
            Span<double> pivot = b.Column(i)[i..];
            for (int j = n - 1; j > i; j--)
            {
                if (b[i, j] != 0)
                {
                    Span<double> other = b.Column(j)[i..];
                    double inverse = 1 / Math.Sqrt((pivot[0] * pivot[0]) + (other[0] * other[0]));
                    (double cos, double sin) = (pivot[0] * inverse, other[0] * inverse);
                    for (int k = 0; k < pivot.Length; k++)
                    {
                        (pivot[k], other[k]) = ((cos * pivot[k]) + (sin * other[k]), (cos * other[k]) - (sin * pivot[k]));
                    }

                    other[0] = 0;
                }
            }
        }
    }
}
