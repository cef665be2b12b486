using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>A change to one constraint.</summary>
/// <param name="Rows">The constraint.</param>
/// <param name="Amount">
/// What is added to the right side of a single row, which may be negative for an equality. For a built-in cone, the multiple of a
/// point inside it that is added: to the first row of a norm's cone or a quadratic row, and to the diagonal of a matrix.
/// </param>
public readonly record struct Loosening(RowRange Rows, double Amount);

/// <summary>The cheapest change to the right side that makes a problem feasible.</summary>
public sealed class Relaxation
{
    internal Relaxation(Status status, IReadOnlyList<Loosening> changes, Problem problem)
    {
        Status = status;
        Changes = changes;
        Problem = problem;
    }

    /// <summary>
    /// Optimal if the changes were found, and PrimalInfeasible if the constraints that must hold conflict by themselves.
    /// </summary>
    public Status Status { get; }

    /// <summary>The changes, in the order of the rows; none unless the status is Optimal or NearOptimal.</summary>
    public IReadOnlyList<Loosening> Changes { get; }

    /// <summary>The problem with those changes. It is only just feasible.</summary>
    public Problem Problem { get; }
}
