using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// Estimates the errors of the Monte Carlo sums from how far the sums over separate batches of the sample disagree. It gives
/// twice the root mean square, which the true error seldom exceeds.
/// </summary>
internal sealed class BatchErrors(int n)
{
    private const int MostBatches = 16;
    private const double Safety = 2;

    private readonly MonteCarloSums sums = MonteCarloSums.Create(n);
    private readonly DenseKernels kernels = DenseKernels.Create(Backend.Managed);
    private readonly PointSet batch = new(n);

    /// <summary>For each batch and then for their mean, a gradient followed by a Hessian.</summary>
    private readonly double[] estimates = MemoryGuard.Allocate((MostBatches + 1L) * n * (n + 1), "Estimating the sampling error");

    private readonly double[] values = new double[n];

    /// <summary>The errors at z; unbounded if a batch has no estimates there.</summary>
    /// <param name="points">The sample.</param>
    /// <param name="period">Groups this far apart hold the same walkers, so they stay in one batch.</param>
    /// <param name="z">The point, in the sample's coordinates.</param>
    public DerivativeErrors Estimate(PointSet points, int period, ReadOnlySpan<double> z)
    {
        int batches = Math.Min(MostBatches, period);
        Span<double> mean = Of(MostBatches);
        mean.Clear();
        for (int b = 0; b < batches; b++)
        {
            int first = b * period / batches, count = ((b + 1) * period / batches) - first;
            batch.Resize(count * (points.Groups / period));
            for (int leg = 0; leg < points.Groups / period; leg++)
            {
                points.Slice((leg * period) + first, count).CopyTo(batch.Slice(leg * count, count));
            }

            if (!sums.Evaluate(batch, z, Of(b)[..n], HessianOf(b)))
            {
                return DerivativeErrors.Unbounded;
            }

            Vectors.AddScaled(1.0 / batches, Of(b), mean);
        }

        for (int b = 0; b < batches; b++)
        {
            Vectors.AddScaled(-1, mean, Of(b));
        }

        return batches > 1 && kernels.Cholesky(HessianOf(MostBatches))
            ? Spread(batches, HessianOf(MostBatches))
            : DerivativeErrors.Unbounded;
    }

    private DerivativeErrors Spread(int batches, MatrixView root)
    {
        double gradient = 0, hessian = 0;
        for (int b = 0; b < batches; b++)
        {
            MatrixVector.Solve(root, Op.None, Of(b)[..n]);
            gradient += Vectors.Dot(Of(b)[..n], Of(b)[..n]);
            kernels.SolveLeft(root, Op.None, HessianOf(b));
            kernels.SolveRight(root, Op.Transpose, HessianOf(b));
            hessian += kernels.SymmetricEigen(HessianOf(b), values, wantVectors: false)
                ? Math.Pow(Vectors.MaxAbs(values), 2)
                : double.NaN;
        }

        double scale = Safety / Math.Sqrt(batches * (batches - 1));
        return double.IsNaN(gradient + hessian)
            ? DerivativeErrors.Unbounded
            : new(scale * Math.Sqrt(gradient), scale * Math.Sqrt(hessian));
    }

    private Span<double> Of(int b) => estimates.AsSpan(b * n * (n + 1), n * (n + 1));

    private MatrixView HessianOf(int b) => new(Of(b)[n..], n, n);
}
