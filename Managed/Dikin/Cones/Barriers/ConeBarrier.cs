namespace Dikin.Cones;

/// <summary>
/// A self-concordant barrier F for a cone that has an interior and holds no line, with F(tx) = F(x) - ν log t. Its value is
/// never needed. Solves that share a barrier may call it at the same time. <see cref="BarrierChecker"/> tests one.
/// </summary>
public abstract class ConeBarrier
{
    /// <summary>Here one Hessian takes 200 MB, and a solve holds several.</summary>
    private const int LargestDimension = 5000;

    /// <summary>Describes a barrier whose derivatives are exact, or wrong by known amounts.</summary>
    /// <param name="dimension">The length of x.</param>
    /// <param name="degree">The barrier parameter ν.</param>
    /// <param name="gradientError">ε₁, a bound on ‖F''(x)^-½ E‖ for the gradient's error E.</param>
    /// <param name="hessianError">ε₂, a bound on ‖F''(x)^-½ E F''(x)^-½‖ for the Hessian's error E.</param>
    /// <exception cref="ArgumentException">A number is out of range.</exception>
    protected ConeBarrier(int dimension, double degree, double gradientError = 0, double hessianError = 0)
    {
        string? fault =
            dimension is < 1 or > LargestDimension
                ? $"A barrier's Hessian is dense, so its dimension must be from 1 to {LargestDimension}, not {dimension}."
            : degree is not (>= 1 and < double.PositiveInfinity)
                ? $"A barrier's degree must be finite and at least 1, not {degree}."
            : gradientError is not (>= 0 and <= 0.25) ? $"A gradient error must be from 0 to 0.25, not {gradientError}."
            : hessianError is not (>= 0 and <= 0.5) ? $"A Hessian error must be from 0 to 0.5, not {hessianError}."
            : null;
        (Dimension, Degree, GradientError, HessianError) =
            fault is null ? (dimension, degree, gradientError, hessianError) : throw new ArgumentException(fault);
    }

    /// <summary>The length of x.</summary>
    public int Dimension { get; }

    /// <summary>The barrier parameter ν.</summary>
    public double Degree { get; }

    /// <summary>The bound ε₁ on the gradient's error.</summary>
    public double GradientError { get; }

    /// <summary>The bound ε₂ on the Hessian's error.</summary>
    public double HessianError { get; }

    /// <summary>Writes one point well inside the cone, always the same. The span arrives cleared.</summary>
    public abstract void InteriorPoint(Span<double> x);

    /// <summary>Whether a finite x is strictly inside the cone. Derivatives are asked for only where this holds.</summary>
    public abstract bool IsInterior(ReadOnlySpan<double> x);

    /// <summary>Writes F'(x). The span arrives cleared.</summary>
    public abstract void Gradient(ReadOnlySpan<double> x, Span<double> gradient);

    /// <summary>
    /// Writes F''(x), both triangles, with entry (i, j) at i + j·<see cref="Dimension"/>. The span arrives cleared.
    /// </summary>
    public abstract void Hessian(ReadOnlySpan<double> x, Span<double> hessian);

    /// <summary>
    /// Optional: writes any square B with BBᵀ = F''(x), laid out like the Hessian, and returns true. Near the boundary B keeps
    /// twice as many digits as the Hessian does.
    /// </summary>
    public virtual bool TryHessianRoot(ReadOnlySpan<double> x, Span<double> root) => false;

    /// <summary>
    /// Optional: writes the vector F'''(x)[d, d], and returns true. Otherwise it is taken from differences of the gradient.
    /// </summary>
    public virtual bool TryThirdDerivative(ReadOnlySpan<double> x, ReadOnlySpan<double> d, Span<double> third) => false;
}
