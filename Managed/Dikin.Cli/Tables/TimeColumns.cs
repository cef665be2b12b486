using System.Globalization;
using System.Text.RegularExpressions;

namespace Dikin.Cli.Tables;

/// <summary>The columns of a price table that tell the time, and so are no assets.</summary>
/// <param name="Dating">Those that together give a row's date; none if the rows have no dates.</param>
/// <param name="All">Also those that repeat the date or number the rows.</param>
internal sealed partial record TimeColumns(int[] Dating, int[] All)
{
    private const int Probes = 5, LeastRowsToGuess = 4;

    private static readonly string[] CalendarParts = ["year", "month", "day"];

    /// <summary>Whether a header says that its column holds dates or counts the rows.</summary>
    public static bool IsTimeName(string name) => DateName().IsMatch(name) || CounterName().IsMatch(name);

    public static TimeColumns Find(string[] header, List<CsvRow> rows)
    {
        IEnumerable<string> Cells(int j) => rows.Select(row => row.Cells[j]);
        bool IsWhole(int j) => Cells(j).All(cell => cell.Length > 0 && cell.All(char.IsAsciiDigit));
        bool HoldsDates(int j) =>
            2 * Cells(j).Take(Probes).Count(CellDates.IsDate) > Math.Min(Probes, rows.Count) || CellDates.HaveFullYears(Cells(j));

        // Tickers such as DAY and TIME, and an asset called Index, have prices with fractions.
        bool IsNamed(int j) => header[j].Length == 0 ? j == 0
            : DateName().IsMatch(header[j])
                ? header[j].Any(char.IsLower) || header[j].Contains("DATE", StringComparison.Ordinal) || IsWhole(j)
            : j == 0 && CounterName().IsMatch(header[j]) && IsWhole(j);

        int[] columns = [.. Enumerable.Range(0, header.Length)];
        int[] dated = Array.FindAll(columns, HoldsDates), named = Array.FindAll(columns, IsNamed);
        int[] all = [.. dated.Union(named)];
        int Named(string name) => all.FirstOrDefault(j => header[j].Equals(name, StringComparison.OrdinalIgnoreCase), -1);
        int[] clocks = Array.FindAll(dated, j => DateText.Parse(rows[0].Cells[j]) is { Numbers: [], Seconds: not null });
        int[] days = [.. dated.Where(j => rows[0].Cells[j].Any(char.IsAsciiDigit)).Except(clocks)];
        int[] parts = [.. CalendarParts.Select(Named).TakeWhile(j => j >= 0)];
        int[] dating =
            days.Length > 0 ? [days[0], .. clocks.Take(1)]
            : parts.Length > 1 ? [.. parts, .. clocks.Take(1)]
            : all.Length > 0 ? [all.OrderBy(j => !DateName().IsMatch(header[j])).First()]
            : header.Length > 1 && rows.Count >= LeastRowsToGuess && IsWhole(0) && CountsTime([.. Cells(0)]) ? [0]
            : [];
        return new TimeColumns(dating, [.. all.Union(dating)]);
    }

    /// <summary>A row's date, as the file spells it.</summary>
    public string DateOf(CsvRow row) => string.Join(' ', Dating.Select(j => row.Cells[j]));

    /// <summary>
    /// Whether whole numbers run as no prices do: as years, as a spreadsheet's days, as Unix times, or as dates of six digits.
    /// </summary>
    private static bool CountsTime(string[] cells)
    {
        double[] values = Array.ConvertAll(cells, cell => double.Parse(cell, CultureInfo.InvariantCulture));
        double[] steps = [.. values.Zip(values.Skip(1), (before, after) => (after - before) * Math.Sign(values[^1] - values[0]))];
        return values.Min() switch
        {
            >= 1800 and < 2200 => Array.TrueForAll(steps, step => step == 1),
            >= 20_000 and < 60_000 when steps.Max() <= 31 => steps.Min() > 0,
            (>= 1e9 and < 3e9) or (>= 1e12 and < 3e12) => steps.Min() > 0,
            _ => values.Max() >= 100_000 && steps.Any(step => step != 0) && values.Any(value => value % 100 != 0)
                && CellDates.AreInOrder(cells),
        };
    }

    [GeneratedRegex(
        @"^(dates?|.*[ _]date|(trade|trading|asof|value)date|date ?time|date[ _]?\(.*|date_.*|time|timestamp|day|week"
        + @"|month|quarter|year|period|datum|monat|jahr|fecha|mois|année|[-./dm]*yy[-./ymdqw]*)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex DateName();

    [GeneratedRegex(
        @"^(|#|index|unnamed: 0|data|row|step|obs|(?-i:t))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex CounterName();
}
