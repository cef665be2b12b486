using Dikin.Dense;

namespace Dikin.Subgradient;

/// <summary>
/// Chooses a point for each period before the period's growth function is known. Whatever the functions, as long as they are
/// concave and positive where the barrier is finite, the mean growth approaches that of the best fixed point in hindsight.
/// </summary>
public sealed class OnlineMaximizer
{
    private readonly BarrierSet set;
    private readonly Projector projector;
    private double[] decision, sum, nextDecision, nextSum;
    private double intercepts;

    /// <summary>Starts at the set's analytic centre.</summary>
    /// <exception cref="ArgumentException">The set has no centre, since it is not bounded.</exception>
    public OnlineMaximizer(BarrierSet set)
    {
        ArgumentNullException.ThrowIfNull(set);
        this.set = set;
        projector = set.CreateProjector(DenseKernels.Create());
        int n = set.Dimension;
        (decision, sum, nextDecision, nextSum) = (new double[n], new double[n], new double[n], new double[n]);
        if (!projector.Project(sum, 1, decision))
        {
            throw new ArgumentException("The set's analytic centre cannot be found; the set must be bounded.");
        }
    }

    /// <summary>The point for the coming period. The next observation invalidates the span.</summary>
    public ReadOnlySpan<double> Decision => decision;

    /// <summary>The periods observed.</summary>
    public long Periods { get; private set; }

    /// <summary>The logarithm of the product of the growths observed.</summary>
    public double LogGrowth { get; private set; }

    /// <summary>The most by which any fixed point's <see cref="LogGrowth"/> can exceed ours, given what was observed.</summary>
    public double RegretBound => Periods == 0 ? 0 : intercepts + projector.Support(sum);

    /// <summary>
    /// What <see cref="RegretBound"/> could be at worst after this many periods. It grows as √periods · ln periods.
    /// </summary>
    public double WorstCaseRegret => Periods == 0 ? 0 : Periods * set.WorstCaseGap(Periods);

    /// <summary>
    /// Ends a period, given its function's value and subgradient at <see cref="Decision"/>, and decides the next.
    /// </summary>
    /// <exception cref="ArgumentException">The growth is not positive or a number is not finite. Nothing has changed.</exception>
    public void Observe(double growth, ReadOnlySpan<double> subgradient)
    {
        if (subgradient.Length != sum.Length)
        {
            throw new ArgumentException($"The subgradient has {subgradient.Length} entries, but the set has {sum.Length}.");
        }

        if (!(growth > 0 && double.IsFinite(growth)))
        {
            throw new ArgumentException($"The growth is {growth}; it must be positive and finite.");
        }

        Vectors.AddScaled(1 / growth, subgradient, sum, nextSum);
        if (!double.IsFinite(Vectors.MaxAbs(nextSum))
            || !projector.Project(nextSum, Ascent.FixedBeta(Periods + 1, set.Degree), nextDecision))
        {
            throw new ArgumentException("The subgradient is not finite, or is too large for this growth.");
        }

        intercepts -= Vectors.Dot(subgradient, decision) / growth;
        (decision, nextDecision, sum, nextSum) = (nextDecision, decision, nextSum, sum);
        LogGrowth += Math.Log(growth);
        Periods++;
    }
}
