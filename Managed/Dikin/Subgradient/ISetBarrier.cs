namespace Dikin.Subgradient;

/// <summary>A self-concordant barrier F for a convex set that need not be a cone. Its value is never needed.</summary>
public interface ISetBarrier
{
    /// <summary>The length of x.</summary>
    int Dimension { get; }

    /// <summary>The barrier parameter ν. The computed bounds are true only if it is not understated.</summary>
    double Degree { get; }

    /// <summary>Writes one point inside the set. The span arrives cleared.</summary>
    void InteriorPoint(Span<double> x);

    /// <summary>Whether x is strictly inside the set. Derivatives are asked for only where this holds.</summary>
    bool IsInterior(ReadOnlySpan<double> x);

    /// <summary>Writes F'(x). The span arrives cleared.</summary>
    void Gradient(ReadOnlySpan<double> x, Span<double> gradient);

    /// <summary>Writes F''(x), with entry (i, j) at i + j·<see cref="Dimension"/>. The span arrives cleared.</summary>
    void Hessian(ReadOnlySpan<double> x, Span<double> hessian);
}
