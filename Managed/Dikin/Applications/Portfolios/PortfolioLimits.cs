namespace Dikin.Applications;

/// <summary>The weights that a portfolio may have. By default they are nonnegative and sum to 1.</summary>
public sealed record PortfolioLimits
{
    /// <summary>What the weights sum to.</summary>
    public double Budget { get; init; } = 1;

    /// <summary>The least weight of each asset: 0 is long only, and -0.1 allows short positions of a tenth. May be -∞.</summary>
    public double MinWeight { get; init; }

    /// <summary>The largest weight of each asset.</summary>
    public double MaxWeight { get; init; } = double.PositiveInfinity;

    /// <summary>Limits on groups of assets, or on single ones.</summary>
    public IReadOnlyList<Sector> Sectors { get; init; } = [];
}

/// <summary>Bounds on the total weight of some assets.</summary>
/// <param name="Assets">Their indices, from 0.</param>
/// <param name="MinWeight">The least total.</param>
/// <param name="MaxWeight">The largest total.</param>
public sealed record Sector(
    IReadOnlyList<int> Assets, double MinWeight = double.NegativeInfinity, double MaxWeight = double.PositiveInfinity);
