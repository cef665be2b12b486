using Dikin.Problems;

namespace Dikin.Saddle;

/// <summary>
/// Solves min over x of max over y of a convex-concave function, by following the saddle points of its barrier family.
/// </summary>
public static class SaddleSolver
{
    /// <summary>
    /// Solves one problem. It is optimal once the bound on the gap is within the tolerance, relative to max(1, |f|).
    /// </summary>
    /// <exception cref="ArgumentException">
    /// Sizes disagree, a setting is out of range, or the function is unfit at the start.
    /// </exception>
    public static SaddleSolution Solve(
        ISaddleFunction function, SaddleDomain x, SaddleDomain y, Settings? settings = null, StepRule rule = StepRule.LongStep,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(x);
        ArgumentNullException.ThrowIfNull(y);
        Require.That(
            (function.XDimension, function.YDimension) == (x.Dimension, y.Dimension),
            $"The function takes {function.XDimension} and {function.YDimension} variables, but the domains have {x.Dimension} "
            + $"and {y.Dimension}.");
        double beta = function.Regularity;
        Require.That(beta >= 0 && double.IsFinite(beta), $"The regularity is {beta}; it must be finite and not negative.");

        var run = new SaddleRun(settings, rule, cancellation);
        DenseSaddleSystem? system = run.Abandonable(() =>
        {
            var prepared = new DenseSaddleSystem(function, x, y, run.Kernels, (beta + 2) * (beta + 2) / 4);
            Require.That(
                prepared.Linearize(1, prepared.Best),
                "At the interior points the function is not finite, not convex-concave, or flat along a line in a domain. "
                + "Bound any variable in which it is linear.");
            return prepared;
        });
        Status reason = system is null ? run.Interrupted!.Value : new SaddlePath(system, run, system.Best).Follow();
        return new SaddleSolution(system?.Best ?? [.. x.Interior, .. y.Interior], x.Dimension)
        {
            Status = run.Conclude(reason, run.Best.Error),
            Value = system is { BestValue: not double.NaN }
                ? system.BestValue
                : function.Evaluate(x.Interior, y.Interior, new double[x.Dimension + y.Dimension]),
            LowerBound = double.IsNaN(run.Best.Bound) ? double.NegativeInfinity : run.Best.Bound,
            UpperBound = double.IsNaN(run.Best.Objective) ? double.PositiveInfinity : run.Best.Objective,
            Iterations = run.Iterations,
            Elapsed = run.Elapsed,
        };
    }
}
