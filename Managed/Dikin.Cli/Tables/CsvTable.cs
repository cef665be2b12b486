using System.Text;
using Dikin.Formats;
using nietras.SeparatedValues;

namespace Dikin.Cli.Tables;

/// <summary>The trimmed cells of one row, and the line on which it starts.</summary>
internal sealed record CsvRow(long Line, string[] Cells);

/// <summary>The rows of a CSV file that are not empty, whichever separator it has.</summary>
internal sealed record CsvTable(string FileName, char Separator, List<CsvRow> Rows, List<string> Warnings)
{
    public const int MostCells = 25_000_000;

    private static readonly ReadOptions Limits =
        new() { MaxBytes = 512 << 20, MaxLineLength = 1 << 20, MaxDimension = MostCells };

    public static CsvTable Read(Stream stream, string fileName)
    {
        const string Separators = ";\t|,";
        const int BytesPerCell = 128;
        using var reader = new LineReader(stream, fileName, Limits);
        var text = new StringBuilder();
        Span<int> votes = stackalloc int[Separators.Length];
        char? declared = null;
        long lines = 0, openedOn = 0;
        bool quoted = false;
        while (reader.Next())
        {
            ReadOnlySpan<char> line = reader.Line;
            if (lines == 0 && line.Trim().Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', char mark]
                && Separators.Contains(mark))
            {
                declared = mark;
            }
            else if (quoted || line.StartsWith("#,") || line.StartsWith("#;") || !line.TrimStart().StartsWith('#'))
            {
                openedOn = quoted ? openedOn : reader.Number;
                lines += line.IsWhiteSpace() ? 0 : 1;
                int seen = 0;
                foreach (char c in line.Trim())
                {
                    quoted ^= c == '"';
                    seen |= quoted || char.IsAsciiDigit(c) ? 0 : 1 << (Separators.IndexOf(c) + 1);
                }

                for (int k = 0; k < votes.Length; k++)
                {
                    votes[k] += (seen >> (k + 1)) & 1;
                }

                text.Append(line);
            }

            text.Append('\n');
        }

        if (quoted)
        {
            throw reader.Error(openedOn, "a quotation mark is never closed");
        }

        // A comma comes last, since it may be a decimal mark. A rarer separator wins if it is on half as many lines.
        int chosen = 0;
        while (chosen < votes.Length - 1 && (votes[chosen] == 0 || 2 * votes[chosen] <= Math.Max(votes[^1], lines / 2)))
        {
            chosen++;
        }

        var table = new CsvTable(fileName, declared ?? Separators[chosen], [], [.. reader.Warnings]);
        string content = text.ToString();
        reader.CheckSize(content.AsSpan().Count(table.Separator) + lines, "cells", BytesPerCell);
        table.Split(content);
        return table.Rows.Count > 0 ? table : throw table.Error(0, "the file is empty");
    }

    public InputFileException Error(long line, string cause) => new(FileName, line, cause);

    public void Warn(long line, string message) => Warnings.Add(InputFileException.Locate(FileName, line, message));

    private static string Unquote(ReadOnlySpan<char> cell) =>
        cell.Trim() is ['"', .. var inner, '"'] ? inner.Trim().ToString().Replace("\"\"", "\"") : cell.Trim().ToString();

    private void Split(string content)
    {
        try
        {
            // Sep's own unescaping does not allow blanks before the opening quotation mark.
            using SepReader csv = new SepReaderOptions(new Sep(Separator)) { HasHeader = false, DisableColCountCheck = true }
                .FromText(content);
            foreach (SepReader.Row row in csv)
            {
                var cells = new string[row.ColCount];
                for (int j = 0; j < cells.Length; j++)
                {
                    cells[j] = Unquote(row[j].Span);
                }

                if (Array.Exists(cells, cell => cell.Length > 0))
                {
                    Rows.Add(new CsvRow(row.LineNumberFrom, cells));
                }
            }
        }
        catch (NotSupportedException)
        {
            throw Error(Rows.Count > 0 ? Rows[^1].Line + 1 : 1, "a quoted cell is too long; a quotation mark may be missing");
        }
    }
}
