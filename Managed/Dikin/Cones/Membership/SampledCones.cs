using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>The built-in cones as their membership tests see them.</summary>
internal static class SampledCones
{
    /// <summary>The cone known only by its test. Equalities, the orthant and membership cones stay as they are.</summary>
    public static Cone ByMembership(Cone cone) => ByMembership(cone, LaneKernels.BestWidth);

    public static Cone ByMembership(Cone cone, int width)
    {
        double[] Ones(int count) => [.. Enumerable.Range(0, cone.Dimension).Select(i => i < count ? 1.0 : 0.0)];

        // Each point is inside both its cone and the dual.
        MembershipCone From<TTest>(TTest test, double[] point)
            where TTest : struct, ILaneTest => new(new LaneTest<TTest>(test, width), point, point);

        return cone switch
        {
            SecondOrderCone => From(new SecondOrderTest(rotated: false), Ones(1)),
            RotatedSecondOrderCone => From(new SecondOrderTest(rotated: true), Ones(2)),
            SemidefiniteCone matrices => From(new SemidefiniteTest(matrices.Order), Identity(matrices)),
            ExponentialCone => From(new ExponentialTest(dual: false), [-1, 0.5, 1.25]),
            DualExponentialCone => From(new ExponentialTest(dual: true), [-1, 0.5, 1.25]),
            PowerCone power => From(new PowerTest(power.Weights.ToArray(), dual: false), Ones(power.Weights.Length)),
            DualPowerCone power => From(new PowerTest(power.Weights.ToArray(), dual: true), Ones(power.Weights.Length)),
            InfinityNormCone => NormCones.ByMembership(cone.Dimension, u => NormCones.InfinityViolation(u) == 0),
            OneNormCone => NormCones.ByMembership(cone.Dimension, u => NormCones.OneViolation(u) == 0),
            BarrierCone barrier => barrier.ByMembership(),
            _ => cone,
        };
    }

    private static double[] Identity(SemidefiniteCone cone)
    {
        double[] identity = new double[cone.Dimension];
        for (int i = 0; i < cone.Order; i++)
        {
            identity[cone.IndexOf(i, i)] = 1;
        }

        return identity;
    }
}
