namespace Dikin.Subgradient;

/// <summary>One solve's access to a <see cref="BarrierSet"/>. It owns the scratch memory, so no call allocates.</summary>
internal abstract class Projector
{
    /// <summary>Finds the x in P that maximizes ⟨s, x⟩ - βF(x). False on numerical trouble.</summary>
    public abstract bool Project(ReadOnlySpan<double> s, double beta, Span<double> x);

    /// <summary>The maximum of ⟨s, x⟩ over P, or an upper bound on it.</summary>
    public abstract double Support(ReadOnlySpan<double> s);

    /// <summary>The dual local norm of g at the last projection x, over the directions that keep the equations.</summary>
    public abstract double LocalNorm(Span<double> x, Span<double> g);
}
