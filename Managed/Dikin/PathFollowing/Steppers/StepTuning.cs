namespace Dikin.PathFollowing;

/// <summary>The tuned numbers of Mehrotra's method that the scalar stepper and the lanes share.</summary>
internal static class StepTuning
{
    /// <summary>The least σ, which keeps the target off the boundary.</summary>
    public const double LeastCentring = 1e-8;

    /// <summary>A predictor's step this short shows that its second-order term is not to be trusted in full.</summary>
    public const double ShortAffineStep = 0.1;

    /// <summary>The least share of the way to the boundary that a step leaves, so that no product is lost to rounding.</summary>
    public const double LeastBoundaryShare = 1e-4;

    /// <summary>Steps are measured a little beyond 1, so that a full step can keep its distance from the boundary.</summary>
    public const double Lookahead = 1.2;

    /// <summary>A starting point is moved this multiple of its worst violation into the cones, as Mehrotra proposed.</summary>
    public const double StartOvershoot = 1.5;
}
