using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>
/// Schurr's short_step: the full Newton step ds + μF₂dz = -s - τμF₁, from estimates F₁ and F₂ of one barrier's derivatives.
/// It stops if an iterate is seen to be outside N(θ), since then the estimates are not as good as the rule demands.
/// </summary>
internal sealed class ShortStepper : NeighbourhoodStepper
{
    private readonly ShortStepGuarantee guarantee;
    private readonly Iterate shrinking;
    private readonly Checkpoints checkpoints;

    /// <param name="embedding">The embedding, whose blocks are all scaled by μF''.</param>
    /// <param name="system">Its Newton system.</param>
    /// <param name="start">Where to start.</param>
    /// <param name="rule">The parameters.</param>
    /// <param name="errors">The errors of the whole barrier's derivatives.</param>
    public ShortStepper(Embedding embedding, NewtonSystem system, StartingData start, ShortStepRule rule, DerivativeErrors errors)
        : base(embedding, system, start, start.IsGiven)
    {
        guarantee = rule.At(Degree);
        if (guarantee.Fault is { } fault)
        {
            throw new ArgumentException($"The short-step rule is not safe for this problem. {fault}");
        }

        Width = (1 + 1e-9) * (rule.Theta + errors.Gradient) / Math.Sqrt(1 - errors.Hessian);
        shrinking = embedding.NewIterate();
        checkpoints = new Checkpoints(embedding);
        foreach (BarrierBlock block in embedding.Blocks.OfType<BarrierBlock>())
        {
            block.SharesMu = true;
        }
    }

    protected override double Width { get; }

    protected override double? GreatestRatio => guarantee.GreatestRatio;

    public override double Step() =>
        Aim(guarantee.Tau) && (HoldsTau || MendEmbeddingRows()) && Move(1) && Proximity <= Width ? 1 : 0;

    public override bool Confirm(Iterate point) => checkpoints.Confirm(point);

    /// <summary>
    /// The analysis needs a feasible problem, whose steps are orthogonal. The embedding is one if the share η of the residuals
    /// that goes is an unknown, equal to the share of μ that goes to first order. And its τ must be treated like any z, by the
    /// barrier -log τ. Two more solves span the changes to η and rκ that meet both conditions.
    /// </summary>
    private bool MendEmbeddingRows()
    {
        Iterate point = Embedding.Point;
        double mu = Embedding.Mu;
        Array.Clear(Target);
        if (!Newton.Solve(1, Target, 0, shrinking) || !Newton.Solve(0, Target, mu, Spare))
        {
            return false;
        }

        (double pair, double gap) = Rows(Direction, 1 - guarantee.Tau);
        pair += (point.Tau * point.Kappa) - (guarantee.Tau * mu);
        ((double pairA, double gapA), (double pairB, double gapB)) = (Rows(shrinking, 1), Rows(Spare, 0));
        double determinant = (pairA * gapB) - (pairB * gapA);
        Direction.SetToStep(Direction, ((pairB * gap) - (pair * gapB)) / determinant, shrinking);
        Direction.SetToStep(Direction, ((pair * gapA) - (pairA * gap)) / determinant, Spare);
        return true;

        (double Pair, double Gap) Rows(Iterate d, double eta) => (
            (point.Tau * d.Kappa) + (mu * d.Tau / point.Tau),
            Vectors.Dot(point.Z, d.S) + Vectors.Dot(point.S, d.Z) + (point.Tau * d.Kappa) + (point.Kappa * d.Tau)
                + (eta * Degree * mu));
    }
}
