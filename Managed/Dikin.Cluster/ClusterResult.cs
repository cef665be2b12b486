using Dikin.Problems;

namespace Dikin.Cluster;

/// <summary>The answer to one problem of a batch. It is yours to keep.</summary>
public sealed class ClusterResult
{
    internal ClusterResult(long index, Solution solution, string? fault)
    {
        Index = index;
        Solution = solution;
        Fault = fault;
    }

    /// <summary>The problem's place in the batch, from 0.</summary>
    public long Index { get; }

    /// <summary>The answer. The vectors that <see cref="ClusterSolver.Parts"/> leaves out are NaN.</summary>
    public Solution Solution { get; }

    /// <summary>
    /// Why the problem has no answer at all; otherwise null. The status is <see cref="Status.InvalidData"/> if its numbers are
    /// unsound, and <see cref="Status.NumericalTrouble"/> if it was given up because workers kept dying while they solved it.
    /// </summary>
    public string? Fault { get; }
}
