using Dikin.Formats;

namespace Dikin.Cli.Scenarios;

/// <summary>One line of a table, and its number in the file.</summary>
internal readonly record struct TableLine(long Number, string Text);

/// <summary>The lines of a table of any length, with a bounded view ahead, and the way to cut one into cells.</summary>
internal sealed class TableLines(Stream stream, string fileName, Action<IEnumerable<string>> warn) : IDisposable
{
    private const int MostLinesAhead = 1000, MostCharactersAhead = 4 << 20;

    private readonly LineReader reader =
        new(stream, fileName, new ReadOptions { MaxBytes = long.MaxValue, MaxLineLength = 16 << 20 });

    private readonly Queue<TableLine> ahead = [];
    private long charactersAhead;
    private int warningsGiven;

    /// <summary>Whether every line that is left has been read ahead.</summary>
    public bool SeesTheEnd { get; private set; }

    /// <summary>
    /// Finds the cells of a text. False if a quotation mark is left open, or is closed in the middle of a cell.
    /// </summary>
    public static bool Split(string text, char separator, List<Range> cells)
    {
        cells.Clear();
        for (int start = 0, at = 0; ; start = ++at)
        {
            at = SkipBlanks(text, at);
            if (at < text.Length && text[at] == '"')
            {
                // A doubled mark closes the cell and opens it again.
                do
                {
                    at = text.IndexOf('"', at + 1) + 1;
                }
                while (at > 0 && at < text.Length && text[at] == '"');

                at = at == 0 ? -1 : SkipBlanks(text, at);
                if (at < 0 || (at < text.Length && text[at] != separator))
                {
                    cells.Add(start..(text.IndexOf(separator, start) is >= 0 and int end ? end : text.Length));
                    return false;
                }
            }

            while (at < text.Length && text[at] != separator)
            {
                at++;
            }

            cells.Add(start..at);
            if (at == text.Length)
            {
                return true;
            }
        }
    }

    /// <summary>A cell without the blanks and quotation marks around it.</summary>
    public static ReadOnlySpan<char> Content(string text, Range cell)
    {
        ReadOnlySpan<char> content = text.AsSpan(cell).Trim();
        return content is not ['"', .. var inner, '"'] ? content
            : inner.Contains('"') ? inner.Trim().ToString().Replace("\"\"", "\"")
            : inner.Trim();
    }

    public bool Take(out TableLine line)
    {
        if (!ahead.TryDequeue(out line))
        {
            return Read(out line);
        }

        charactersAhead -= line.Text.Length;
        return true;
    }

    /// <summary>The lines that follow, as far as they may be held. They stay to be taken.</summary>
    public IReadOnlyCollection<TableLine> Ahead()
    {
        while (ahead.Count < MostLinesAhead && charactersAhead < MostCharactersAhead && Read(out TableLine line))
        {
            ahead.Enqueue(line);
            charactersAhead += line.Text.Length;
        }

        return ahead;
    }

    public void Dispose() => reader.Dispose();

    private static int SkipBlanks(string text, int at)
    {
        while (at < text.Length && text[at] is ' ' or '\u00A0')
        {
            at++;
        }

        return at;
    }

    private bool Read(out TableLine line)
    {
        SeesTheEnd = SeesTheEnd || !reader.Next();
        line = new TableLine(reader.Number, reader.Line.ToString());
        if (reader.Warnings.Count > warningsGiven)
        {
            warn(reader.Warnings.Skip(warningsGiven));
            warningsGiven = reader.Warnings.Count;
        }

        return !SeesTheEnd;
    }
}
