using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Subgradient;

/// <summary>
/// The state of the barrier subgradient method: x = argmax ⟨s, x⟩ - βF(x), where s sums the weighted subgradients. In relative
/// accuracy it climbs ln f, so a subgradient's weight is λ/f.
/// </summary>
internal sealed class Ascent
{
    private readonly IConcaveFunction function;
    private readonly Projector projector;
    private readonly SubgradientSettings settings;
    private readonly bool relative;
    private readonly double parameter;
    private readonly double[] point, gradient, sum, pointSum, dualSum;
    private double beta, lambdas, weights, intercepts, squaredNorms, largestNorm;

    public Ascent(IConcaveFunction function, BarrierSet set, SubgradientSettings settings, bool relative, DenseKernels kernels)
    {
        (this.function, this.settings, this.relative) = (function, settings, relative);
        projector = set.CreateProjector(kernels);
        parameter = set.Degree;
        int n = set.Dimension;
        (point, gradient, sum, pointSum, Best) = (new double[n], new double[n], new double[n], new double[n], new double[n]);
        dualSum = new double[function.DualDimension];
    }

    public int Steps { get; private set; }

    /// <summary>The point of the greatest value met.</summary>
    public double[] Best { get; }

    public double BestValue { get; private set; } = double.NegativeInfinity;

    /// <summary>The point of the last step.</summary>
    public ReadOnlySpan<double> Point => point;

    public static double FixedBeta(long steps, double parameter) => 1 + Math.Sqrt(steps / parameter);

    /// <summary>Steps until the bounds that <paramref name="assess"/> computes meet, or a limit is reached.</summary>
    public (Status Status, Bracket Bracket) Run(Func<Bracket> assess, Budget budget)
    {
        for (long due = 1; ;)
        {
            Status? stop =
                !Step() ? Status.NumericalTrouble : Steps >= settings.MaxIterations ? Status.IterationLimit : budget.Exhausted;
            if (stop is null && Steps < due)
            {
                continue;
            }

            // Bounds cost as much as several steps, and the gap falls slowly.
            due = Steps + 4L + (Steps / 10);
            Bracket bracket = Steps == 0 ? Bracket.None : assess();
            settings.Progress?.Invoke(bracket.ToInfo(Steps, budget.Elapsed));
            if ((bracket.Gap <= settings.Gap ? Status.Optimal : stop) is Status status)
            {
                return (status, bracket);
            }
        }
    }

    /// <summary>The maximum over the set of the weighted mean of the tangents, each of which lies above f.</summary>
    public double UpperBound() => (intercepts + projector.Support(sum)) / weights;

    public void MeanPoint(Span<double> target) => Vectors.Scale(1 / lambdas, pointSum, target);

    public void MeanSubgradient(Span<double> target) => Vectors.Scale(1 / weights, sum, target);

    /// <summary>The entries of the mean dual point from <paramref name="start"/> on.</summary>
    public void MeanDual(Span<double> target, int start = 0) =>
        Vectors.Scale(1 / weights, dualSum.AsSpan(start, target.Length), target);

    /// <summary>Tries the mean of the points, which concavity makes at least as good as the mean of their values.</summary>
    public void TryMeanPoint()
    {
        MeanPoint(point);
        Keep(function.Evaluate(point, gradient));
    }

    private bool Step()
    {
        if (!projector.Project(sum, beta > 0 ? beta : 1, point))
        {
            return false;
        }

        double value = function.Evaluate(point, gradient), intercept = value - Vectors.Dot(gradient, point);
        if (relative && value < 0)
        {
            throw new ArgumentException($"The function is {value} inside the set; relative accuracy needs a positive one.");
        }

        // A concave function that is not negative, and is 0 at an inner point, is 0 everywhere: any weight serves.
        double lambda = settings.Weighting == Weighting.Fixed ? 1 : Steps + 1;
        double weight = relative && value > 0 ? lambda / value : lambda;
        if (!double.IsFinite(weight * intercept))
        {
            return false;
        }

        Keep(value);
        Steps++;
        lambdas += lambda;
        weights += weight;
        intercepts += weight * intercept;
        Vectors.AddScaled(weight, gradient, sum);
        Vectors.AddScaled(lambda, point, pointSum);
        function.AddDual(weight, dualSum);
        beta = settings.Weighting == Weighting.Fixed
            ? settings.NormBound * FixedBeta(Steps, parameter)
            : AdaptiveBeta(weight * projector.LocalNorm(point, gradient));
        return true;
    }

    /// <summary>The fixed rule with measured norms in the place of M: their largest, and their root mean square.</summary>
    private double AdaptiveBeta(double norm)
    {
        squaredNorms += norm * norm;
        largestNorm = Math.Max(largestNorm, norm);
        return largestNorm + Math.Sqrt(squaredNorms / parameter);
    }

    private void Keep(double value)
    {
        if (value > BestValue && double.IsFinite(value))
        {
            BestValue = value;
            point.CopyTo(Best, 0);
        }
    }
}
