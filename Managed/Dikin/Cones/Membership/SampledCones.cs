using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>The built-in cones as their membership tests see them.</summary>
internal static class SampledCones
{
    public static Cone ByMembership(Cone cone) => cone.ByMembership(LaneKernels.BestWidth);

    /// <summary>The cone of a test, given a point inside both it and its dual.</summary>
    public static MembershipCone Of<TTest>(TTest test, int width, double[] point)
        where TTest : struct, ILaneTest => new(new LaneTest<TTest>(test, width), point, point);

    /// <summary>A number of ones, and then zeros.</summary>
    public static double[] Ones(int count, int length) => [.. Enumerable.Range(0, length).Select(i => i < count ? 1.0 : 0.0)];
}
