using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>
/// A cone given by one barrier, for the cone itself or for its dual. The barrier's own side of an answer is checked by its
/// interior test, and the other side is proved from the derivatives.
/// </summary>
public sealed class BarrierCone : Cone
{
    internal BarrierCone(ConeBarrier barrier, bool isForDual)
        : base(barrier.Dimension) => (Barrier, IsForDual) = (barrier, isForDual);

    /// <summary>The barrier.</summary>
    public ConeBarrier Barrier { get; }

    /// <summary>Whether the barrier is for the dual cone, which holds z, and not for the cone that holds s.</summary>
    public bool IsForDual { get; }

    internal override Cone Dual => new BarrierCone(Barrier, !IsForDual);

    /// <summary>The cone whose barrier this is.</summary>
    /// <exception cref="ArgumentException">The barrier fails at its own interior point.</exception>
    public static BarrierCone Of(ConeBarrier barrier) => new(Checked(barrier), isForDual: false);

    /// <summary>The dual of the cone whose barrier this is.</summary>
    /// <exception cref="ArgumentException">The barrier fails at its own interior point.</exception>
    public static BarrierCone DualOf(ConeBarrier barrier) => new(Checked(barrier), isForDual: true);

    internal override (double Numbers, string Name) Footprint =>
        (2.0 * Dimension * Dimension, $"a barrier cone of dimension {Dimension}");

    internal override DerivativeErrors BarrierErrors => new(Barrier.GradientError, Barrier.HessianError);

    internal override ConeBlock CreateBlock(ConeContext context) => new BarrierBlock(Barrier, IsForDual, context.Kernels);

    internal override bool IsSameAs(Cone other) => other == this;

    internal override ConeDistance CreateDistance(DenseKernels kernels) => CreateProof().Violation;

    internal override double Violation(ReadOnlySpan<double> s) => CreateProof().Violation(s, [], dual: false);

    internal override double DualViolation(ReadOnlySpan<double> z) => CreateProof().Violation(z, [], dual: true);

    internal BarrierProof CreateProof() => new(Barrier, IsForDual);

    /// <summary>The cone known only by its interior test. A barrier for the dual gives no such test, and stays.</summary>
    internal override Cone ByMembership(int width)
    {
        if (IsForDual)
        {
            return this;
        }

        double[] inside = new double[Dimension], gradient = new double[Dimension];
        Barrier.InteriorPoint(inside);
        Barrier.Gradient(inside, gradient);
        Vectors.Scale(-1, gradient, gradient);
        return new MembershipCone(Barrier.IsInterior, inside, gradient);
    }

    private static ConeBarrier Checked(ConeBarrier barrier)
    {
        ArgumentNullException.ThrowIfNull(barrier);
        var at = new BarrierPoint(barrier, DenseKernels.Create());
        barrier.InteriorPoint(at.X);
        string? fault =
            !BarrierPoint.IsInterior(barrier, at.X) ? "The barrier's interior test rejects its interior point."
            : !at.Evaluate(at.X)
                ? "At the barrier's interior point, a derivative is not finite or the Hessian is not positive definite."
            : -Vectors.Dot(at.Gradient, at.X) is double degree
                && !(Math.Abs(degree - barrier.Degree)
                    <= (1e-3 * barrier.Degree) + (barrier.GradientError * Math.Sqrt(barrier.Degree)))
                ? $"At the barrier's interior point -F'(x)·x is {degree}; it must equal the degree, {barrier.Degree}."
            : null;
        return fault is null ? barrier : throw new ArgumentException(fault, nameof(barrier));
    }
}
