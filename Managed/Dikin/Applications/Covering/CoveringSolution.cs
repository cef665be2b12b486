using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>A fractional cover, whose cost is the objective, and the prices that prove the lower bound.</summary>
public sealed class CoveringSolution : BoundedSolution
{
    private readonly double[] x, prices;

    internal CoveringSolution(Outcome outcome, Route route, double[] x, double[] prices)
        : base(outcome) => (Route, this.x, this.prices) = (route, x, prices);

    /// <summary>The route taken.</summary>
    public Route Route { get; }

    /// <summary>How much of each column to take; empty if there is no cover.</summary>
    public ReadOnlySpan<double> X => x;

    /// <summary>u ≥ 0 with Aᵀu ≤ c and dᵀu equal to the bound. If there is no cover, 1 at a row that no column serves.</summary>
    public ReadOnlySpan<double> Prices => prices;
}
