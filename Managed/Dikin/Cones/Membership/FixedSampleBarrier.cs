using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>
/// Schurr's estimate of the universal barrier for a membership cone's dual, from one sample for the whole solve. Towards the
/// boundary ever fewer points carry the weight, so its domain ends where the estimated errors reach their limit.
/// </summary>
internal sealed class FixedSampleBarrier(
    MembershipCone cone, int size, DerivativeErrors limit, RandomStream random, Func<bool> shouldStop)
    : ConeBarrier(cone.Dimension, cone.Dimension, limit.Gradient, limit.Hessian), ISampled
{
    private readonly Oracle oracle = new(cone.Test, cone.Dimension);
    private readonly MonteCarloSums sums = MonteCarloSums.Create(cone.Dimension);
    private readonly BatchErrors batches = new(cone.Dimension);
    private readonly double[] summedAt = new double[cone.Dimension], slope = new double[cone.Dimension];
    private readonly double[] curvature = new double[cone.Dimension * cone.Dimension];
    private PointSet? points;
    private DerivativeErrors errors = DerivativeErrors.Unbounded;

    public long MembershipCalls => oracle.Calls;

    public DerivativeErrors EstimateErrors() => errors;

    /// <summary>A solve asks for this first, so the sample is drawn here, within the solve's time.</summary>
    public override void InteriorPoint(Span<double> x)
    {
        cone.DualInterior.CopyTo(x);
        points ??= SphereSample.Draw(oracle, size, random, shouldStop);
        if (points is not null && !IsInterior(x))
        {
            double needed = size * Math.Pow(errors.Over(limit), 2);
            throw new ArgumentException(double.IsFinite(needed)
                ? FormattableString.Invariant(
                    $"A fixed sample of {size} is too small in dimension {Dimension}: even the start needs about {needed:0.0e0}.")
                : $"The dual interior point of a membership cone of dimension {Dimension} is not strictly inside the dual cone.");
        }
    }

    public override bool IsInterior(ReadOnlySpan<double> x) =>
        points is not null && (errors = batches.Estimate(points, points.Groups, x)).Over(limit) <= 1;

    public override void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        Sum(x);
        slope.CopyTo(gradient);
    }

    public override void Hessian(ReadOnlySpan<double> x, Span<double> hessian)
    {
        Sum(x);
        curvature.CopyTo(hessian);
    }

    private void Sum(ReadOnlySpan<double> x)
    {
        if (points is null)
        {
            // The solve was stopped while drawing, and needs only some point to report.
            Vectors.Scale(-1, cone.Interior, slope);
        }
        else if (!x.SequenceEqual(summedAt))
        {
            x.CopyTo(summedAt);
            sums.Evaluate(points, x, slope, new MatrixView(curvature, Dimension, Dimension));
        }
    }
}
