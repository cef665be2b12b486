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

    internal override ConeBlock CreateBlock(ConeContext context) => throw new NotImplementedException();

    internal override double Violation(ReadOnlySpan<double> s) => throw new NotImplementedException();

    internal override double DualViolation(ReadOnlySpan<double> z) => throw new NotImplementedException();

    private static int TriangleSize(int order)
    {
        const int LargestSquareInAnArray = 46340;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, LargestSquareInAnArray);
        return (int)((long)order * (order + 1) / 2);
    }
}
