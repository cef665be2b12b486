using System.Globalization;
using System.Text.RegularExpressions;
using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>
/// Puts rows in the order of their dates. Only the order is used, so 01/02/2024 is a fault only if it leaves that open.
/// </summary>
internal static partial class CellDates
{
    private enum Spelling
    {
        MonthFirst,
        DayFirst,
        Count,
    }

    public static bool IsDate(string text) =>
        Key(text, Spelling.MonthFirst) is not null || Key(text, Spelling.DayFirst) is not null;

    /// <summary>The rows' indices, oldest first. The column holds dates, or numbers that count time.</summary>
    public static int[] Order(CsvTable table, List<CsvRow> rows, int column)
    {
        List<(double[] Keys, int[] Order)> readings = [];
        int furthest = 0;
        foreach (Spelling spelling in (Spelling[])[Spelling.MonthFirst, Spelling.DayFirst, Spelling.Count])
        {
            double[] keys =
                [.. rows.Select(row => Key(row.Cells[column], spelling)).TakeWhile(key => key is not null).Select(
                    key => key!.Value)];
            furthest = Math.Max(furthest, keys.Length);
            if (keys.Length == rows.Count)
            {
                readings.Add((keys, [.. Enumerable.Range(0, keys.Length).OrderBy(i => keys[i])]));
            }
        }

        if (readings.Count == 0)
        {
            string text = rows[furthest].Cells[column];
            throw table.Error(rows[furthest].Line, text.Length == 0
                ? "the date is missing"
                : $"{LineReader.Quote(text)} is not a date{(IsDate(text) ? " like those before it" : "")}; "
                    + "write dates as 2024-01-31");
        }

        if (readings.Exists(reading => IsMonotone(reading.Order)))
        {
            readings.RemoveAll(reading => !IsMonotone(reading.Order));
        }

        (double[] times, int[] order) = readings[0];
        if (readings.Exists(reading => !reading.Order.SequenceEqual(order)))
        {
            throw table.Error(
                rows[0].Line, $"dates like {LineReader.Quote(rows[0].Cells[column])} may start with the day or the month, "
                + "and the order of the rows depends on it; write them as 2024-01-31");
        }

        for (int k = 1; k < order.Length; k++)
        {
            if (times[order[k]] == times[order[k - 1]])
            {
                CsvRow row = rows[order[k]];
                throw table.Error(
                    row.Line, $"the date {LineReader.Quote(row.Cells[column])} is also on line {rows[order[k - 1]].Line}");
            }
        }

        return order;
    }

    private static bool IsMonotone(int[] order) => order.Zip(order.Skip(1)).All(pair => Math.Abs(pair.First - pair.Second) == 1);

    private static double? Key(string text, Spelling spelling)
    {
        const DateTimeStyles Styles = DateTimeStyles.AssumeUniversal | DateTimeStyles.AllowWhiteSpaces;
        CultureInfo culture = CultureInfo.InvariantCulture;
        if (spelling == Spelling.Count)
        {
            return Fields.TryParse(text.Replace(',', '.'), out double count) && double.IsFinite(count) ? count : null;
        }

        if (text.Length == 8 && DateTimeOffset.TryParseExact(text, "yyyyMMdd", culture, Styles, out DateTimeOffset date))
        {
            return date.Year is >= 1800 and < 2200 ? date.ToUnixTimeMilliseconds() : null;
        }

        if (text.Length < 6 || (CellNumbers.IsNumber(text) && text.Count('.') < 2) || !text.Any(char.IsAsciiDigit))
        {
            return null;
        }

        string monthFirst = spelling == Spelling.DayFirst ? DayAndMonth().Replace(text, "$2/$1/") : text;
        return DateTimeOffset.TryParse(monthFirst, culture, Styles, out date) ? date.ToUnixTimeMilliseconds() : null;
    }

    [GeneratedRegex(@"^([0-9]{1,2})[-./] ?([0-9]{1,2})[-./] ?")]
    private static partial Regex DayAndMonth();
}
