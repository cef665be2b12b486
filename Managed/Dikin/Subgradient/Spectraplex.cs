using Dikin.Dense;

namespace Dikin.Subgradient;

/// <summary>
/// The positive semidefinite matrices of trace 1, under the barrier -ln det X. Points and subgradients are symmetric matrices,
/// stored whole, column by column.
/// </summary>
/// <param name="order">The number of rows and columns.</param>
public sealed class Spectraplex(int order) : BarrierSet(Square(order), order, isConic: true)
{
    /// <summary>The number of rows and columns.</summary>
    public int Order { get; } = order;

    internal override Projector CreateProjector(DenseKernels kernels) => new Projection(Order, kernels);

    private static int Square(int order)
    {
        const int LargestSquareInAnArray = 46340;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, LargestSquareInAnArray);
        return order * order;
    }

    private sealed class Projection(int n, DenseKernels kernels) : Projector
    {
        private readonly double[] work = MemoryGuard.Allocate((long)n * n, "The spectraplex");
        private readonly double[] spectrum = new double[n], shares = new double[n];
        private double root = 1;

        /// <summary>
        /// X = (λI - S/β)⁻¹. The spectrum of S, which its tridiagonal form gives without eigenvectors, fixes λ.
        /// </summary>
        public override bool Project(ReadOnlySpan<double> s, double beta, Span<double> x)
        {
            double top = Support(s);
            for (int i = 0; i < n; i++)
            {
                spectrum[i] = (top - spectrum[i]) / beta;
            }

            if (!SimplexRoot.Solve(spectrum, ref root, shares))
            {
                return false;
            }

            var matrix = new MatrixView(x, n, n);
            Vectors.Scale(-1 / beta, s, x);
            for (int i = 0; i < n; i++)
            {
                matrix[i, i] += root + (top / beta);
            }

            if (!kernels.Cholesky(matrix))
            {
                return false;
            }

            kernels.InvertFromCholesky(matrix);
            Cones.Svec.MirrorLower(matrix);
            double trace = 0;
            for (int i = 0; i < n; i++)
            {
                trace += matrix[i, i];
            }

            Vectors.Scale(1 / trace, x, x);
            return true;
        }

        public override double Support(ReadOnlySpan<double> s)
        {
            s.CopyTo(work);
            return kernels.SymmetricEigen(new MatrixView(work, n, n), spectrum, wantVectors: false)
                ? spectrum[n - 1]
                : double.PositiveInfinity;
        }

        public override double LocalNorm(Span<double> x, Span<double> g)
        {
            // The norm of G - cI is the root of tr (XG - cX)², and is least at c = tr XGX / tr X².
            var product = new MatrixView(work, n, n);
            kernels.Gemm(1, new MatrixView(x, n, n), Op.None, new MatrixView(g, n, n), Op.None, 0, product);
            Vectors.AddScaled(-Vectors.Dot(work, x) / Vectors.Dot(x, x), x, work);
            double sum = 0;
            for (int j = 0; j < n; j++)
            {
                for (int i = j; i < n; i++)
                {
                    sum += (i == j ? 1 : 2) * product[i, j] * product[j, i];
                }
            }

            return Math.Sqrt(Math.Max(0, sum));
        }
    }
}
