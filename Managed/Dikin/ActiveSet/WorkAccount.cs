using Dikin.Problems;

namespace Dikin.ActiveSet;

/// <summary>
/// Keeps the active-set method from costing more than it saves. Work is counted in operations on SIMD registers, not timed, so
/// the same calls always give the same answers.
/// </summary>
internal sealed class WorkAccount(Problem problem, long dearestBuild)
{
    /// <summary>The measured work of an interior-point iteration for each variable, row and entry, on small problems.</summary>
    private const int IterationWork = 30;

    /// <summary>The iterations that an interior-point solve is taken to need, until one has been seen.</summary>
    private const int UsualIterations = 8;

    /// <summary>A few milliseconds, which may be staked before anything has been saved.</summary>
    private const long Opening = 8_000_000;

    /// <summary>One part in this many of the interior point's work may go to trying again.</summary>
    private const int RetryShare = 16;

    private readonly long iteration =
        (long)IterationWork * (problem.Variables + problem.Rows + problem.A.Entries.Length + problem.P.Entries.Length);

    private int iterations = UsualIterations;
    private long balance = Opening;

    /// <summary>The work of a solve by the interior point.</summary>
    public long Alternative => iteration * iterations;

    public bool CanAfford(long work) => balance >= work;

    public void Spend(long work) => balance -= work;

    public void RecordSuccess() => Earn(Alternative);

    public void RecordInteriorSolve(int taken)
    {
        iterations = Math.Clamp(taken, UsualIterations / 2, 2 * UsualIterations);
        Earn(Alternative / RetryShare);
    }

    /// <summary>Savings are capped, or a long good spell would pay for as long a bad one.</summary>
    private void Earn(long work) => balance = Math.Min(balance + work, Opening + dearestBuild);
}
