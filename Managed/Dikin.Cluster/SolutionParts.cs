namespace Dikin.Cluster;

/// <summary>The vectors of a solution that the workers send back. The status and the figures always come.</summary>
[Flags]
public enum SolutionParts
{
    /// <summary>No vector.</summary>
    None = 0,

    /// <summary>The variables.</summary>
    X = 1,

    /// <summary>The slacks.</summary>
    S = 2,

    /// <summary>The multipliers.</summary>
    Z = 4,

    /// <summary>All three.</summary>
    All = X | S | Z,
}
