namespace Dikin.Cones;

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

    /// <summary>The dual cone; null where it is not known, and for the zero cone, whose dual constrains nothing.</summary>
    internal virtual Cone? Dual => null;

    /// <summary>The working state for one solver. Every cone has either this or <see cref="Lower"/>.</summary>
    internal virtual ConeBlock CreateBlock(ConeContext context) =>
        throw new InvalidOperationException($"A {GetType().Name} must be lowered before it is solved.");

    /// <summary>Describes the cone by cones that have blocks. False, with nothing written, if it has one itself.</summary>
    internal virtual bool Lower(ConeLowering lowering) => false;

    /// <summary>An upper bound on the distance from s to the cone, in the largest entry or eigenvalue; 0 inside.</summary>
    internal abstract double Violation(ReadOnlySpan<double> s);

    /// <summary>The same for z and the dual cone; NaN where the cone has no way to tell.</summary>
    internal abstract double DualViolation(ReadOnlySpan<double> z);
}
