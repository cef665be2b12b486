namespace Dikin.Applications;

/// <summary>What kind of set Ax ≤ b turned out to be.</summary>
public enum PolytopeKind
{
    /// <summary>The solve stopped before that was known.</summary>
    Unknown,

    /// <summary>Bounded, with an interior: it has a largest ellipsoid.</summary>
    Solid,

    /// <summary>No point meets all the inequalities.</summary>
    Empty,

    /// <summary>It lies in a hyperplane, to within the rounding of its data, so every ellipsoid in it has no volume.</summary>
    Flat,

    /// <summary>It has an interior and a ray, so it holds ellipsoids of any volume.</summary>
    Unbounded,
}
