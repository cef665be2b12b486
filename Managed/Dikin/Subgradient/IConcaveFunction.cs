namespace Dikin.Subgradient;

/// <summary>
/// A concave function f, known by its values and subgradients. If f(x) = min over w of Ψ(w, x), it can report w too.
/// </summary>
public interface IConcaveFunction
{
    /// <summary>The length of w; 0 if no dual solution is wanted.</summary>
    int DualDimension => 0;

    /// <summary>
    /// Returns f(x), and fills all of <paramref name="subgradient"/> with a g such that f(y) ≤ f(x) + ⟨g, y - x⟩.
    /// </summary>
    double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient);

    /// <summary>Adds to <paramref name="sum"/> the weight times the w that attained the last evaluation.</summary>
    void AddDual(double weight, Span<double> sum)
    {
    }
}
