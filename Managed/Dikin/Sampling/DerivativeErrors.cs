namespace Dikin.Sampling;

/// <summary>Errors in a barrier's derivatives, in the norms of its Hessian F''.</summary>
/// <param name="Gradient">ε₁ = ‖F''^-½ E‖ for the gradient's error E.</param>
/// <param name="Hessian">ε₂ = ‖F''^-½ E F''^-½‖ for the Hessian's error E.</param>
public readonly record struct DerivativeErrors(double Gradient, double Hessian)
{
    internal static DerivativeErrors Unbounded => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>The errors of the sum of two barriers, on the product of their cones.</summary>
    internal DerivativeErrors With(DerivativeErrors other) =>
        new(double.Hypot(Gradient, other.Gradient), Math.Max(Hessian, other.Hessian));

    /// <summary>The larger of the two errors' ratios to their limits.</summary>
    internal double Over(DerivativeErrors limit) => Math.Max(Gradient / limit.Gradient, Hessian / limit.Hessian);
}
