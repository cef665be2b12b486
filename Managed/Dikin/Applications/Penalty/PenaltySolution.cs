using Dikin.Problems;

namespace Dikin.Applications;

/// <summary>The outcome of the exterior-penalty method.</summary>
public sealed class PenaltySolution
{
    internal PenaltySolution(Solution solution, double penalty) => (Solution, Penalty) = (solution, penalty);

    /// <summary>The point, its multipliers and its status, as the conic solver gives them.</summary>
    public Solution Solution { get; }

    /// <summary>The last T.</summary>
    public double Penalty { get; }
}
