using System.Globalization;
using System.Text.RegularExpressions;
using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>Reads numbers as spreadsheets write them, with the one decimal mark that the whole table points to.</summary>
internal sealed partial class CellNumbers
{
    private static readonly HashSet<string> MissingMarks =
        new(["", "-", "--", ".", "\u2013", "\u2014", "NA", "N/A", "#N/A", "NaN", "null", "None"],
            StringComparer.OrdinalIgnoreCase);

    private readonly CsvTable table;

    /// <summary>Decides the decimal mark from the cells that are to be read.</summary>
    public CellNumbers(CsvTable table, IEnumerable<(long Line, string Text)> cells)
    {
        this.table = table;
        (long Line, string Text)? doubtful = null;
        foreach ((long line, string text) in cells)
        {
            bool point = TryParse(text, '.', out double withPoint), comma = TryParse(text, ',', out double withComma);
            if (point != comma)
            {
                DecimalMark = point ? '.' : ',';
                return;
            }

            // Only a file with semicolons is likely to write a thousand as 1.000 and no fraction anywhere.
            if (point && withPoint != withComma && (table.Separator == ';' || text.Contains(',')))
            {
                doubtful ??= (line, text);
            }
        }

        DecimalMark = doubtful is not var (at, example) ? '.' : throw table.Error(
            at, $"{LineReader.Quote(example)} may have a decimal mark or a thousands separator, and no other number tells which; "
            + "save the file with commas between cells, decimal points and no thousands separators");
    }

    public char DecimalMark { get; }

    public static bool IsMissing(string text) => MissingMarks.Contains(text);

    public static bool IsNumber(string text) => TryParse(text, '.', out _) || TryParse(text, ',', out _);

    public double Parse(long line, string text, string column)
    {
        if (TryParse(text, DecimalMark, out double value))
        {
            return value;
        }

        throw table.Error(line, $"{LineReader.Quote(text)} in column {LineReader.Quote(column)} " + (IsNumber(text)
            ? $"does not fit the decimal {(DecimalMark == '.' ? "point" : "comma")} of the numbers before it"
            : "is not a number"));
    }

    private static bool TryParse(string text, char mark, out double value)
    {
        if (mark == '.' && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return double.IsFinite(value);
        }

        value = 0;
        string bare = text.Trim('$', '€', '£', '¥', ' ', '\u00A0', '\u202F');
        int split = bare.IndexOf(mark);
        string whole = split < 0 ? bare : bare[..split], fraction = split < 0 ? "" : "." + bare[(split + 1)..];
        if (Grouped().IsMatch(whole))
        {
            whole = string.Concat(whole.Where(c => char.IsAsciiDigit(c) || c is '-' or '\u2212'));
        }

        return !whole.Contains('.') && Fields.TryParse(whole + fraction, out value) && double.IsFinite(value);
    }

    [GeneratedRegex(@"^[-+\u2212]?[1-9][0-9]{0,2}([.,' \u00A0\u202F\u2019])[0-9]{3}(\1[0-9]{3})*$")]
    private static partial Regex Grouped();
}
