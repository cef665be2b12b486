using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>Bounds a vector's distance from a cone or its dual. The partner, if any, is its match on the other side.</summary>
internal delegate double ConeDistance(ReadOnlySpan<double> vector, ReadOnlySpan<double> partner, bool dual);

/// <summary>
/// A closed convex cone that holds <see cref="Dimension"/> consecutive entries of the slack s. A cone is only a
/// description, so problems and threads may share one.
/// </summary>
public abstract class Cone
{
    private protected Cone(int dimension, int least = 1)
    {
        if (dimension < least)
        {
            throw new ArgumentOutOfRangeException(
                nameof(dimension), $"A {GetType().Name} needs a dimension of at least {least}, not {dimension}.");
        }

        Dimension = dimension;
    }

    /// <summary>The number of rows of A and b that the cone takes.</summary>
    public int Dimension { get; }

    /// <summary>Whether the cone is a product of one-dimensional cones, so that rows can be scaled or dropped singly.</summary>
    internal virtual bool IsSeparable => false;

    /// <summary>Whether its rows are equalities.</summary>
    internal virtual bool IsEquality => false;

    /// <summary>Whether its rows are linear inequalities.</summary>
    internal bool IsOrthant => IsSeparable && !IsEquality;

    /// <summary>The changes of units that keep it.</summary>
    internal virtual ConeSymmetry Symmetry => IsSeparable ? ConeSymmetry.Separable : ConeSymmetry.Uniform;

    /// <summary>Whether the lanes of a batch have a stepper for it.</summary>
    internal virtual bool RunsInLanes => IsSeparable;

    /// <summary>The numbers that its block is sure to hold beyond vectors, and its name if they do not fit.</summary>
    internal virtual (double Numbers, string Name) Footprint => (0, "");

    /// <summary>What was added to a quadratic constraint behind it to make that convex; null for nothing.</summary>
    internal ConvexityRepair? Repair { get; init; }

    /// <summary>The membership cone that it is solved as; null if it is not sampled.</summary>
    internal virtual MembershipCone? Membership => null;

    /// <summary>The declared errors of its barrier's derivatives.</summary>
    internal virtual DerivativeErrors BarrierErrors => default;

    /// <summary>The dual cone; null where it is not known, and for the zero cone, whose dual constrains nothing.</summary>
    internal virtual Cone? Dual => null;

    /// <summary>The working state for one solver. Every cone has either this or <see cref="Lower"/>.</summary>
    internal virtual ConeBlock CreateBlock(ConeContext context) =>
        throw new InvalidOperationException($"A {GetType().Name} must be lowered before it is solved.");

    /// <summary>Describes the cone by cones that have blocks. False, with nothing written, if it has one itself.</summary>
    internal virtual bool Lower(ConeLowering lowering) => false;

    /// <summary>The cone known only by its test, in lanes of the given width; itself if it has no test to give.</summary>
    internal virtual Cone ByMembership(int width) => this;

    /// <summary>The cone with the scaling μF''; itself if it has that already, or has no barrier of its own.</summary>
    internal virtual Cone ByBarrier() => this;

    /// <summary>Whether the two are the same set. Type and dimension settle that, unless a cone has more to it.</summary>
    internal virtual bool IsSameAs(Cone other) => other.GetType() == GetType() && other.Dimension == Dimension;

    /// <summary>For a cone whose distances need working state, that state for one verifier.</summary>
    internal virtual ConeDistance? CreateDistance(DenseKernels kernels) => null;

    /// <summary>An upper bound on the distance from s to the cone, in the largest entry or eigenvalue; 0 inside.</summary>
    internal abstract double Violation(ReadOnlySpan<double> s);

    /// <summary>The same for z and the dual cone; NaN where the cone has no way to tell.</summary>
    internal abstract double DualViolation(ReadOnlySpan<double> z);
}
