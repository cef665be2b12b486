using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Subgradient;

/// <summary>How to run the barrier subgradient method.</summary>
public sealed record SubgradientSettings
{
    /// <summary>
    /// The gap at which to stop: the distance between the bounds, in relative accuracy as a share of the lower.
    /// </summary>
    public double Gap { get; init; } = 0.01;

    /// <summary>The most steps to take. The first is always taken.</summary>
    public int MaxIterations { get; init; } = 100_000_000;

    /// <summary>The longest time to take; null for no limit.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>How the steps are weighed.</summary>
    public Weighting Weighting { get; init; }

    /// <summary>
    /// For <see cref="Weighting.Fixed"/>, the bound M on the subgradients' local norms. In relative accuracy 1 serves.
    /// </summary>
    public double NormBound { get; init; } = 1;

    /// <summary>Who does the dense linear algebra.</summary>
    public Backend Backend { get; init; } = Backend.Auto;

    /// <summary>
    /// Called whenever the bounds are computed, about 25 times for each tenfold of steps. The dual objective is the bound.
    /// </summary>
    public Action<IterationInfo>? Progress { get; init; }

    internal void Check()
    {
        string? fault =
            !(Gap >= 0) ? $"Gap is {Gap}; it must not be negative."
            : MaxIterations < 0 ? $"MaxIterations is {MaxIterations}; it must not be negative."
            : TimeLimit < TimeSpan.Zero ? $"TimeLimit is {TimeLimit}; it must not be negative."
            : !(NormBound > 0 && double.IsFinite(NormBound)) ? $"NormBound is {NormBound}; it must be positive and finite."
            : !Enum.IsDefined(Weighting) ? $"{Weighting} is not a weighting."
            : !Enum.IsDefined(Backend) ? $"{Backend} is not a back end."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
