using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>
/// The surface q(x) = ½xᵀQx + gᵀx - 1 = 0 that touches some cuts where the slice does, with x in a metric's coordinates about the
/// mean of those contacts. It is only a guide to where the next cuts should go: no bound rests on it.
/// </summary>
internal sealed class Quadric
{
    /// <summary>The share of the normals that the surface may leave unexplained. Newton's steps gain about this factor.</summary>
    private const double LargestMisfit = 0.15;

    /// <summary>Each sweep for g gains a factor of about the dimension, and at least 2 on a round set.</summary>
    private const int Sweeps = 16;

    private readonly Metric frame;
    private readonly double[] mean, g;
    private readonly DenseMatrix q;

    private Quadric(Metric frame, double[] mean, double[] g, DenseMatrix q)
    {
        this.frame = frame;
        this.mean = mean;
        this.g = g;
        this.q = q;
    }

    /// <summary>
    /// With the normals scaled to aⱼ·xⱼ = 1, touching means Qxⱼ + g = (2 - g·xⱼ)aⱼ. The mean of these equations fixes g, since
    /// the xⱼ add up to 0, and Q follows by least squares. Null if the boundary is not so smooth.
    /// </summary>
    public static Quadric? Fit(IReadOnlyList<Cut> cuts, Metric frame, DenseKernels kernels)
    {
        int n = frame.Dimension, m = cuts.Count;
        double[] mean = new double[n], g = new double[n], scales = new double[m];
        foreach (Cut cut in cuts)
        {
            Vectors.AddScaled(1.0 / m, cut.Contact!, mean);
        }

        DenseMatrix points = new(n, m), normals = new(n, m), scatter = new(n, n), q = new(n, n);
        for (int j = 0; j < m; j++)
        {
            frame.Coordinates(mean, cuts[j].Contact).CopyTo(points.Column(j));
            double[] slopes = frame.Slopes(cuts[j].Normal);
            Vectors.Scale(1 / Vectors.Dot(slopes, points.Column(j)), slopes, normals.Column(j));
        }

        for (int sweep = 0; sweep < Sweeps; sweep++)
        {
            Array.Fill(scales, 2);
            points.MultiplyAdd(-1, Op.Transpose, g, scales);
            Array.Clear(g);
            normals.MultiplyAdd(1.0 / m, Op.None, scales, g);
        }

        for (int j = 0; j < m; j++)
        {
            Vectors.Scale(scales[j], normals.Column(j), normals.Column(j));
            Vectors.AddScaled(-1, g, normals.Column(j));
        }

        kernels.Syrk(1, points, Op.None, 0, scatter);
        if (!kernels.Cholesky(scatter))
        {
            return null;
        }

        kernels.Gemm(1, points, Op.None, normals, Op.Transpose, 0, q);
        kernels.SolveLeft(scatter, Op.None, q);
        kernels.SolveLeft(scatter, Op.Transpose, q);
        for (int j = 0; j < n; j++)
        {
            for (int i = 0; i < j; i++)
            {
                q[i, j] = q[j, i] = (q[i, j] + q[j, i]) / 2;
            }
        }

        double size = Vectors.Norm(normals.Data);
        kernels.Gemm(-1, q, Op.None, points, Op.None, 1, normals);
        return Vectors.Norm(normals.Data) < LargestMisfit * size ? new(frame, mean, g, q) : null;
    }

    /// <summary>How fast q grows with the gauge about an origin, at a boundary point.</summary>
    public double Steepness(double[] origin, double[] point)
    {
        double[] gradient = [.. g];
        q.MultiplyAdd(1, Op.None, frame.Coordinates(mean, point), gradient);
        return Vectors.Dot(gradient, frame.Coordinates(origin, point));
    }

    /// <summary>
    /// The shape of a cap: along the planes where the cost is constant, q grows by the given rise at a distance of 1, and across
    /// them the cost changes by the given height. Null if the surface is not curved along them all.
    /// </summary>
    public Metric? Cap(double[] cost, double rise, double height, DenseKernels kernels)
    {
        double[] across = frame.Slopes(cost);
        var matrix = new DenseMatrix(q.Rows, q.Rows);
        for (int j = 0; j < q.Rows; j++)
        {
            Vectors.Scale(0.5 / rise, q.Column(j), matrix.Column(j));
            Vectors.AddScaled(across[j] / (height * height), across, matrix.Column(j));
        }

        return rise > 0 ? frame.Reshape(matrix, kernels) : null;
    }
}
