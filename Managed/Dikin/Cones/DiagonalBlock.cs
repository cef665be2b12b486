namespace Dikin.Cones;

/// <summary>
/// A block whose scaling is diagonal, or H = D + uuᵀ - vvᵀ with D - vvᵀ ≻ 0. Its rows of A keep their sparsity.
/// </summary>
internal abstract class DiagonalBlock(int dimension, double degree) : ConeBlock(dimension, degree)
{
    public virtual bool HasLowRankTerms => false;

    /// <summary>D, at the last update.</summary>
    public abstract void Diagonal(Span<double> d);

    /// <summary>u and v, at the last update.</summary>
    public virtual void LowRankTerms(Span<double> u, Span<double> v)
    {
    }

    /// <summary>ds = -r - H dz.</summary>
    public abstract void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds);
}
