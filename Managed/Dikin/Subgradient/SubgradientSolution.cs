namespace Dikin.Subgradient;

/// <summary>The outcome of the barrier subgradient method.</summary>
public sealed class SubgradientSolution : BoundedSolution
{
    private readonly double[] x, dual;

    internal SubgradientSolution(Outcome outcome, double[] x, double[] dual)
        : base(outcome) => (this.x, this.dual) = (x, dual);

    /// <summary>The best point found.</summary>
    public ReadOnlySpan<double> X => x;

    /// <summary>A weighted mean w of the function's dual points, at which the maximum of Ψ(w, ·) is at most the bound.</summary>
    public ReadOnlySpan<double> Dual => dual;
}
