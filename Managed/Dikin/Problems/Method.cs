namespace Dikin.Problems;

/// <summary>A way of following the central path. All but the default are slow, and serve for study and comparison.</summary>
public enum Method
{
    /// <summary>The fastest method that the problem's cones allow.</summary>
    Default,

    /// <summary>
    /// Schurr's short step, for a linear objective and any cones. It tolerates errors in the barrier's derivatives.
    /// </summary>
    ShortStep,

    /// <summary>For linear programs: one Newton step on the primal barrier, and then μ is divided by 1 + 1/(8√n).</summary>
    PrimalShortStep,

    /// <summary>
    /// For linear programs: Newton steps with a line search on the primal barrier, and then μ is divided by 10.
    /// </summary>
    PrimalLongStep,

    /// <summary>For linear programs: full primal-dual steps, each of which multiplies μ by 1 - 0.4/√n.</summary>
    PrimalDualShortStep,

    /// <summary>For linear programs: a predictor to the edge of N(0.5), and a corrector back into N(0.25).</summary>
    MizunoToddYe,
}
