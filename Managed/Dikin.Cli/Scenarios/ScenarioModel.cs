using System.IO.Enumeration;
using System.Text.RegularExpressions;
using Dikin.Batch;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli.Scenarios;

/// <summary>Ties a table to a model: turns a row into the numbers of a problem, and its solution into a row of results.</summary>
internal sealed partial class ScenarioModel
{
    private readonly ProblemFile file;
    private readonly Change[] changes;
    private readonly VariablePlace[] variables;
    private readonly Dual[] duals;

    /// <param name="file">The model.</param>
    /// <param name="table">The table, whose headings must name parts of the model.</param>
    /// <param name="variableNames">What <c>--variables</c> was given.</param>
    /// <param name="dualNames">What <c>--duals</c> was given.</param>
    public ScenarioModel(ProblemFile file, ScenarioTable table, string[] variableNames, string[] dualNames)
    {
        this.file = file;
        ModelPlaces places = ModelPlaces.Of(file);
        Dictionary<string, VariablePlace> variableOf = places.Variables.ToDictionary(variable => variable.Name);
        Dictionary<string, int> rowOf = places.Rows.Index().ToDictionary(row => row.Item.Name, row => row.Index);
        var bounds = new BoundRows(file.Problem);
        changes = Array.ConvertAll(table.Header.Columns, column =>
        {
            InputFileException Error(string cause) => new(
                table.FileName, table.Header.Line, $"column {column.Position + 1}, {LineReader.Quote(column.Heading)}: {cause}");
            Change OfSides(Term[] terms, string? obstacle) => obstacle is null
                ? new Change(column, terms, CanSwitchOff: terms.All(term => bounds.IsInequality(term.Index)))
                : throw Error(obstacle);
            if (column.Kind == ChangeKind.Rhs)
            {
                return rowOf.TryGetValue(column.Name, out int i)
                    ? OfSides(places.Rows[i].RightSide, places.Rows[i].Obstacle)
                    : throw Error(Lacks("row", column.Name, rowOf.Keys));
            }

            VariablePlace variable =
                variableOf.GetValueOrDefault(column.Name) ?? throw Error(Lacks("variable", column.Name, variableOf.Keys));
            return column.Kind == ChangeKind.Cost
                ? new Change(column, [new(variable.Column, file.Maximize ? -variable.Scale : variable.Scale)], false)
                : OfSides([bounds.Require(variable, upper: column.Kind == ChangeKind.Upper)], variable.Obstacle);
        });
        Template = bounds.ToProblem();

        string[] values = Select("--variables", variableNames, "variable", [.. file.VariableNames], _ => false);
        string[] multipliers = Select("--duals", dualNames, "row", [.. places.Rows.Select(r => r.Name)], variableOf.ContainsKey);
        variables = Array.ConvertAll(values, name => variableOf[name]);
        duals = Array.ConvertAll(multipliers, name => rowOf.TryGetValue(name, out int i)
            ? new Dual(IsOfRow: true, i, [])
            : new Dual(IsOfRow: false, variableOf[name].Column, bounds.DualTerms(variableOf[name])));
        Headings = ["objective", .. values.Select(name => $"value:{name}"), .. multipliers.Select(name => $"dual:{name}")];
    }

    /// <summary>The model, with a row for each bound that the table may set.</summary>
    public Problem Template { get; }

    /// <summary>The headings of the numbers in a row of results.</summary>
    public string[] Headings { get; }

    public bool WantsVariables => variables.Length > 0;

    public bool WantsDuals => duals.Length > 0;

    /// <summary>Why the model cannot take these numbers; null if it can.</summary>
    public string? FaultOf(ReadOnlySpan<double> values)
    {
        for (int k = 0; k < changes.Length; k++)
        {
            double value = values[k];
            if (Math.Abs(value) >= MpsModel.Infinite && changes[k].FaultOfHuge(value) is string fault)
            {
                return fault;
            }
        }

        return null;
    }

    /// <summary>Writes a row's numbers, which have no fault, over those of the template.</summary>
    public void Apply(ReadOnlySpan<double> values, BatchItem item)
    {
        for (int k = 0; k < changes.Length; k++)
        {
            bool isCost = changes[k].Column.Kind == ChangeKind.Cost;
            double value = isCost || Math.Abs(values[k]) < MpsModel.Infinite ? values[k] : values[k] * double.PositiveInfinity;
            Span<double> target = isCost ? item.Q : item.B;
            foreach (Term term in double.IsNaN(value) ? [] : changes[k].Terms)
            {
                target[term.Index] = (term.Factor * value) + term.Offset;
            }
        }
    }

    /// <summary>
    /// The numbers under <see cref="Headings"/>. A certificate gives NaN, since in a table it would pass for a plan.
    /// </summary>
    public void Read(Solution solution, Span<double> numbers)
    {
        if (solution.Status is Status.PrimalInfeasible or Status.DualInfeasible)
        {
            numbers.Fill(double.NaN);
            return;
        }

        int at = 0;
        numbers[at++] = file.ToFileObjective(solution.Objective);
        foreach (VariablePlace variable in variables)
        {
            numbers[at++] = solution.X[variable.Column] / variable.Scale;
        }

        FileValue[]? ofRows = null, ofVariables = null;
        foreach (Dual dual in duals)
        {
            double sum = dual.IsOfRow
                ? (ofRows ??= [.. file.Model.Rows(solution.Point, direction: false)])[dual.Position].Dual
                : (ofVariables ??= [.. file.Model.Variables(solution.Point)])[dual.Position].Dual;
            foreach (Term term in dual.OfNewBounds)
            {
                sum += term.Factor * solution.Z[term.Index];
            }

            numbers[at++] = file.Maximize ? 0 - sum : sum;
        }
    }

    private static string Lacks(string what, string name, IEnumerable<string> names) =>
        $"the model has no {what} {LineReader.Quote(name)}"
        + (names.FirstOrDefault(other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) is string near
            ? $", but it has {LineReader.Quote(near)}"
            : names.FirstOrDefault() is string first ? $"; its first is {LineReader.Quote(first)}" : "");

    /// <summary>Each request is a name, or else a list of names, of patterns with *, or the word "all".</summary>
    private static string[] Select(string option, string[] requests, string what, string[] names, Func<string, bool> isOther)
    {
        HashSet<string> known = [.. names];
        bool IsName(string text) => known.Contains(text) || isOther(text);
        IEnumerable<string> Matches(string item) =>
            IsName(item) ? [item]
            : item == "all" ? names
            : Array.FindAll(names, name => FileSystemName.MatchesSimpleExpression(item, name, ignoreCase: false)) is [_, ..] found
                ? found
                : throw new ArgumentException($"{option}: {Lacks(what, item, names)}");
        return [.. requests
            .SelectMany(request => IsName(request) ? [request] : CommaOutsideBrackets().Split(request.Trim()))
            .SelectMany(Matches)
            .Distinct()];
    }

    [GeneratedRegex(@"\s*,(?![^\[]*\])\s*")]
    private static partial Regex CommaOutsideBrackets();

    /// <summary>A multiplier that was asked for: the file's own, and what bounds that the file lacks add to it.</summary>
    private sealed record Dual(bool IsOfRow, int Position, Term[] OfNewBounds);

    /// <summary>A column of the table, and the entries of q or b that follow it.</summary>
    private sealed record Change(ScenarioColumn Column, Term[] Terms, bool CanSwitchOff)
    {
        /// <summary>As in MPS, a huge bound or right side is infinite. That is sound only if it lifts a limit.</summary>
        public string? FaultOfHuge(double value) =>
            (Column.Kind == ChangeKind.Cost ? double.IsFinite(value) : CanSwitchOff && Terms.All(term => term.Factor * value > 0))
                ? null
                : $"{LineReader.Quote(Column.Heading)} cannot be {(value > 0 ? "+" : "-")}infinity"
                    + (double.IsFinite(value) ? ", as 1e20 and more are" : "");
    }
}
