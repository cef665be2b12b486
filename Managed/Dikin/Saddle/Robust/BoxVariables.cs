namespace Dikin.Saddle;

/// <summary>
/// Variables that maximize gᵀy between bounds, with the multipliers of the bounds: g = upper multiplier - lower multiplier. One
/// whose interval has no width is fixed. A Newton step is D·dy = g + dg + bias.
/// </summary>
internal sealed class BoxVariables
{
    private readonly int[] free;
    private readonly double weight;
    private readonly SlackPairs above, below;
    private readonly double[] lower, upper;

    /// <summary>Starts at the midpoints, on the path, which keeps each product of slack and multiplier at weight·μ.</summary>
    public BoxVariables(double[] lower, double[] upper, double weight, double mu)
    {
        const double Narrowest = 1e-14;
        (this.lower, this.upper, this.weight) = (lower, upper, weight);
        free = [.. Enumerable.Range(0, lower.Length).Where(k => upper[k] - lower[k] > Narrowest * Math.Max(-lower[k], upper[k]))];
        Values = [.. lower.Zip(upper, (low, high) => (low + high) / 2)];
        double[] radii = Array.ConvertAll(free, k => (upper[k] - lower[k]) / 2);
        (above, below) = (new SlackPairs(radii, weight * mu), new SlackPairs(radii, weight * mu));
        Compliance = new double[lower.Length];
    }

    public double[] Values { get; }

    /// <summary>1/D, which is 0 for a fixed variable.</summary>
    public double[] Compliance { get; }

    public double Degree => 2 * weight * free.Length;

    public void Linearize()
    {
        for (int k = 0; k < free.Length; k++)
        {
            Compliance[free[k]] = 1 / (above.Stiffness(k) + below.Stiffness(k));
        }
    }

    /// <summary>Sets the target of the next step, and adds its bias to g.</summary>
    public void Aim(double mu, double correction, Span<double> g)
    {
        above.Aim(weight * mu, correction);
        below.Aim(weight * mu, correction);
        for (int k = 0; k < free.Length; k++)
        {
            g[free[k]] += above.Pull[k] - below.Pull[k];
        }
    }

    /// <summary>Completes a step, and returns how far it can go.</summary>
    public double SetStep(ReadOnlySpan<double> step)
    {
        for (int k = 0; k < free.Length; k++)
        {
            (above.Step[k], below.Step[k]) = (step[free[k]], -step[free[k]]);
        }

        return Math.Min(above.Complete(), below.Complete());
    }

    public double Complementarity(double alpha) => above.Complementarity(alpha) + below.Complementarity(alpha);

    public void Move(double alpha)
    {
        above.Move(alpha);
        below.Move(alpha);
        for (int k = 0; k < free.Length; k++)
        {
            Values[free[k]] =
                above.Slacks[k] < below.Slacks[k] ? lower[free[k]] + above.Slacks[k] : upper[free[k]] - below.Slacks[k];
        }
    }
}
