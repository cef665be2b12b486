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
        if (Math.Min(row, column) < 0 || Math.Max(row, column) >= Order)
        {
            throw new ArgumentException($"Entry ({row}, {column}) is outside a matrix of order {Order}; indices count from 0.");
        }

        return Svec.Index(row, column, Order);
    }

    /// <summary>The rows of a definite matrix that s starts from, in place of the identity.</summary>
    internal double[]? Centre { get; init; }

    /// <summary>Whether its rows have the term U of a <see cref="PenalizedBlock"/>.</summary>
    internal bool IsPenalized { get; init; }

    internal override (double Numbers, string Name) Footprint =>
        ((IsPenalized ? 18.0 : 7.0) * Order * Order, $"a semidefinite cone of order {Order}");

    internal override ConeSymmetry Symmetry { get; } = new CongruenceSymmetry(order);

    internal override Cone Dual => Centre is null ? this : new SemidefiniteCone(Order);

    internal void CopyCentre(Span<double> s)
    {
        Svec.Identity(Order, s);
        Centre?.CopyTo(s);
    }

    internal override ConeBlock CreateBlock(ConeContext context) =>
        IsPenalized ? new PenalizedBlock(this, context) : new SemidefiniteBlock(this, context);

    /// <summary>Three times the flops for the Schur complement of so many variables, as far as they grow with its cube.</summary>
    internal double SchurCost(double variables) =>
        IsPenalized ? Math.Pow(variables - Dimension, 2) * (variables + (2.0 * Dimension)) : Math.Pow(variables, 3);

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

        // The kernels allocate on first use. A large cone's factorization sees to that, and a small one's does not.
        int small = Math.Min(Order, 64);
        kernels.SymmetricEigen(new MatrixView(scratch, small, small), scratch.AsSpan(small * small), wantVectors: false);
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
        return Svec.Length(order);
    }
}
