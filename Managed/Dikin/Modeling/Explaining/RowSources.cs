using Dikin.Explaining;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Modeling;

/// <summary>
/// Where each row of a model's standard form comes from: a constraint, or the definition of a function. A definition is all the
/// other rows that share auxiliary variables.
/// </summary>
internal sealed class RowSources
{
    private readonly CompiledModel form;
    private readonly ProblemRows rows;
    private readonly Piece[] pieces;
    private readonly Constraint?[] owners;
    private readonly DisjointSets definitions;

    public RowSources(Problem problem, CompiledModel form, List<Constraint> constraints)
    {
        this.form = form;
        rows = new ProblemRows(problem);
        pieces = Piece.Split(problem);
        owners = new Constraint?[problem.Rows];
        foreach (Constraint constraint in constraints)
        {
            owners.AsSpan(form.FirstRows[constraint.Index], constraint.Slacks.Length).Fill(constraint);
        }

        definitions = new DisjointSets(problem.Variables);
        foreach (Piece piece in pieces.Where(piece => owners[piece.First] is null))
        {
            int[] used = [.. Auxiliaries(piece.Rows)];
            Array.ForEach(used, column => definitions.Attach(definitions.Find(column), definitions.Find(used[0])));
        }
    }

    /// <summary>The constraint whose slack a row is; null for a row of a definition.</summary>
    public Constraint? Of(int row) => owners[row];

    /// <summary>The pieces of each constraint and of each definition.</summary>
    public List<Piece[]> Groups() =>
        [.. pieces.GroupBy(piece => (object?)owners[piece.First] ?? DefinitionOf(piece.Rows)).Select(group => group.ToArray())];

    /// <summary>A conflict's constraints, and its definitions that none of them uses, which take part by their domains.</summary>
    public ConflictEntry[] Describe(IReadOnlyList<RowRange> conflict)
    {
        RowRange[] stated = [.. conflict.Where(range => Of(range.First) is not null).OrderBy(range => Of(range.First)!.Index)];
        IEnumerable<int> unused = conflict.Except(stated).Select(DefinitionOf)
            .Except(stated.SelectMany(Auxiliaries).Select(definitions.Find));
        return
        [
            .. stated.Select(range => new ConflictEntry(Of(range.First), NameOf(range))),
            .. unused.Select(definition => new ConflictEntry(null, $"the domain of {FunctionOf(definition)}")),
        ];
    }

    public ConstraintChange Describe(Loosening change)
    {
        Constraint constraint = Of(change.Rows.First)!;
        double weight = constraint.WeightOf(change.Rows.First - form.FirstRows[constraint.Index]);
        return new ConstraintChange(constraint, NameOf(change.Rows), change.Amount / weight);
    }

    private string NameOf(RowRange range)
    {
        Constraint constraint = Of(range.First)!;
        string entry = range.Count == 1 ? constraint.EntryOf(range.First - form.FirstRows[constraint.Index]) : "";
        return entry.Length == 0 ? constraint.Label : $"{constraint.Label} {entry}";
    }

    private string FunctionOf(int definition) =>
        form.StandIns.FirstOrDefault(pair => definitions.Find(pair.Value.Index) == definition).Key?.ToString() ?? "a function";

    /// <summary>Rows without auxiliary variables are a definition of their own.</summary>
    private int DefinitionOf(RowRange range) => Auxiliaries(range).Select(definitions.Find).FirstOrDefault(~range.First);

    private IEnumerable<int> Auxiliaries(RowRange range) => Enumerable.Range(range.First, range.Count)
        .SelectMany(row => rows.Columns(row).ToArray()).Where(column => column >= form.Variables);
}
