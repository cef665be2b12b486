using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Saddle;

/// <summary>f(x, y) = ½xᵀPx + xᵀBy - ½yᵀRy + cᵀx + dᵀy, with P and R positive semidefinite.</summary>
public sealed class QuadraticSaddleFunction : ISaddleFunction
{
    private readonly DenseMatrix curvature;
    private readonly double[] linear;

    /// <summary>Copies the data. A part that is left out is zero, so B alone gives a bilinear function.</summary>
    /// <exception cref="ArgumentException">
    /// Sizes disagree, a number is not finite, or P or R is not positive semidefinite.
    /// </exception>
    public QuadraticSaddleFunction(
        double[,] b, double[,]? p = null, double[,]? r = null, ReadOnlySpan<double> c = default, ReadOnlySpan<double> d = default)
    {
        ArgumentNullException.ThrowIfNull(b);
        (int n, int m) = (XDimension, YDimension) = (b.GetLength(0), b.GetLength(1));
        linear =
            [.. c.IsEmpty ? new double[n] : Require.Vector(c, n, "c"), .. d.IsEmpty ? new double[m] : Require.Vector(d, m, "d")];
        curvature = new DenseMatrix(n + m, n + m);
        Require.Matrix(b, n, m, "B").View.TransposeTo(curvature.View.Block(n, 0, m, n));
        curvature.View.Block(n, 0, m, n).TransposeTo(curvature.View.Block(0, n, n, m));
        Place(p, 0, n, 1, "P");
        Place(r, n, m, -1, "R");
    }

    /// <inheritdoc/>
    public int XDimension { get; }

    /// <inheritdoc/>
    public int YDimension { get; }

    /// <inheritdoc/>
    public double Regularity => 0;

    /// <summary>f(x, y) = xᵀBy.</summary>
    public static QuadraticSaddleFunction Bilinear(double[,] b) => new(b);

    /// <inheritdoc/>
    public double Evaluate(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> gradient)
    {
        Require.That(
            x.Length == XDimension && y.Length == YDimension && gradient.Length == linear.Length,
            "The lengths of x, y and the gradient do not fit the function.");
        double[] z = [.. x, .. y];
        linear.CopyTo(gradient);
        curvature.MultiplyAdd(1, Op.None, z, gradient);
        return (Vectors.Dot(z, gradient) + Vectors.Dot(z, linear)) / 2;
    }

    /// <inheritdoc/>
    public void Hessian(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> hessian) => curvature.Data.CopyTo(hessian);

    private void Place(double[,]? block, int first, int order, double sign, string name)
    {
        if (block is null)
        {
            return;
        }

        DenseMatrix matrix = Require.Symmetric(block, order, name);
        SparseMatrix sparse = SparseMatrix.FromDense(matrix.ToArray());
        try
        {
            new Convexity(sparse).Require(sparse, Convexity.SixDigits);
        }
        catch (ArgumentException fault)
        {
            throw new ArgumentException($"{name} is not positive semidefinite, so the function is not convex-concave.", fault);
        }

        for (int j = 0; j < order; j++)
        {
            Vectors.Scale(sign, matrix.Column(j), curvature.Column(first + j).Slice(first, order));
        }
    }
}
