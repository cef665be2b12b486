using Dikin.Sparse;

namespace Dikin.Explaining;

/// <summary>A direction in which a problem's data change, or a gradient with respect to them. Null stands for zeros.</summary>
public sealed record DataChange
{
    /// <summary>One entry for each variable.</summary>
    public double[]? Q { get; init; }

    /// <summary>One entry for each row.</summary>
    public double[]? B { get; init; }

    /// <summary>A matrix of A's size. A direction may have any pattern; a gradient has A's own.</summary>
    public SparseMatrix? A { get; init; }

    /// <summary>A symmetric matrix of P's size, with both triangles. A gradient has P's own pattern.</summary>
    public SparseMatrix? P { get; init; }
}

/// <summary>A rate of change of a solution, or a gradient with respect to it. Null stands for zeros.</summary>
public sealed record SolutionChange
{
    /// <summary>One entry for each variable.</summary>
    public double[]? X { get; init; }

    /// <summary>One entry for each row's slack.</summary>
    public double[]? S { get; init; }

    /// <summary>One entry for each row's multiplier.</summary>
    public double[]? Z { get; init; }
}
