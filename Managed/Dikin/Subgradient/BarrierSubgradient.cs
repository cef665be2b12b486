using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Subgradient;

/// <summary>
/// Nesterov's barrier subgradient method: maximizes a concave function, smooth or not, over a set with a barrier.
/// </summary>
public static class BarrierSubgradient
{
    /// <summary>
    /// Maximizes until the bounds differ by at most the gap. A value that is not finite ends in numerical trouble.
    /// </summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public static SubgradientSolution Maximize(
        IConcaveFunction function, BarrierSet set, SubgradientSettings? settings = null,
        CancellationToken cancellation = default) =>
        Solve(function, set, settings, relative: false, cancellation);

    /// <summary>
    /// Maximizes a function that is positive wherever the barrier is finite, until the bounds' ratio is at most 1 + gap. The
    /// worst-case number of steps depends on ν and the gap alone, not on the function.
    /// </summary>
    /// <exception cref="ArgumentException">A setting is out of range, or the function is negative somewhere.</exception>
    public static SubgradientSolution MaximizePositive(
        IConcaveFunction function, BarrierSet set, SubgradientSettings? settings = null,
        CancellationToken cancellation = default) =>
        Solve(function, set, settings, relative: true, cancellation);

    private static SubgradientSolution Solve(
        IConcaveFunction function, BarrierSet set, SubgradientSettings? settings, bool relative, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(function);
        ArgumentNullException.ThrowIfNull(set);
        settings ??= new SubgradientSettings();
        settings.Check();
        var budget = new Budget();
        budget.Start(settings.TimeLimit, cancellation);
        var ascent = new Ascent(function, set, settings, relative, DenseKernels.Create(settings.Backend));
        var dual = new double[function.DualDimension];
        double bound = double.PositiveInfinity;
        (Status status, Bracket bracket) = ascent.Run(Assess, budget);
        return new SubgradientSolution(new Outcome(status, bracket, ascent.Steps, budget.Elapsed), ascent.Best, dual);

        Bracket Assess()
        {
            const double Rounding = 1e-9;
            if (ascent.UpperBound() is double next && next < bound)
            {
                bound = next;
                ascent.MeanDual(dual);
            }

            ascent.TryMeanPoint();
            double value = ascent.BestValue;
            if (value - bound > Rounding * (1 + Math.Abs(value)))
            {
                throw new ArgumentException(
                    $"The value {value} lies above the tangents' bound {bound}: the function is not concave, "
                    + "or a subgradient is wrong.");
            }

            return relative ? Bracket.Relative(value, bound) : new Bracket(value, bound, Math.Max(0, bound - value));
        }
    }
}
