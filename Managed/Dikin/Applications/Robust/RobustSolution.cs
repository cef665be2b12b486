using Dikin.Problems;

namespace Dikin.Applications;

/// <summary>Why a robust problem is infeasible.</summary>
public enum RobustInfeasibility
{
    /// <summary>It is not known to be.</summary>
    None,

    /// <summary>No x meets the constraints.</summary>
    Constraints,

    /// <summary>No positive semidefinite matrix fits the intervals.</summary>
    NoSemidefiniteMatrix,
}

/// <summary>
/// A saddle point of a <see cref="RobustQuadraticProgram"/>. The arrays are empty if it is infeasible or unbounded.
/// </summary>
public sealed class RobustSolution
{
    private readonly double[] x = [], worstCost = [];

    internal RobustSolution()
    {
    }

    /// <summary>How the solve ended.</summary>
    public Status Status { get; internal init; }

    /// <summary>The cause of <see cref="Status.PrimalInfeasible"/>.</summary>
    public RobustInfeasibility Infeasibility { get; internal init; }

    /// <summary>The decision.</summary>
    public ReadOnlySpan<double> X { get => x; internal init => x = value.ToArray(); }

    /// <summary>The worst-case c.</summary>
    public ReadOnlySpan<double> WorstCost { get => worstCost; internal init => worstCost = value.ToArray(); }

    /// <summary>The worst-case Q.</summary>
    public double[,] WorstQuadratic { get; internal init; } = new double[0, 0];

    /// <summary>No c and Q in the intervals make X cost more than this.</summary>
    public double Objective { get; internal init; } = double.NaN;

    /// <summary>No feasible x costs less than this under the worst-case c and Q.</summary>
    public double Bound { get; internal init; } = double.NaN;

    /// <summary>The iterations taken.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
