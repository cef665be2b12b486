using Dikin.Formats;

namespace Dikin.Cli.Tables;

/// <summary>
/// Puts rows in the order of their dates. Only the order is used, so 01/02/2024 is a fault only if it leaves that open.
/// </summary>
internal static class CellDates
{
    private const double SecondsInYear = 366 * 86400;

    /// <summary>Smaller counters may be days, weeks or months, which start again, so sorting them would mix the years.</summary>
    private const int LeastSortedCount = 367;

    /// <summary>Whole numbers below this count days or years; from here on they may be dates without separators.</summary>
    private const int LeastRunOfDigits = 100_000;

    // The letters are those of DateText.Read.
    private static readonly string[] WithFullYear = ["YMD", "MDY", "DMY", "YM", "MY", "DmY", "YmD", "mY", "YQ", "QY", "YW", "WY"];
    private static readonly string[] WithShortYear = ["MDy", "DMy", "My", "Dmy", "my", "Qy", "yQ"];
    private static readonly string[] WithoutYear = ["MD", "DM", "mD", "m", ""];

    /// <summary>
    /// These are rare, and most dates with a short year fit them too, so they count only if no other is in order.
    /// </summary>
    private static readonly string[] ShortYearFirst = ["yMD", "ymD", "yM"];

    private static readonly string[] Usual = [.. WithFullYear, .. WithShortYear, .. WithoutYear];
    private static readonly string[] All = [.. Usual, .. ShortYearFirst];

    /// <summary>Whether a cell is a date that could not be a number.</summary>
    public static bool IsDate(string text) => (!CellNumbers.IsNumber(text) || text.Count('.') > 1) && Fits(text, All);

    /// <summary>Whether all cells are dates of one layout with the year in full, such as 28102023 or 202310.</summary>
    public static bool HaveFullYears(IEnumerable<string> cells) =>
        Array.Exists(WithFullYear, layout => cells.All(cell => !cell.Contains('.') && Fits(cell, layout)));

    /// <summary>Whether all cells are dates of one layout, and in order by it.</summary>
    public static bool AreInOrder(string[] cells) =>
        Readings(Array.ConvertAll(cells, DateText.Parse), All).Exists(reading => reading.IsMonotone);

    /// <summary>The rows' indices, oldest first. The cells hold dates, or numbers that count time.</summary>
    public static int[] Order(CsvTable table, List<CsvRow> rows, string[] cells)
    {
        List<Reading> readings = ReadingsOf(cells);
        if (readings.Count == 0)
        {
            int bad = FirstMisfit(cells);
            throw table.Error(rows[bad].Line, cells[bad].Length == 0
                ? "the date is missing"
                : $"{LineReader.Quote(cells[bad])} is not a date{(IsDate(cells[bad]) ? " like those before it" : "")}; "
                    + "write dates as 2024-01-31");
        }

        (double[] times, int[] order) = (readings[0].Times, readings[0].Order);
        if (readings.Exists(reading => !reading.Order.SequenceEqual(order)))
        {
            throw table.Error(
                rows[0].Line, $"dates like {LineReader.Quote(cells[0])} do not show which number is the year, the day or the "
                + "month, and the order of the rows depends on it; write them as 2024-01-31");
        }

        foreach ((int earlier, int later) in order.Zip(order.Skip(1)))
        {
            if (times[earlier] == times[later])
            {
                throw table.Error(
                    rows[later].Line, $"the date {LineReader.Quote(cells[later])} is also on line {rows[earlier].Line}");
            }
        }

        return readings.Exists(reading => reading.CanSort || reading.IsMonotone) ? order : throw table.Error(
            rows[0].Line, $"dates like {LineReader.Quote(cells[0])} have no year and are not in order; write them as 2024-01-31");
    }

    private static bool Fits(string text, params string[] layouts) =>
        DateText.Parse(text) is DateText date && Array.Exists(layouts, layout => date.Read(layout) is not null);

    private static double? CountOf(string text) =>
        Fields.TryParse(text.Replace(',', '.'), out double count) && double.IsFinite(count) ? count : null;

    /// <summary>The ways to read all the cells: those that have the rows in order, if any has.</summary>
    private static List<Reading> ReadingsOf(string[] cells)
    {
        double[]? counts = Complete(cells.Select(CountOf), cells.Length);
        bool whole = counts is not null && Array.TrueForAll(cells, cell => cell.All(char.IsAsciiDigit));
        DateText?[] dates = whole && counts!.Max() < LeastRunOfDigits ? [null] : Array.ConvertAll(cells, DateText.Parse);
        List<Reading> readings = Readings(dates, Usual);
        if (!readings.Exists(reading => reading.IsMonotone))
        {
            readings.AddRange(Readings(dates, ShortYearFirst));
        }

        if (counts is not null && (readings.Count == 0 || !whole))
        {
            readings.Add(new Reading(counts, CanSort: counts.Max() >= LeastSortedCount));
        }

        return readings.Exists(reading => reading.IsMonotone) ? readings.FindAll(reading => reading.IsMonotone) : readings;
    }

    private static List<Reading> Readings(DateText?[] dates, string[] layouts)
    {
        List<Reading> readings = [];
        foreach (string layout in layouts)
        {
            if (Complete(dates.Select(date => date?.Read(layout)), dates.Length) is double[] times)
            {
                // A date without a year is taken in the year that puts it nearest to the one before.
                bool hasYear = Array.IndexOf(WithoutYear, layout) < 0;
                for (int i = 1; i < times.Length && !hasYear; i++)
                {
                    times[i] -= SecondsInYear * Math.Round((times[i] - times[i - 1]) / SecondsInYear);
                }

                readings.Add(new Reading(times, CanSort: hasYear));
            }
        }

        return readings;
    }

    private static double[]? Complete(IEnumerable<double?> times, int count) =>
        times.TakeWhile(time => time is not null).Select(time => time!.Value).ToArray() is var all && all.Length == count
            ? all
            : null;

    private static int FirstMisfit(string[] cells) => All.Select(layout => cells.TakeWhile(cell => Fits(cell, layout)).Count())
        .Append(cells.TakeWhile(cell => CountOf(cell) is not null).Count()).Max();

    private sealed record Reading(double[] Times, bool CanSort)
    {
        public int[] Order { get; } = [.. Enumerable.Range(0, Times.Length).OrderBy(i => Times[i])];

        public bool IsMonotone => Order.Zip(Order.Skip(1)).All(pair => Math.Abs(pair.First - pair.Second) == 1);
    }
}
