using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>An ellipsoid {d : ‖Cᵀd‖ ≤ 1}, held as the lower triangular C. Its axes are the columns of C⁻ᵀ. Immutable.</summary>
internal sealed class Metric
{
    private readonly DenseMatrix factor;

    private Metric(DenseMatrix factor) => this.factor = factor;

    public int Dimension => factor.Rows;

    public static Metric WithRadii(ReadOnlySpan<double> radii)
    {
        var factor = new DenseMatrix(radii.Length, radii.Length);
        for (int i = 0; i < radii.Length; i++)
        {
            factor[i, i] = 1 / radii[i];
        }

        return new(factor);
    }

    /// <summary>
    /// The metric CCᵀ = Σ (weight·normal)(weight·normal)ᵀ; null if that is singular. It is factored in this metric's coordinates,
    /// so only the change of shape counts towards the condition number.
    /// </summary>
    public Metric? Fit(IReadOnlyList<Cut> cuts, ReadOnlySpan<double> weights, DenseKernels kernels)
    {
        int n = Dimension;
        DenseMatrix normals = new(n, cuts.Count), change = new(n, n);
        for (int j = 0; j < cuts.Count; j++)
        {
            Vectors.Scale(weights[j], cuts[j].Normal, normals.Column(j));
        }

        kernels.SolveLeft(factor, Op.None, normals);
        kernels.Syrk(1, normals, Op.None, 0, change);
        return Reshape(change, kernels);
    }

    /// <summary>
    /// The metric whose matrix in this one's coordinates is the given one, which is overwritten. Null unless it is definite.
    /// </summary>
    public Metric? Reshape(DenseMatrix matrix, DenseKernels kernels)
    {
        if (!kernels.Cholesky(matrix))
        {
            return null;
        }

        var product = new DenseMatrix(Dimension, Dimension);
        matrix.ClearUpper();
        kernels.Gemm(1, factor, Op.None, matrix, Op.None, 0, product);
        return new(product);
    }

    /// <summary>C⁻¹a: the slopes of a linear function along the axes.</summary>
    public double[] Slopes(ReadOnlySpan<double> normal) => Solve(Op.None, normal);

    /// <summary>The linear function with these slopes.</summary>
    public double[] Normal(ReadOnlySpan<double> slopes) => Multiply(Op.None, slopes);

    /// <summary>Cᵀ(to - from): a displacement in units of the axes.</summary>
    public double[] Coordinates(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double[] displacement = new double[Dimension];
        Vectors.AddScaled(-1, from, to, displacement);
        return Multiply(Op.Transpose, displacement);
    }

    /// <summary>The displacement with these coordinates.</summary>
    public double[] Displacement(ReadOnlySpan<double> coordinates) => Solve(Op.Transpose, coordinates);

    public double[] Axis(int index, double length = 1)
    {
        double[] coordinates = new double[Dimension];
        coordinates[index] = length;
        return Displacement(coordinates);
    }

    /// <summary>A displacement of the given length in a random direction.</summary>
    public double[] Draw(double length, ref RandomStream random)
    {
        double[] coordinates = new double[Dimension];
        for (int i = 0; i < coordinates.Length; i++)
        {
            coordinates[i] = random.NextDouble() - 0.5;
        }

        Vectors.Scale(length / Vectors.Norm(coordinates), coordinates, coordinates);
        return Displacement(coordinates);
    }

    /// <summary>How far the ellipsoid reaches along each coordinate of the slice.</summary>
    public double[] Radii() => [.. Enumerable.Range(0, Dimension).Select(i =>
    {
        double[] unit = new double[Dimension];
        unit[i] = 1;
        return Vectors.Norm(Slopes(unit));
    })];

    /// <summary>Column i is the slopes of another metric's coordinate i.</summary>
    public DenseMatrix Slopes(Metric other, DenseKernels kernels)
    {
        DenseMatrix slopes = other.factor.Copy();
        kernels.SolveLeft(factor, Op.None, slopes);
        return slopes;
    }

    private double[] Solve(Op op, ReadOnlySpan<double> vector)
    {
        double[] result = vector.ToArray();
        MatrixVector.Solve(factor, op, result);
        return result;
    }

    private double[] Multiply(Op op, ReadOnlySpan<double> vector)
    {
        double[] result = new double[Dimension];
        factor.Multiply(op, vector, result);
        return result;
    }
}
