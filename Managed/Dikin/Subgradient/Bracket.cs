using Dikin.Problems;

namespace Dikin.Subgradient;

/// <summary>The value of a feasible point, a bound from the other side of the optimum, and the gap that they leave.</summary>
internal readonly record struct Bracket(double Objective, double Bound, double Gap)
{
    public static Bracket None => new(double.NaN, double.NaN, double.NaN);

    /// <summary>
    /// Divides by the lesser magnitude, so that both values are within the gap of the optimum, but never by less than a floor.
    /// </summary>
    public static Bracket Relative(double objective, double bound, double floor = 0) => new(
        objective,
        bound,
        objective == bound ? 0 : Math.Abs(bound - objective) / Math.Max(floor, Math.Min(Math.Abs(objective), Math.Abs(bound))));

    public IterationInfo ToInfo(int iteration, TimeSpan elapsed) => new()
    {
        Iteration = iteration,
        Objective = Objective,
        DualObjective = Bound,
        Gap = Gap,
        Mu = double.NaN,
        Step = double.NaN,
        Elapsed = elapsed,
    };
}
