using Dikin.Dense;
using Dikin.Problems;
using Dikin.Saddle;

namespace Dikin.Applications;

/// <summary>
/// The Markowitz portfolio that maximizes the worst case of μᵀx - λxᵀQx, when μ and Q are known only within intervals.
/// </summary>
public static class RobustPortfolio
{
    /// <summary>
    /// Finds the best weights for one risk aversion λ. Progress reports the guaranteed objective and its upper bound.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// λ is not positive, a sector names no asset, or a limit or setting is out of range.
    /// </exception>
    public static RobustPortfolioSolution Solve(
        ReturnIntervals intervals, double riskAversion, PortfolioLimits? limits = null, Settings? settings = null,
        StepRule rule = StepRule.LongStep, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(intervals);
        limits ??= new PortfolioLimits();
        int[] all = [.. Enumerable.Range(0, intervals.Assets)];
        Sector[] rows =
            [new(all, limits.Budget, limits.Budget), .. all.Select(i => new Sector([i], limits.MinWeight, limits.MaxWeight)),
                .. limits.Sectors];
        return Solve(intervals, riskAversion, rows, settings, rule, cancellation);
    }

    /// <summary>Finds the worst case of given weights.</summary>
    /// <exception cref="ArgumentException">λ is not positive, or the weights do not fit the assets.</exception>
    public static RobustPortfolioSolution Evaluate(
        ReturnIntervals intervals, double riskAversion, ReadOnlySpan<double> weights, Settings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(intervals);
        double[] given = Require.Vector(weights, intervals.Assets, nameof(weights));
        Sector[] rows = [.. given.Select((weight, i) => new Sector([i], weight, weight))];
        return Solve(intervals, riskAversion, rows, settings, StepRule.LongStep, cancellation);
    }

    /// <summary>The efficient frontier: one solve for each λ. The time limit is for all of them together.</summary>
    /// <exception cref="ArgumentException">As for one solve.</exception>
    public static IReadOnlyList<RobustPortfolioSolution> Frontier(
        ReturnIntervals intervals, IEnumerable<double> riskAversions, PortfolioLimits? limits = null, Settings? settings = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(riskAversions);
        settings ??= new Settings();
        List<RobustPortfolioSolution> points = [];
        foreach (double riskAversion in riskAversions)
        {
            points.Add(Solve(intervals, riskAversion, limits, settings, StepRule.LongStep, cancellation));
            settings = settings.After(points[^1].Elapsed);
        }

        return points;
    }

    private static RobustPortfolioSolution Solve(
        ReturnIntervals intervals, double riskAversion, Sector[] rows, Settings? settings, StepRule rule,
        CancellationToken cancellation)
    {
        Require.That(riskAversion is >= 1e-100 and <= 1e100,
            $"The risk aversion is {riskAversion}; it must be positive, and from 1e-100 to 1e100.");
        int n = intervals.Assets;
        var a = new double[rows.Length, n];
        for (int k = 0; k < rows.Length; k++)
        {
            foreach (int asset in rows[k].Assets)
            {
                Require.That((uint)asset < n, $"A sector has asset {asset}, but they are numbered from 0 to {n - 1}.");
                a[k, asset] = 1;
            }
        }

        if (settings?.Progress is { } progress)
        {
            settings = settings with
            {
                Progress = info => progress(info with { Objective = -info.Objective, DualObjective = -info.DualObjective }),
            };
        }

        RobustSolution solution = new RobustQuadraticProgram(
            Negated(intervals.High.Mean), Negated(intervals.Low.Mean),
            Times(intervals.Low.Covariance, 2 * riskAversion).ToArray(),
            Times(intervals.High.Covariance, 2 * riskAversion).ToArray(), a, [.. rows.Select(row => row.MinWeight)],
            [.. rows.Select(row => row.MaxWeight)]).Solve(settings, rule, cancellation);
        DenseMatrix covariance = Times(DenseMatrix.From(solution.WorstQuadratic), 0.5 / riskAversion);
        double[] mean = Negated(solution.WorstCost.ToArray()), risks = new double[mean.Length];
        covariance.Multiply(Op.None, solution.X, risks);
        return new RobustPortfolioSolution
        {
            Status = solution.Status,
            Infeasibility = solution.Infeasibility,
            RiskAversion = riskAversion,
            Weights = solution.X,
            WorstMean = mean,
            WorstCovariance = covariance.ToArray(),
            Return = solution.X.IsEmpty ? double.NaN : Vectors.Dot(mean, solution.X),
            Variance = solution.X.IsEmpty ? double.NaN : Math.Max(0, Vectors.Dot(risks, solution.X)),
            Objective = -solution.Objective,
            Bound = -solution.Bound,
            Iterations = solution.Iterations,
            Elapsed = solution.Elapsed,
        };
    }

    private static double[] Negated(double[] values) => Array.ConvertAll(values, value => -value);

    private static DenseMatrix Times(DenseMatrix matrix, double factor)
    {
        var product = new DenseMatrix(matrix.Rows, matrix.Columns);
        Vectors.Scale(factor, matrix.Data, product.Data);
        return product;
    }
}
