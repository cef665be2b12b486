namespace Dikin.Problems;

/// <summary>How a solve ended. The first three are firm answers, checked against the problem's own data.</summary>
public enum Status
{
    /// <summary>The residuals and the gap are within the tolerance.</summary>
    Optimal,

    /// <summary>No x satisfies the constraints: z is in the dual cone, with Aᵀz = 0 and bᵀz = -1.</summary>
    PrimalInfeasible,

    /// <summary>Any feasible point can be improved without end: s is in the cone, with Ax + s = 0, Px = 0 and qᵀx = -1.</summary>
    DualInfeasible,

    /// <summary>Progress stopped close to an optimum, but short of the tolerance.</summary>
    NearOptimal,

    /// <summary>The iteration limit came first. The best point so far is returned.</summary>
    IterationLimit,

    /// <summary>The time limit came first. The best point so far is returned.</summary>
    TimeLimit,

    /// <summary>The caller cancelled. The best point so far is returned.</summary>
    Cancelled,

    /// <summary>Progress stopped far from an answer. The best point so far is returned.</summary>
    NumericalTrouble,

    /// <summary>
    /// A problem of a batch has numbers that are not finite, or a cost that is not convex. Elsewhere that is an exception.
    /// </summary>
    InvalidData,

    /// <summary>The limit on membership calls came first. The best point so far is returned.</summary>
    CallLimit,
}

internal static class Statuses
{
    public static bool IsCertificate(this Status status) => status is Status.PrimalInfeasible or Status.DualInfeasible;

    /// <summary>Whether the caller's limits or cancellation ended the solve.</summary>
    public static bool IsLimit(this Status status) =>
        status is Status.IterationLimit or Status.TimeLimit or Status.CallLimit or Status.Cancelled;
}
