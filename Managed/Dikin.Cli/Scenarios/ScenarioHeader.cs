using System.Text.RegularExpressions;
using Dikin.Cli.Tables;
using Dikin.Formats;

namespace Dikin.Cli.Scenarios;

/// <summary>The number of a model that a column of scenarios replaces.</summary>
internal enum ChangeKind
{
    Rhs,
    Cost,
    Lower,
    Upper,
}

/// <summary>A column headed like <c>rhs:boards</c>, at a position counted from 0.</summary>
internal sealed record ScenarioColumn(int Position, string Heading, ChangeKind Kind, string Name);

/// <summary>The header of a table of scenarios.</summary>
/// <param name="Line">The line that it stands on.</param>
/// <param name="Separator">What parts the cells.</param>
/// <param name="Width">The number of columns, up to the last with a heading.</param>
/// <param name="NameColumn">The position of the scenarios' names.</param>
/// <param name="Columns">The columns that change the model.</param>
internal sealed partial record ScenarioHeader(long Line, char Separator, int Width, int NameColumn, ScenarioColumn[] Columns)
{
    private const string Headings = "rhs:ROW, cost:COLUMN, lower:COLUMN or upper:COLUMN";

    /// <summary>Takes the lines up to the header. Those above it are titles.</summary>
    public static ScenarioHeader Read(TableLines lines, string fileName, Action<IEnumerable<string>> warn)
    {
        // A title may have a word like "cost:" too, but then it has no more such headings than the header, and no rows.
        TableLine[] head = [.. lines.Ahead()];
        int at = Array.FindIndex(head, line => FirstHeading().IsMatch(line.Text));
        if (at < 0)
        {
            throw new InputFileException(fileName, 0, head.All(line => string.IsNullOrWhiteSpace(line.Text))
                ? "the file is empty"
                : $"no header was found; expected a column of names, and then columns headed {Headings}");
        }

        for (int k = at + 1; k < head.Length && !HasNumber(head[k].Text); k++)
        {
            at = FirstHeading().Count(head[k].Text) >= FirstHeading().Count(head[at].Text) ? k : at;
        }

        for (int k = 0; k <= at; k++)
        {
            lines.Take(out _);
        }

        char separator = FirstHeading().Match(head[at].Text).Value[0];
        return Interpret(head[at], separator, head[(at + 1)..], fileName, warn);
    }

    private static bool HasNumber(string text) =>
        text.Split(',', ';', '\t', '|').Any(cell => CellNumbers.IsNumber(cell.Trim('"')));

    private static string[] Cells(string text, char separator)
    {
        List<Range> cells = [];
        TableLines.Split(text, separator, cells);
        return [.. cells.Select(cell => TableLines.Content(text, cell).ToString())];
    }

    private static ScenarioHeader Interpret(
        TableLine line, char separator, TableLine[] below, string fileName, Action<IEnumerable<string>> warn)
    {
        InputFileException Error(string cause) => new(fileName, line.Number, cause);
        string[] headings = TableLines.Split(line.Text, separator, [])
            ? Cells(line.Text, separator)
            : throw Error("a quotation mark is not closed at the end of its cell");
        int first = Array.FindIndex(headings, heading => Heading().IsMatch(heading));
        if (first <= 0)
        {
            throw Error($"the first column must name the scenarios, and the others be headed {Headings}");
        }

        // Columns without a heading before the names are a margin, or the row numbers that pandas and R write.
        int names = Array.FindIndex(headings, 0, first, heading => heading.ToUpperInvariant() is not ("" or "UNNAMED: 0"));
        names = names < 0 ? first - 1 : names;
        int width = Array.FindLastIndex(headings, heading => heading.Length > 0) + 1;
        List<ScenarioColumn> columns = [];
        HashSet<(ChangeKind, string)> seen = [];
        var rows = new Lazy<string[][]>(() => Array.ConvertAll(below, row => Cells(row.Text, separator)));
        for (int j = names + 1; j < width; j++)
        {
            string place = $"column {j + 1}, {LineReader.Quote(headings[j])},";
            if (Heading().Match(headings[j]) is { Success: true, Groups: var parts })
            {
                ChangeKind kind = Enum.Parse<ChangeKind>(parts[1].Value, ignoreCase: true);
                columns.Add(seen.Add((kind, parts[2].Value))
                    ? new ScenarioColumn(j, headings[j], kind, parts[2].Value)
                    : throw Error($"{place} repeats an earlier one"));
            }
            else if (headings[j].Contains(':') || rows.Value.Any(row => j < row.Length && CellNumbers.IsNumber(row[j])))
            {
                throw Error($"{place} must be headed {Headings}");
            }
            else
            {
                warn([InputFileException.Locate(fileName, line.Number, $"{place} is taken for remarks and left out")]);
            }
        }

        return new ScenarioHeader(line.Number, separator, width, names, [.. columns]);
    }

    [GeneratedRegex(@"[,;\t|][ \u00A0]*""?[ \u00A0]*(?:rhs|cost|lower|upper)\s*:", RegexOptions.IgnoreCase)]
    private static partial Regex FirstHeading();

    [GeneratedRegex(@"^(rhs|cost|lower|upper)\s*:\s*(.*)$", RegexOptions.IgnoreCase)]
    private static partial Regex Heading();
}
