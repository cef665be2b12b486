using Dikin.Dense;

namespace Dikin.Sampling;

/// <summary>Estimates a cloud's errors and, if a limit is set, gives the cloud as many walkers as that takes.</summary>
internal sealed class ErrorControl(Cloud cloud, int n)
{
    /// <summary>The walkers' coordinates. With a sample from each leg of a walk, these take up to half a gigabyte.</summary>
    private const double MostCoordinates = 4e6;

    /// <summary>A new sample aims this far below the limit, so that it lasts for several short steps.</summary>
    private const double Headroom = 0.75;

    private const int MostRounds = 8;
    private const double MostGrowth = 16;

    private readonly double[] normal = new double[n];
    private BatchErrors? batches;
    private DerivativeErrors? limit;

    /// <summary>Sets the limit.</summary>
    /// <param name="errors">The limit.</param>
    /// <param name="reuses">Whether to reweight a sample for as long as it meets the limit, which suits very short steps.</param>
    public void Require(DerivativeErrors errors, bool reuses)
    {
        // Independent points leave a squared error of about n/N in the gradient, and a few times that in the Hessian.
        double walkers = 4 * n / Math.Pow(Math.Min(errors.Gradient, errors.Hessian / 2), 2);
        if (!(walkers * n <= MostCoordinates))
        {
            throw new ArgumentException(FormattableString.Invariant(
                $"Errors of {errors.Gradient:g2} and {errors.Hessian:g2} at size {n} need too many walkers: {walkers:0e0}."));
        }

        (limit, cloud.IsFrozen) = (errors, reuses);
    }

    /// <summary>The errors of the cloud's estimates at z.</summary>
    public DerivativeErrors Estimate(ReadOnlySpan<double> z)
    {
        Array.Clear(normal);
        MatrixVector.MultiplyAdd(1, cloud.SampleWhitening, Op.Transpose, z, normal);
        return (batches ??= new BatchErrors(n)).Estimate(cloud.Samples, cloud.WalkerGroups, normal);
    }

    /// <summary>Samples anew at z until the limit is met. False if it cannot be.</summary>
    public bool Meet(ReadOnlySpan<double> z)
    {
        double excess = limit is null ? 0 : Estimate(z).Over(limit.Value);
        bool frozen = cloud.IsFrozen, estimated = true;
        double aim = frozen ? Headroom : 1;
        cloud.IsFrozen = false;
        for (int round = 0; estimated && excess > (round == 0 ? 1 : aim) && round < MostRounds; round++)
        {
            // A reweighted sample may only be stale, which says nothing about its size.
            double growth = frozen && round == 0 ? 1 : Math.Min(MostGrowth, 1.2 * Math.Pow(excess / aim, 2));
            growth = Math.Min(growth, MostCoordinates / n / (cloud.Effort.Groups(n) * PointSet.Lanes));
            cloud.Effort = cloud.Effort with { Walkers = cloud.Effort.Walkers * growth };
            estimated = cloud.Follow(z);
            excess = estimated ? Estimate(z).Over(limit!.Value) : excess;
        }

        cloud.IsFrozen = frozen;
        return estimated && excess <= 1;
    }
}
