using System.Text.Json;
using Dikin.Cli.Reports;
using Dikin.Cones;
using Dikin.Explaining;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>An explanation under a file's own names, as JSON, as text and as a section of a report.</summary>
internal sealed class FileExplanation
{
    private readonly Explanation found;
    private readonly Line[] conflict, relaxation, runaways;

    public FileExplanation(ProblemFile file, Explanation found)
    {
        this.found = found;
        var rows = new ConeIndex(file.Problem.ConeArray);
        conflict = [.. found.Conflict.Select(range => LineOf(range)).OrderBy(line => line.Kind == "bound")];
        relaxation = [.. found.Relaxation?.Changes.Select(change => LineOf(change.Rows) with { Number = change.Amount }) ?? []];
        runaways = [.. found.Runaways.Select(runaway => new Line(file.VariableNames[runaway.Variable], Number: runaway.Rate))];

        Line LineOf(RowRange range)
        {
            Piece piece = Piece.Holding(file.Problem, rows, range.First);
            FileConstraint constraint = file.ConstraintAt(piece.First, piece.Cone);
            return new Line(constraint.Name, constraint.Kind, constraint.Side);
        }
    }

    private (string Caption, string[] Header, Line[] Lines)[] Tables =>
    [
        (found.IsIrreducible ? "These constraints conflict, and each is needed for that" : "These constraints conflict",
            ["name", "kind", "side"], conflict),
        ("The least relaxation that makes the problem feasible", ["name", "kind", "side", "amount"], relaxation),
        ("The objective improves without end as these variables move", ["name", "rate"], runaways),
    ];

    public Result Summarize()
    {
        string? stopped = found.Interruption is { } reason ? Result.NameOf(reason) : null;
        string? relaxed = found.Relaxation is { } least ? Result.NameOf(least.Status) : null;
        return new Result(found.Solution.Status)
            .Add("conflict", json => Write(json, "conflict", conflict), null)
            .Add(
                "irreducible", json => json.WriteBoolean("irreducible", found.IsIrreducible),
                conflict.Length == 0 ? null : found.IsIrreducible ? "yes" : "not shown")
            .Add("stoppedBy", json => json.WriteString("stoppedBy", stopped), stopped)
            .Add("relaxation", json => Write(json, "relaxation", relaxation, "amount"), null)
            .Add(
                "relaxationStatus", json => json.WriteString("relaxationStatus", relaxed),
                found.Relaxation?.Status == Status.Optimal ? null : relaxed)
            .Add("runaways", json => Write(json, "runaways", runaways, "rate"), null);
    }

    public void Print(TextWriter output)
    {
        foreach ((string caption, string[] header, Line[] lines) in Tables.Where(table => table.Lines.Length > 0))
        {
            string[][] rows = [header, .. lines.Select(line => Array.ConvertAll(line.Cells, Terminal.Printable))];
            int[] widths = [.. header.Select((_, k) => rows.Max(row => row[k].Length))];
            output.WriteLine($"\n{caption}:".ReplaceLineEndings());
            foreach (string[] row in rows)
            {
                output.WriteLine($"  {string.Join("  ", row.Select((cell, k) => cell.PadRight(widths[k])))}".TrimEnd());
            }
        }
    }

    public void AddTo(ReportPage page)
    {
        if (conflict.Length + runaways.Length > 0)
        {
            page.Heading("Why there is no optimum");
            Array.ForEach(Tables, table => page.Table(table.Caption, table.Header, table.Lines.Select(line => line.Cells)));
        }
    }

    private static void Write(Utf8JsonWriter json, string key, Line[] lines, string numberKey = "")
    {
        json.WriteStartArray(key);
        foreach (Line line in lines)
        {
            json.WriteStartObject();
            json.WriteString("name", line.Name);
            if (line.Kind is not null)
            {
                json.WriteString("kind", line.Kind);
                json.WriteString("side", line.Side);
            }

            if (line.Number is double number)
            {
                Result.WriteNumber(json, numberKey, number);
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private sealed record Line(string Name, string? Kind = null, string? Side = null, double? Number = null)
    {
        public string[] Cells =>
            [.. new[] { Name, Kind, Side, Number is double number ? ReportPage.Number(number, "g7") : null }.OfType<string>()];
    }
}
