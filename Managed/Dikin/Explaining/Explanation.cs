using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>One constraint of a problem: a single equality or inequality, or all the rows of any other cone.</summary>
/// <param name="First">The first row.</param>
/// <param name="Count">The number of rows.</param>
public readonly record struct RowRange(int First, int Count);

/// <summary>A variable that moves along a direction in which the objective improves without end.</summary>
/// <param name="Variable">Its index.</param>
/// <param name="Rate">Its change while the objective falls by 1.</param>
public readonly record struct Runaway(int Variable, double Rate);

/// <summary>Why a problem has no optimum. If it has one, the lists are empty.</summary>
public sealed class Explanation
{
    internal Explanation(Solution solution) => Solution = solution;

    /// <summary>The problem's own solution, whose status says what there is to explain.</summary>
    public Solution Solution { get; }

    /// <summary>For an infeasible problem, constraints that cannot all hold, in the order of the rows.</summary>
    public IReadOnlyList<RowRange> Conflict { get; internal init; } = [];

    /// <summary>Whether there is a conflict, and the rest of it was found feasible without any one of its constraints.</summary>
    public bool IsIrreducible => Conflict.Count > 0 && Interruption is null;

    /// <summary>
    /// Why the conflict may hold more than it needs: the time limit, cancellation, or a test that ended in numerical trouble.
    /// </summary>
    public Status? Interruption { get; internal init; }

    /// <summary>
    /// For an infeasible problem, the least sum of changes that makes it feasible. Each change counts relative to its
    /// constraint's largest coefficient, so the units of a row do not matter.
    /// </summary>
    public Relaxation? Relaxation { get; internal init; }

    /// <summary>For an unbounded problem, a few variables that together improve the objective without end.</summary>
    public IReadOnlyList<Runaway> Runaways { get; internal init; } = [];
}
