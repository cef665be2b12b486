using Dikin.Explaining;
using Dikin.Problems;

namespace Dikin.Modeling;

/// <summary>One member of a conflict.</summary>
/// <param name="Constraint">The constraint; null for the domain of a function, such as x > 0 for Log(x).</param>
/// <param name="Name">Its label, with the entry if it compares vectors or matrices: "supply [2]".</param>
public sealed record ConflictEntry(Constraint? Constraint, string Name);

/// <summary>A change to one constraint, or to one of its entries.</summary>
/// <param name="Constraint">The constraint.</param>
/// <param name="Name">Its label, with the entry.</param>
/// <param name="Amount">
/// How far an inequality is loosened, or what is added to the right side of an equality. For a matrix inequality, the multiple of
/// the identity.
/// </param>
public sealed record ConstraintChange(Constraint Constraint, string Name, double Amount);

/// <summary>A variable that moves along a direction in which the objective improves without end.</summary>
/// <param name="Variable">The scalar, vector or matrix that it belongs to.</param>
/// <param name="Name">Its name, with the entry: "x[2]".</param>
/// <param name="Rate">Its change while the objective improves by 1.</param>
public sealed record RunawayVariable(Declaration Variable, string Name, double Rate);

/// <summary>The least loosening of constraints that makes a model feasible.</summary>
public sealed class ModelRelaxation
{
    internal ModelRelaxation(Relaxation relaxation, RowSources sources)
    {
        Status = relaxation.Status;
        Changes = [.. relaxation.Changes.Select(sources.Describe).OrderBy(change => change.Constraint.Index)];
    }

    /// <inheritdoc cref="Relaxation.Status"/>
    public Status Status { get; }

    /// <summary>The changes, in the order of the constraints; none unless the status is Optimal or NearOptimal.</summary>
    public IReadOnlyList<ConstraintChange> Changes { get; }
}

/// <summary>Why a model has no optimum. If it has one, the lists are empty.</summary>
public sealed class ModelExplanation
{
    private readonly Explanation found;

    internal ModelExplanation(Explanation found, RowSources sources, List<Symbol> variables)
    {
        this.found = found;
        Status = found.Solution.Status;
        Conflict = sources.Describe(found.Conflict);
        Relaxation = found.Relaxation is null ? null : new ModelRelaxation(found.Relaxation, sources);
        Runaways =
        [
            .. from runaway in found.Runaways
               where runaway.Variable < variables.Count
               let variable = variables[runaway.Variable]
               select new RunawayVariable(variable.Declaration, variable.Name, runaway.Rate),
        ];
    }

    /// <summary>How the model's own solve ended.</summary>
    public Status Status { get; }

    /// <summary>For an infeasible model, constraints or entries of them that cannot all hold, in the model's order.</summary>
    public IReadOnlyList<ConflictEntry> Conflict { get; }

    /// <inheritdoc cref="Explanation.IsIrreducible"/>
    public bool IsIrreducible => found.IsIrreducible;

    /// <inheritdoc cref="Explanation.Interruption"/>
    public Status? Interruption => found.Interruption;

    /// <inheritdoc cref="Explanation.Relaxation"/>
    public ModelRelaxation? Relaxation { get; }

    /// <summary>For an unbounded model, a few variables that together improve the objective without end.</summary>
    public IReadOnlyList<RunawayVariable> Runaways { get; }

    /// <summary>The explanation in a few lines.</summary>
    public override string ToString() => string.Join(Environment.NewLine, Status switch
    {
        Status.PrimalInfeasible => ConflictLines(),
        Status.DualInfeasible =>
        [
            "The objective improves without end as these variables move:",
            .. Runaways.Select(runaway => FormattableString.Invariant($"  {runaway.Name} at the rate {runaway.Rate:g6}")),
        ],
        _ => [$"There is nothing to explain: the status is {Status}."],
    });

    private string[] ConflictLines() =>
    [
        IsIrreducible ? "These constraints conflict:" : $"These constraints conflict, but {Interruption} may have left too many:",
        .. Conflict.Select(entry => $"  {entry.Name}"),
        Relaxation!.Changes.Count > 0 ? "The least relaxation changes:" : $"No relaxation was found: {Relaxation.Status}.",
        .. Relaxation.Changes.Select(change => FormattableString.Invariant($"  {change.Name} by {change.Amount:g6}")),
    ];
}
