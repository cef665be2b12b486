using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// Positive semidefinite matrices. The rows hold the lower triangle column by column, with the entries off the diagonal
/// multiplied by √2, so that the dot product of two such vectors is the trace of the matrices' product.
/// </summary>
/// <param name="order">The number of rows and columns of the matrix.</param>
public sealed class SemidefiniteCone(int order) : Cone(TriangleSize(order))
{
    /// <summary>The number of rows and columns of the matrix.</summary>
    public int Order { get; } = order;

    /// <summary>The row, within the cone, of a matrix entry from either triangle.</summary>
    public int IndexOf(int row, int column)
    {
        (int i, int j) = (Math.Max(row, column), Math.Min(row, column));
        if (j < 0 || i >= Order)
        {
            throw new ArgumentException($"Entry ({row}, {column}) is outside a matrix of order {Order}; indices count from 0.");
        }

        return (int)((long)j * ((2L * Order) - j - 1) / 2) + i;
    }

    /// <summary>The rows of a definite matrix that s starts from, in place of the identity.</summary>
    internal double[]? Centre { get; init; }

    internal override (double Numbers, string Name) Footprint => (7.0 * Order * Order, $"a semidefinite cone of order {Order}");

    internal override Cone Dual => Centre is null ? this : new SemidefiniteCone(Order);

    internal void CopyCentre(Span<double> s)
    {
        Svec.Identity(Order, s);
        Centre?.CopyTo(s);
    }

    internal override ConeBlock CreateBlock(ConeContext context) => new SemidefiniteBlock(this, context);

    internal override Cone ByMembership(int width)
    {
        double[] identity = new double[Dimension];
        Svec.Identity(Order, identity);
        return SampledCones.Of(new SemidefiniteTest(Order), width, identity);
    }

    internal override Cone ByBarrier() => BarrierCone.DualOf(new SemidefiniteBarrier(Order));

    internal override ConeDistance CreateDistance(DenseKernels kernels)
    {
        double[] scratch = new double[Order * (Order + 1)];
        return (vector, _, _) => Violation(vector, kernels, scratch);
    }

    internal override double Violation(ReadOnlySpan<double> s) => CreateDistance(DenseKernels.Create())(s, [], dual: false);

    internal override double DualViolation(ReadOnlySpan<double> z) => Violation(z);

    /// <summary>Minus the least eigenvalue, given scratch for order × (order + 1) numbers.</summary>
    internal double Violation(ReadOnlySpan<double> s, DenseKernels kernels, Span<double> scratch)
    {
        var matrix = new MatrixView(scratch, Order, Order);
        Svec.UnpackLower(s, matrix);
        if (kernels.Cholesky(matrix))
        {
            return 0;
        }

        Span<double> values = scratch.Slice(Order * Order, Order);
        Svec.UnpackLower(s, matrix);
        return kernels.SymmetricEigen(matrix, values, wantVectors: false) ? Math.Max(0, -values[0]) : double.PositiveInfinity;
    }

    private static int TriangleSize(int order)
    {
        const int LargestSquareInAnArray = 46340;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, LargestSquareInAnArray);
        return (int)((long)order * (order + 1) / 2);
    }
}
