using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>Says why a problem has no optimum: which constraints conflict, or which variables run away.</summary>
public static class Explainer
{
    /// <summary>Solves a problem and, if it is infeasible or unbounded, finds the cause by further solves.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="settings">The time limit is for the whole search. Progress follows the first solve.</param>
    /// <param name="cancellation">Ends the search with what it has found.</param>
    /// <exception cref="ArgumentException">A setting is out of range, or the objective is not convex.</exception>
    public static Explanation Explain(Problem problem, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        var solves = new Solves(settings, cancellation);
        return Explain(problem, solves.First(problem), solves);
    }

    /// <summary>Finds the cheapest change to b that makes a problem feasible, at costs of the caller's choice.</summary>
    /// <param name="problem">The problem, whose objective is ignored.</param>
    /// <param name="costs">
    /// For each row, the positive cost of loosening it by 1, or +∞ if it must hold. A cone takes the cost of its first row.
    /// </param>
    /// <param name="settings">The time limit is for the whole search.</param>
    /// <param name="cancellation">Ends the search.</param>
    /// <exception cref="ArgumentException">The costs are not one positive number for each row.</exception>
    public static Relaxation Relax(
        Problem problem, ReadOnlySpan<double> costs, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        double[] given = [.. costs];
        string? fault = given.Length != problem.Rows ? $"There are {given.Length} costs for {problem.Rows} rows."
            : Array.FindIndex(given, cost => !(cost > 0)) is >= 0 and int row
                ? $"The cost of row {row} is {given[row]}; it must be positive."
            : null;
        return fault is null
            ? new ElasticProblem(problem, new Solves(settings, cancellation)).Relax(piece => given[piece.First])
            : throw new ArgumentException(fault, nameof(costs));
    }

    /// <param name="problem">The problem.</param>
    /// <param name="solution">Its solution.</param>
    /// <param name="solves">The means for further solves.</param>
    /// <param name="groups">The pieces that are dropped together at first; null for each alone.</param>
    /// <param name="isStated">Which pieces are the user's own, and so may be loosened and dropped singly; null for all.</param>
    internal static Explanation Explain(
        Problem problem, Solution solution, Solves solves, List<Piece[]>? groups = null, Func<Piece, bool>? isStated = null)
    {
        if (solution.Status != Status.PrimalInfeasible)
        {
            return new Explanation(solution)
            {
                Runaways = solution.Status == Status.DualInfeasible ? RunawaySearch.Find(problem, solution, solves) : [],
            };
        }

        isStated ??= _ => true;
        Relaxation relaxation = new ElasticProblem(problem, solves).RelaxByDistance(isStated);
        var search = new ConflictSearch(problem, solves);
        List<Piece[]> whole = search.Reduce(groups ?? [.. Piece.Split(problem).Select(piece => new[] { piece })]);
        List<Piece[]> split = [.. whole.SelectMany(group => isStated(group[0]) ? group.Chunk(1) : [group])];
        List<Piece[]> conflict = split.Count > whole.Count ? search.Reduce(split) : whole;
        return new Explanation(solution)
        {
            Conflict = [.. conflict.SelectMany(group => group).Select(piece => piece.Rows).OrderBy(rows => rows.First)],
            Interruption = search.Interruption,
            Relaxation = relaxation,
        };
    }
}
