using System.Globalization;
using Dikin.Cli.Tables;
using Dikin.Formats;

namespace Dikin.Cli.Scenarios;

/// <summary>Reads a table of scenarios row by row. A row that cannot be read gets a fault, and leaves the others alone.</summary>
internal sealed class ScenarioTable : IDisposable
{
    /// <summary>The most lines that a quoted cell, or the notes below the table, may take.</summary>
    private const int MostLinesOfText = 20;

    private static readonly NumberFormatInfo DecimalComma = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "." };

    private readonly TableLines lines;
    private readonly Action<IEnumerable<string>> warn;
    private readonly CsvTable dialect;
    private readonly List<Range> cells = [];
    private readonly double[] values;
    private CellNumbers numbers;
    private string text = "";
    private bool knowsDecimalMark, hasWarnedOfMissing, repeat;

    public ScenarioTable(Stream stream, string fileName, Action<IEnumerable<string>> warn)
    {
        this.warn = warn;
        lines = new TableLines(stream, fileName, warn);
        Header = ScenarioHeader.Read(lines, fileName, warn);
        dialect = new CsvTable(fileName, Header.Separator, [], []);
        numbers = new CellNumbers(dialect, []);
        values = new double[Header.Columns.Length];
    }

    public ScenarioHeader Header { get; }

    public string FileName => dialect.FileName;

    /// <summary>The line on which the current row starts.</summary>
    public long Line { get; private set; }

    public string Name { get; private set; } = "";

    /// <summary>A number for each of the header's columns; NaN keeps the model's.</summary>
    public ReadOnlySpan<double> Values => values;

    /// <summary>Why the row cannot be read; null if it can.</summary>
    public string? Fault { get; private set; }

    /// <summary>Moves to the next scenario; false after the last.</summary>
    public bool Next()
    {
        if (repeat)
        {
            repeat = false;
            return true;
        }

        while (lines.Take(out TableLine line))
        {
            (Line, text) = line;
            bool isSplit = TableLines.Split(text, Header.Separator, cells);
            if (IsBlankOrComment() || (cells.Count < Header.Width && TakeClosingNotes()))
            {
                continue;
            }

            Fault = !isSplit && !JoinQuotedLines() ? "a quotation mark is not closed at the end of its cell"
                : WidthFault() ?? ReadValues();
            Name = Cell(Math.Min(Header.NameColumn, cells.Count - 1)).ToString();
            return true;
        }

        return false;
    }

    /// <summary>Makes the current scenario the next one too.</summary>
    public void Unread() => repeat = true;

    public void Dispose() => lines.Dispose();

    private static bool ShowsMark(ReadOnlySpan<char> cell) => cell.ContainsAny('.', ',') && CellNumbers.IsNumber(cell.ToString());

    private ReadOnlySpan<char> Cell(int position) => TableLines.Content(text, cells[position]);

    private bool IsEmptyFrom(int position)
    {
        while (position < cells.Count && Cell(position).IsEmpty)
        {
            position++;
        }

        return position >= cells.Count;
    }

    /// <summary>A whole row is a scenario even if its name is like "#1".</summary>
    private bool IsBlankOrComment() =>
        IsEmptyFrom(0) || (cells.Count < Header.Width && text.AsSpan().TrimStart().StartsWith('#'));

    /// <summary>Takes the rest of the file, if that and this line are only a few lines of words.</summary>
    private bool TakeClosingNotes()
    {
        List<Range> parts = [];
        bool IsNote(string note) => TableLines.Split(note, Header.Separator, parts)
            && (parts.Count < Header.Width || parts.TrueForAll(part => TableLines.Content(note, part).IsEmpty))
            && !parts.Exists(part => CellNumbers.IsNumber(TableLines.Content(note, part).ToString()));

        // One word alone is more likely the name in a row that was cut short.
        IReadOnlyCollection<TableLine> rest = lines.Ahead();
        if (!lines.SeesTheEnd || rest.Count > MostLinesOfText || !text.Trim().Contains(' ')
            || !rest.Select(line => line.Text).Prepend(text).All(IsNote))
        {
            return false;
        }

        warn([InputFileException.Locate(FileName, Line, "the text below the scenarios is ignored")]);
        Skip(rest.Count);
        return true;
    }

    /// <summary>Takes in the next lines if that makes a whole row. Otherwise a stray mark would swallow good rows.</summary>
    private bool JoinQuotedLines()
    {
        string joined = text;
        int count = 0;
        foreach (TableLine line in lines.Ahead().Take(MostLinesOfText))
        {
            joined += "\n" + line.Text;
            count++;
            if (TableLines.Split(joined, Header.Separator, cells) && cells.Count >= Header.Width)
            {
                text = joined;
                Skip(count);
                return true;
            }
        }

        TableLines.Split(text, Header.Separator, cells);
        return false;
    }

    private void Skip(int count)
    {
        for (int k = 0; k < count; k++)
        {
            lines.Take(out _);
        }
    }

    private string? WidthFault() => cells.Count >= Header.Width && IsEmptyFrom(Header.Width) ? null
        : $"the row has {cells.Count} cells, but the header names {Header.Width} columns"
            + (cells.Count > Header.Width && Header.Separator == ',' ? "; a number with a comma needs quotation marks" : "");

    private string? ReadValues()
    {
        for (int k = 0; k < values.Length; k++)
        {
            ReadOnlySpan<char> cell = Cell(Header.Columns[k].Position);
            if (!knowsDecimalMark && ShowsMark(cell))
            {
                ChooseDecimalMark();
            }

            NumberFormatInfo format = numbers.DecimalMark == ',' ? DecimalComma : NumberFormatInfo.InvariantInfo;
            if (cell.IsEmpty)
            {
                values[k] = double.NaN;
            }
            else if (!(double.TryParse(cell, NumberStyles.Float, format, out values[k]) && double.IsFinite(values[k]))
                && ReadUnusual(cell.ToString(), Header.Columns[k].Heading, out values[k]) is string fault)
            {
                return fault;
            }
        }

        return null;
    }

    private string? ReadUnusual(string cell, string heading, out double value)
    {
        if (Fields.TryParse(cell.Replace("\u221E", "inf"), out value) && double.IsInfinity(value))
        {
            return null;
        }

        // NaN and #N/A come from a calculation that failed, and the model's value in their place would look like an answer.
        if (CellNumbers.IsMissing(cell) && cell.ToUpperInvariant() is not ("NAN" or "#N/A"))
        {
            if (!hasWarnedOfMissing)
            {
                warn([InputFileException.Locate(FileName, Line, $"cells like {LineReader.Quote(cell)} keep the model's value")]);
                hasWarnedOfMissing = true;
            }

            value = double.NaN;
            return null;
        }

        try
        {
            value = numbers.Parse(Line, cell, heading);
            return null;
        }
        catch (InputFileException fault)
        {
            return fault.Cause;
        }
    }

    /// <summary>
    /// Decides by this row and those ahead. The commoner mark is heard first, so one mistyped number cannot decide.
    /// </summary>
    private void ChooseDecimalMark()
    {
        List<(long Line, string Text)> marked = [];
        List<Range> parts = [];
        foreach ((long number, string row) in lines.Ahead().Prepend(new TableLine(Line, text)))
        {
            if (TableLines.Split(row, Header.Separator, parts) && parts.Count >= Header.Width)
            {
                marked.AddRange(Header.Columns
                    .Select(column => TableLines.Content(row, parts[column.Position]).ToString())
                    .Where(cell => ShowsMark(cell))
                    .Select(cell => (number, cell)));
            }
        }

        numbers = new CellNumbers(dialect, marked
            .GroupBy(cell => cell.Text.LastIndexOf(',') > cell.Text.LastIndexOf('.'))
            .OrderByDescending(group => group.Count())
            .ThenBy(group => group.Key != (Header.Separator == ';'))
            .SelectMany(group => group));
        knowsDecimalMark = true;
    }
}
