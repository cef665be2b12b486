namespace Dikin.Sampling;

/// <summary>Tells whether a point lies in a convex cone. Implemented by a struct, the test is inlined into the walk.</summary>
public interface IMembershipTest
{
    /// <summary>Whether the point is in the cone. On the boundary either answer will do.</summary>
    bool Contains(ReadOnlySpan<double> point);
}
