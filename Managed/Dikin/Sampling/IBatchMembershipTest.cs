namespace Dikin.Sampling;

/// <summary>Tells which of several points lie in a convex cone, so that a test can put one point in each SIMD lane.</summary>
public interface IBatchMembershipTest
{
    /// <summary>A mask with bit k set if point k is in the cone. On the boundary either answer will do.</summary>
    ulong Contains(PointBatch points);
}
