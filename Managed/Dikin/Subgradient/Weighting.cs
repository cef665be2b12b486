namespace Dikin.Subgradient;

/// <summary>How the method weighs its subgradients (λ) and its barrier (β). The computed bounds hold under either rule.</summary>
public enum Weighting
{
    /// <summary>
    /// λ grows with the step's number, and β follows the local norms met so far. Usually far faster; needs no M.
    /// </summary>
    Adaptive,

    /// <summary>Nesterov's λ = 1 and β = M(1 + √(k/ν)), which guarantee <see cref="BarrierSet.WorstCaseGap"/>.</summary>
    Fixed,
}
