using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Newton's method on qᵀx/μ - Σ log sᵢ for falling μ (Potra and Wright, 2.3). Its proximity is the Newton decrement
/// δ = ‖ds/s‖. Where that is small the step's multipliers are dual feasible, and replace z; no step depends on z.
/// </summary>
internal sealed class PrimalBarrierStepper(Embedding embedding, NewtonSystem system, StartingData start, bool longSteps)
    : NeighbourhoodStepper(embedding, system, start, holdsTau: true)
{
    private const double LongFall = 0.1, EntryProximity = 0.1, EntryResidual = 1e-6;
    private const int MostEntrySteps = 150, Bisections = 30;

    private readonly int[] inequalities =
        [.. embedding.Blocks.Where(block => block.Degree > 0)
            .SelectMany(block => Enumerable.Range(block.Offset, block.Dimension))];

    /// <summary>The μ of the last step, and of the next.</summary>
    private double mu, nextMu;

    protected override double Width => longSteps ? 0.5 : 0.25;

    protected override double? GreatestRatio => longSteps ? null : 1 / (1 + (1 / (8 * Math.Sqrt(Degree))));

    public override IterationInfo Describe(IterationInfo info) => base.Describe(info) with { Mu = mu };

    /// <summary>One Newton step. In long steps μ falls only once δ is within the width.</summary>
    public override double Step()
    {
        mu = nextMu;
        foreach (ConeBlock block in Embedding.Blocks)
        {
            (block as PrimalOrthant.Block)?.ScaleByBarrier(block.Of(Embedding.Point.S), mu);
        }

        if (!Aim(mu / Embedding.Mu))
        {
            return 0;
        }

        double decrement = Math.Sqrt(Curvature(0));
        bool near = decrement <= Width;
        double step = near ? 1 : longSteps ? LineSearch(decrement) : 0;
        if (!near)
        {
            Array.Clear(Direction.Z);
        }

        bool moved = Move(step);
        Proximity = decrement;
        nextMu = near ? mu * (GreatestRatio ?? LongFall) : mu;
        return moved ? step : 0;
    }

    /// <summary>The method needs a point near the central path. Damped primal-dual steps at a fixed μ find one.</summary>
    protected override bool Enter()
    {
        mu = Embedding.Mu;
        bool feasible = IsStartGiven;
        for (int round = 0; !(feasible && Proximity <= EntryProximity); round++)
        {
            double step = round < MostEntrySteps && Aim(mu / Embedding.Mu)
                ? Math.Min(1, 0.9 * Embedding.MaxStep(Direction, 2))
                : 0;
            if (!(step > 0 && Move(step)))
            {
                return Embedding.Context.ShouldStop() ? false : throw new ArgumentException(
                    "The primal barrier methods need a problem and a dual that both have strictly feasible points, "
                    + "and none was found. "
                    + "The other methods do not.");
            }

            // Without an interior the iterates run off, and then even a full step can leave residuals.
            feasible = IsSmall(Embedding.ResidualX, Embedding.SizeX) && IsSmall(Embedding.ResidualZ, Embedding.SizeZ);
        }

        mu = Embedding.Mu;
        nextMu = mu * (GreatestRatio ?? LongFall);
        return true;
    }

    private static bool IsSmall(double[] residuals, double[] sizes)
    {
        bool small = true;
        for (int i = 0; i < residuals.Length; i++)
        {
            small &= Math.Abs(residuals[i]) <= EntryResidual * (1 + sizes[i]);
        }

        return small;
    }

    /// <summary>Σ w²/(1 + αw), with w = ds/s. The objective's slope at a step α is α times this, less δ².</summary>
    private double Curvature(double step)
    {
        double sum = 0;
        foreach (int i in inequalities)
        {
            double w = Direction.S[i] / Embedding.Point.S[i];
            sum += step * w > -1 ? w * w / (1 + (step * w)) : double.PositiveInfinity;
        }

        return sum;
    }

    /// <summary>The best step up to 1, beyond which the rounding errors in the constraints would grow.</summary>
    private double LineSearch(double decrement)
    {
        double low = 1 / (1 + decrement), high = 1;
        for (int round = 0; round < Bisections; round++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = middle * Curvature(middle) < decrement * decrement ? (middle, high) : (low, middle);
        }

        return low;
    }
}
