namespace Dikin.Cones;

/// <summary>
/// A block with a dense scaling H = WWᵀ. Its rows enter the Newton system as W⁻¹A, so that H, whose condition number
/// grows like 1/μ², is never formed.
/// </summary>
internal abstract class WhitenedBlock(int dimension, double degree) : ConeBlock(dimension, degree)
{
    /// <summary>Multiplies by W⁻¹, in place, each of the vectors that lie one after another in the span.</summary>
    public abstract void Whiten(Span<double> vectors);

    /// <summary>v = W⁻ᵀv.</summary>
    public abstract void WhitenTransposed(Span<double> vector);
}
