using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>
/// Symmetric matrices X with vᵀXv ≥ 0 for every v ≥ 0, in the layout of a <see cref="SemidefiniteCone"/>. It is solved through
/// an exact test, whose cost doubles with each order. A refusal comes with its v, so the dual bound is proved.
/// </summary>
public sealed class CopositiveCone : Cone, ISliced
{
    private const int LargestOrder = 12;

    private readonly SemidefiniteCone layout;

    /// <summary>The cone of one order.</summary>
    /// <param name="order">The number of rows and columns of the matrix, at most 12.</param>
    public CopositiveCone(int order)
        : base(TriangleSize(order))
    {
        layout = new SemidefiniteCone(order);
        Membership = new MembershipCone(new CopositivePlanes(order), Matrix(1, 0.5), Matrix(1, 1.0 / order));
    }

    /// <summary>The number of rows and columns of the matrix.</summary>
    public int Order => layout.Order;

    internal override MembershipCone Membership { get; }

    internal override (double Numbers, string Name) Footprint => Membership.Footprint;

    /// <summary>The row, within the cone, of a matrix entry from either triangle.</summary>
    public int IndexOf(int row, int column) => layout.IndexOf(row, column);

    long ISliced.SurveyCalls => 0;

    (Slice, Outline)? ISliced.Survey(Action<int> spend) => ((ISliced)Membership).Survey(spend);

    double ISliced.MeasureNoise(Action<int> spend) => 0;

    internal override ConeBlock CreateBlock(ConeContext context) => Membership.CreateBlock(context);

    internal override double Violation(ReadOnlySpan<double> s) => Membership.Violation(s);

    internal override double DualViolation(ReadOnlySpan<double> z) => double.NaN;

    private static int TriangleSize(int order)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(order);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(order, LargestOrder);
        return order * (order + 1) / 2;
    }

    private double[] Matrix(double diagonal, double elsewhere)
    {
        double[] matrix = new double[Dimension];
        Array.Fill(matrix, Math.Sqrt(2) * elsewhere);
        for (int i = 0; i < Order; i++)
        {
            matrix[IndexOf(i, i)] = diagonal;
        }

        return matrix;
    }
}
