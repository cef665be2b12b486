using System.Numerics.Tensors;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Convex functions f₁, …, fₘ that are not negative on a convex set S, and whose weighted sums are easy to minimize.
/// </summary>
public interface IMinimaxProblem
{
    /// <summary>The length of x.</summary>
    int Variables { get; }

    /// <summary>The number m of functions.</summary>
    int Components { get; }

    /// <summary>
    /// Writes an x in S that minimizes Σ weightsᵢ fᵢ(x), for weights that sum to 1. The bound needs it to be exact.
    /// </summary>
    void MinimizeSum(ReadOnlySpan<double> weights, Span<double> x);

    /// <summary>Writes each fᵢ(x).</summary>
    void Evaluate(ReadOnlySpan<double> x, Span<double> values);
}

/// <summary>Minimizes the largest of several nonnegative convex functions, in relative accuracy.</summary>
public static class Minimax
{
    /// <summary>Maximizes the least weighted sum over the simplex of weights, and averages the minimizers into x.</summary>
    /// <exception cref="ArgumentException">A setting is out of range, or a function is negative.</exception>
    public static MinimaxSolution Solve(
        IMinimaxProblem problem, SubgradientSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        settings ??= new SubgradientSettings();
        settings.Check();
        var budget = new Budget();
        budget.Start(settings.TimeLimit, cancellation);
        var ascent = new Ascent(
            new LeastSum(problem), new Simplex(problem.Components), settings, relative: true, DenseKernels.Create());
        double[] best = new double[problem.Variables], x = new double[best.Length], values = new double[problem.Components];
        double objective = double.PositiveInfinity;
        (Status status, Bracket bracket) = ascent.Run(Assess, budget);
        return new MinimaxSolution(new Outcome(status, bracket, ascent.Steps, budget.Elapsed), best, ascent.Best);

        Bracket Assess()
        {
            ascent.TryMeanPoint();
            ascent.MeanDual(x);
            problem.Evaluate(x, values);
            if (TensorPrimitives.Max<double>(values) is double largest && largest < objective)
            {
                objective = largest;
                x.CopyTo(best, 0);
            }

            return Bracket.Relative(objective, ascent.BestValue);
        }
    }

    private sealed class LeastSum(IMinimaxProblem problem) : IConcaveFunction
    {
        private readonly double[] minimizer = new double[problem.Variables];

        public int DualDimension => minimizer.Length;

        public double Evaluate(ReadOnlySpan<double> x, Span<double> subgradient)
        {
            problem.MinimizeSum(x, minimizer);
            problem.Evaluate(minimizer, subgradient);
            return TensorPrimitives.Min<double>(subgradient) is double least && least < 0
                ? throw new ArgumentException($"A component is {least}; minimax needs functions that are not negative.")
                : Vectors.Dot(x, subgradient);
        }

        public void AddDual(double weight, Span<double> sum) => Vectors.AddScaled(weight, minimizer, sum);
    }
}

/// <summary>A point whose largest component is the objective, and the weights that prove the lower bound.</summary>
public sealed class MinimaxSolution : BoundedSolution
{
    private readonly double[] x, weights;

    internal MinimaxSolution(Outcome outcome, double[] x, double[] weights)
        : base(outcome) => (this.x, this.weights) = (x, weights);

    /// <summary>The point, a mean of points in S.</summary>
    public ReadOnlySpan<double> X => x;

    /// <summary>Weights with a sum of 1, under which the least sum of the functions is the bound.</summary>
    public ReadOnlySpan<double> Weights => weights;
}
