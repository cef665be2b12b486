namespace Dikin.Sampling;

/// <summary>A membership test that explains each refusal with a plane between the point and the set.</summary>
/// <param name="point">The point to test.</param>
/// <param name="normal">On a refusal, receives a vector with normal·y ≤ bound for every y in the set. It starts as zeros.</param>
/// <param name="bound">On a refusal, at most normal·point. The smaller it is, the more the plane tells. For a cone, 0.</param>
/// <returns>Whether the point is in the set.</returns>
public delegate bool SeparationTest(ReadOnlySpan<double> point, Span<double> normal, out double bound);

/// <summary>A test that can also give a separating plane.</summary>
internal interface ISeparatingTest : IBatchMembershipTest
{
    /// <inheritdoc cref="SeparationTest"/>
    bool Separate(ReadOnlySpan<double> point, Span<double> normal, out double bound);
}

/// <summary>A test that compares a continuous function with 0.</summary>
internal interface IValuedTest : IBatchMembershipTest
{
    /// <summary>At most 0 in the set, and positive or NaN outside it.</summary>
    double Value(ReadOnlySpan<double> point);
}

/// <summary>A <see cref="SeparationTest"/> as a test.</summary>
internal sealed class PlaneTest(SeparationTest separate) : ISeparatingTest, IMembershipTest
{
    public bool Separate(ReadOnlySpan<double> point, Span<double> normal, out double bound) => separate(point, normal, out bound);

    public bool Contains(ReadOnlySpan<double> point) => separate(point, stackalloc double[point.Length], out _);

    public ulong Contains(PointBatch points) => new PointwiseTest<PlaneTest>(this).Contains(points);
}

/// <summary>The test g(x) ≤ 0.</summary>
internal sealed class FunctionTest(Func<ReadOnlySpan<double>, double> function) : IValuedTest, IMembershipTest
{
    public double Value(ReadOnlySpan<double> point) => function(point);

    public bool Contains(ReadOnlySpan<double> point) => function(point) <= 0;

    public ulong Contains(PointBatch points) => new PointwiseTest<FunctionTest>(this).Contains(points);
}
