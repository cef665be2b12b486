namespace Dikin.Applications;

/// <summary>The method behind a covering, flow or Boolean quadratic solve.</summary>
public enum Route
{
    /// <summary>The interior-point route where its predicted memory and time allow, and otherwise another.</summary>
    Auto,

    /// <summary>The conic solver, to high accuracy.</summary>
    InteriorPoint,

    /// <summary>
    /// The barrier subgradient method, to a gap of about a per cent, with no factorization for covering and flow.
    /// </summary>
    Subgradient,

    /// <summary>
    /// For Boolean quadratic problems and max-cut only: ascent on a thin factor of the matrix, to high accuracy.
    /// </summary>
    LowRank,
}
