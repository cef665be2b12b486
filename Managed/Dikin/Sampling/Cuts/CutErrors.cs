using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>How the errors of some cuts grow over the ellipsoid of a metric.</summary>
internal sealed class CutErrors(IReadOnlyList<Cut> cuts, Metric metric, double roughness, DenseKernels kernels)
{
    /// <summary>
    /// By Hoeffding's inequality, a sum of errors with random signs passes six deviations with a chance below 2e-8, even if each
    /// is as large as its bound. One more covers ‖ρ‖.
    /// </summary>
    private const double Deviations = 7;

    /// <summary>
    /// If each of m cuts has this many times √m its typical error for a slack, the <see cref="Doubt"/> is below 1.
    /// </summary>
    private const double Leeway = 10;

    /// <summary>For each stencil's metric, the slopes of its coordinates, and their norms.</summary>
    private readonly Dictionary<Metric, (DenseMatrix Slopes, double[] Norms)> stencils = [];

    /// <summary>How far to move each cut so that its error counts neither at a point nor some way around it.</summary>
    public double[] Allowances(double[] point) => [.. cuts.Select(cut =>
        cut.ErrorAt(point, roughness) + (Leeway * Vectors.Norm(Shares(cut)) * Math.Sqrt((double)cuts.Count / point.Length)))];

    /// <summary>
    /// A bound on Σρ + ‖ρ‖, where ρⱼ is the growth of cut j's error along a unit displacement, times its weight. A cut that
    /// showed a kink counts in full. The errors of the others come from rounding and have random signs, so they mostly cancel on
    /// the way to any one point, such as a better optimum.
    /// </summary>
    public double Doubt(double[] weights)
    {
        int n = metric.Dimension;
        var variances = new Dictionary<Metric, double[]>();
        double kinked = 0;
        foreach ((Cut cut, double weight) in cuts.Zip(weights))
        {
            if (cut.Stencil is not { IsStraight: true } stencil)
            {
                kinked += 2 * weight * Shares(cut).Sum();
                continue;
            }

            variances.TryAdd(stencil.Metric, new double[n]);
            double[] squares = new double[n];
            Vectors.Multiply(stencil.SlopeErrors, stencil.SlopeErrors, squares);
            Vectors.AddScaled(weight * weight, squares, variances[stencil.Metric]);
        }

        DenseMatrix covariance = new(n, n), scaled = new(n, n);
        foreach ((Metric axes, double[] variance) in variances)
        {
            for (int i = 0; i < n; i++)
            {
                Vectors.Scale(roughness * Math.Sqrt(variance[i]), SlopesOf(axes).Slopes.Column(i), scaled.Column(i));
            }

            kernels.Syrk(1, scaled, Op.None, 1, covariance);
        }

        double[] values = new double[n];
        return kernels.SymmetricEigen(covariance, values, wantVectors: false)
            ? kinked + (Deviations * Math.Sqrt(values[^1]))
            : double.PositiveInfinity;
    }

    /// <summary>The most that each axis of the cut's stencil adds to its error.</summary>
    private double[] Shares(Cut cut) => cut.Stencil is { } stencil
        ? [.. stencil.SlopeErrors.Zip(SlopesOf(stencil.Metric).Norms, (error, norm) => roughness * error * norm)]
        : [];

    private (DenseMatrix Slopes, double[] Norms) SlopesOf(Metric axes)
    {
        if (!stencils.TryGetValue(axes, out (DenseMatrix, double[]) known))
        {
            DenseMatrix slopes = metric.Slopes(axes, kernels);
            stencils[axes] = known = (slopes, [.. slopes.Data.Chunk(slopes.Rows).Select(column => Vectors.Norm(column))]);
        }

        return known;
    }
}
