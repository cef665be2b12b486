using Dikin.Dense;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Divides capital among assets or production processes, one period at a time and with no model of prices. Whatever they do, the
/// growth per period approaches that of the best constant division in hindsight.
/// </summary>
/// <param name="assets">The number of assets or processes.</param>
public sealed class OnlinePortfolio(int assets)
{
    private readonly OnlineMaximizer maximizer = new(new Simplex(assets));
    private readonly double[] ratios = new double[assets];

    /// <summary>
    /// The share of the capital for each asset in the coming period. The next observation invalidates the span.
    /// </summary>
    public ReadOnlySpan<double> Weights => maximizer.Decision;

    /// <summary>The periods observed.</summary>
    public long Periods => maximizer.Periods;

    /// <summary>The capital, which started at 1.</summary>
    public double Wealth => Math.Exp(LogWealth);

    /// <summary>The logarithm of <see cref="Wealth"/>, which cannot overflow.</summary>
    public double LogWealth => maximizer.LogGrowth;

    /// <summary>
    /// The most by which any constant division's <see cref="LogWealth"/> can exceed ours, on the prices so far.
    /// </summary>
    public double RegretBound => maximizer.RegretBound;

    /// <summary>What <see cref="RegretBound"/> could be on the worst prices of this many periods.</summary>
    public double WorstCaseRegret => maximizer.WorstCaseRegret;

    /// <summary>
    /// Ends a period, given each asset's closing price over its opening price, and returns the capital's growth.
    /// </summary>
    /// <exception cref="ArgumentException">A ratio is negative or not finite, or all are 0. Nothing has changed.</exception>
    public double Observe(ReadOnlySpan<double> priceRatios)
    {
        CheckRatios(priceRatios, ratios.Length);
        double growth = Vectors.Dot(priceRatios, Weights);
        maximizer.Observe(growth, priceRatios);
        return growth;
    }

    /// <summary>
    /// Ends a production cycle, given what a unit of each product cost and sold for, and returns the capital's growth.
    /// </summary>
    /// <exception cref="ArgumentException">A cost is not positive, or a price is negative. Nothing has changed.</exception>
    public double ObserveCycle(ReadOnlySpan<double> unitCosts, ReadOnlySpan<double> unitPrices)
    {
        if (unitCosts.Length != ratios.Length || unitPrices.Length != ratios.Length)
        {
            throw new ArgumentException(
                $"{ratios.Length} costs and prices are needed, not {unitCosts.Length} and {unitPrices.Length}.");
        }

        for (int i = 0; i < ratios.Length; i++)
        {
            ratios[i] = unitCosts[i] > 0 && double.IsFinite(unitCosts[i])
                ? unitPrices[i] / unitCosts[i]
                : throw new ArgumentException($"The unit cost of product {i} is {unitCosts[i]}; it must be positive and finite.");
        }

        return Observe(ratios);
    }

    internal static void CheckRatios(ReadOnlySpan<double> ratios, int assets)
    {
        if (ratios.Length != assets)
        {
            throw new ArgumentException($"{assets} price ratios are needed, not {ratios.Length}.");
        }

        for (int i = 0; i < assets; i++)
        {
            if (!(ratios[i] >= 0 && double.IsFinite(ratios[i])))
            {
                throw new ArgumentException($"The price ratio of asset {i} is {ratios[i]}; it must be finite and not negative.");
            }
        }

        if (Vectors.MaxAbs(ratios) == 0)
        {
            throw new ArgumentException("Every price ratio of a period is 0, which leaves no capital.");
        }
    }
}
