namespace Dikin.Problems;

/// <summary>The parameters of <see cref="Method.ShortStep"/>. The numbers of equations are those of Schurr's thesis.</summary>
/// <param name="Theta">θ, the width of the neighbourhood ‖s + μF'(z)‖ ≤ θμ.</param>
/// <param name="Kappa">κ in τ = 1 - κ/√ν, where ν is the degree of the whole problem's barrier.</param>
/// <param name="GradientError">ε₁, the error permitted in the gradient.</param>
/// <param name="HessianError">ε₂, the error permitted in the Hessian.</param>
/// <param name="IsStructured">
/// Whether the estimates are the derivatives of a logarithmically homogeneous function, as sampled ones are.
/// </param>
public sealed record ShortStepRule(
    double Theta, double Kappa, double GradientError = 0, double HessianError = 0, bool IsStructured = false)
{
    /// <summary>(4.3.27), for errors of any kind.</summary>
    public static ShortStepRule Inexact { get; } = new(0.1, 1.0 / 47, 0.01, 0.071);

    /// <summary>(4.3.36), for errors of any kind and ν ≥ 50.</summary>
    public static ShortStepRule InexactLarge { get; } = new(0.1, 0.031, 0.015, 0.084);

    /// <summary>(4.4.2), for exact derivatives.</summary>
    public static ShortStepRule Exact { get; } = new(0.25, 1.0 / 32);

    /// <summary>(4.4.3), for exact derivatives and ν ≥ 50.</summary>
    public static ShortStepRule ExactLarge { get; } = new(0.35, 1.0 / 20);

    /// <summary>(4.5.6), for structured errors.</summary>
    public static ShortStepRule Structured { get; } = new(0.1, 1.0 / 47, 0.015, 0.12, IsStructured: true);

    /// <summary>(4.5.7), for structured errors and ν ≥ 50.</summary>
    public static ShortStepRule StructuredLarge { get; } = new(0.1, 0.031, 0.02, 0.147, IsStructured: true);

    /// <summary>The same rule, with the κ that gives this τ at this degree.</summary>
    public ShortStepRule WithTau(double tau, double degree) => this with { Kappa = (1 - tau) * Math.Sqrt(degree) };

    /// <summary>Evaluates the conditions of Remark 4.3.15, or of Remark 4.5.6 for structured errors, at one degree ν.</summary>
    public ShortStepGuarantee At(double degree)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(degree, 1);
        double root = Math.Sqrt(degree), pull = Kappa / root, tau = 1 - pull;
        double e1 = GradientError, e2 = HessianError, shrink = Math.Sqrt(1 - e2);
        double beta0 = IsStructured ? ((Theta + e1) / shrink) + Kappa : (Theta + e1 + (pull * (root + e1))) / shrink;
        double beta1 = beta0 / shrink, beta2 = Math.Max(beta1, beta0 * Math.Sqrt(1 + e2) / (1 - Theta));

        // How far μₖ₊₁/μₖ can lie below and above τ: (4.3.19) and (4.3.20), or (4.5.8b) and (4.5.8c).
        double slope = IsStructured ? Kappa : ((pull * (root + e1)) + e1 + (e2 * root)) / shrink;
        double drift = IsStructured ? 0 : tau * e1 / root;
        double phi = Math.Min(beta0, slope / 2);
        double below = drift + (beta0 * (slope + beta0) / degree), above = drift + (phi * (slope - phi) / degree);
        double least = tau - below;
        double next = ((((tau * e1) + ((e2 + pull) * beta1)) / (1 - beta1)) + (below * root)
            + (2 * tau * (Math.Log(1 - beta1) + (beta1 / (1 - beta1))))) / least;
        FormattableString? fault =
            Theta is not (> 0 and < 1) || !(pull is > 0 and < 1) ? $"θ = {Theta:g4} and τ = {tau:g6} must lie between 0 and 1"
            : e1 is not (>= 0 and < 1) || e2 is not (>= 0 and < 1)
                ? $"ε₁ = {e1:g4} and ε₂ = {e2:g4} must be at least 0 and below 1"
            : !(beta2 < 1) ? $"a step may leave the cones (β₂ = {beta2:g4} is not below 1)"
            : !(least > 0) ? $"μ may not stay positive (its ratio can be {least:g4})"
            : !(above < pull) ? $"μ may not fall (its ratio can be {tau + above:g8})"
            : !(next <= Theta) ? $"a step may leave the neighbourhood (to {next:g4}, with θ = {Theta:g4})"
            : (FormattableString?)null;
        return new ShortStepGuarantee
        {
            Tau = tau,
            StepBound = beta2,
            LeastRatio = least,
            GreatestRatio = tau + above,
            NextProximity = next,
            Fault = fault is null ? null : FormattableString.Invariant($"At ν = {degree:g4}, {fault}."),
        };
    }

    /// <summary>
    /// The first fault at any degree from the given one up, which is what the remarks ask; null if there is none. Degrees are
    /// tried 5 % apart, until the conditions have reached their limits.
    /// </summary>
    public string? Check(double leastDegree = 1)
    {
        string? fault = At(leastDegree).Fault;
        for (double degree = leastDegree; fault is null && degree < 1e24; degree *= 1.05)
        {
            fault = At(degree).Fault;
        }

        return fault;
    }
}
