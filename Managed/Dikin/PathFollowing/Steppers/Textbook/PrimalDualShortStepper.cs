namespace Dikin.PathFollowing;

/// <summary>Full steps with σ = 1 - 0.4/√n, which stay in N(0.4) (Potra and Wright, 2.11).</summary>
internal sealed class PrimalDualShortStepper(Embedding embedding, NewtonSystem system, StartingData start)
    : NeighbourhoodStepper(embedding, system, start, start.IsGiven)
{
    protected override double Width => 0.4;

    protected override double? GreatestRatio => Sigma;

    private double Sigma => 1 - (0.4 / Math.Sqrt(Degree));

    public override double Step() => Aim(Sigma) && Move(1) && Proximity <= Width ? 1 : 0;
}
