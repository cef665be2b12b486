using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>What the ℓ∞ and ℓ1 cones share. They are each other's duals, and one barrier serves both.</summary>
internal static class NormCones
{
    /// <summary>Above this, a dense Hessian costs more than writing the cone as inequalities does.</summary>
    public const int LargestDense = 32;

    public static double InfinityViolation(ReadOnlySpan<double> v) => Math.Max(0, Vectors.MaxAbs(v[1..]) - v[0]);

    public static double OneViolation(ReadOnlySpan<double> v) => Math.Max(0, TensorPrimitives.SumOfMagnitudes(v[1..]) - v[0]);

    public static MembershipCone ByMembership(int dimension, Func<ReadOnlySpan<double>, bool> contains) =>
        new(contains, SampledCones.Ones(1, dimension), SampledCones.Ones(1, dimension));
}
