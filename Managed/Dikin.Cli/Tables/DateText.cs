using System.Buffers;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Dikin.Cli.Tables;

/// <summary>The parts of a cell that may be a date, before it is known which number is the day, the month or the year.</summary>
/// <param name="Numbers">The runs of digits, as they are written, but for those of the time.</param>
/// <param name="Month">The month that a word names; 0 if none does.</param>
/// <param name="Unit">Q or W if one number is a quarter or a week; otherwise a blank.</param>
/// <param name="Seconds">The time of day in UTC; null if there is none.</param>
internal sealed partial record DateText(string[] Numbers, int Month, char Unit, double? Seconds)
{
    private const int Longest = 64, ShortestName = 3, FirstYear = 1800, LastYear = 2199, LeapYear = 2000, SecondsInDay = 86400;

    /// <summary>In English, German, French, Spanish, Italian, Portuguese and Dutch. A name may be cut short.</summary>
    private static readonly string[][] MonthNames = Array.ConvertAll(
        [
            "january januari jänner janvier enero gennaio janeiro",
            "february februari février fevrier febrero febbraio fevereiro",
            "march märz mrz mars marzo março maart mrt", "april avril abril aprile", "mayo maio maggio mei",
            "june juni juin junio giugno junho", "july juli juillet julio luglio julho", "augustus août aout agosto",
            "september septembre septiembre settembre setembro", "october oktober octobre octubre ottobre outubro",
            "november novembre noviembre novembro", "december dezember décembre decembre diciembre dicembre dezembro",
        ],
        (string names) => names.Split(' '));

    private static readonly string[] Weekdays = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"];

    private static readonly SearchValues<string> MonthStarts = SearchValues.Create(
        [.. MonthNames.SelectMany(names => names).Select(name => name[..ShortestName])], StringComparison.OrdinalIgnoreCase);

    public bool HasMonthName => Month > 0;

    /// <summary>Whether a text is like Sep2. Few are, and a batch asks of millions, so a quick search comes first.</summary>
    public static bool IsMonthWithNumber(string text) =>
        text.AsSpan().ContainsAny(MonthStarts) && Parse(text) is { HasMonthName: true, Numbers.Length: > 0 };

    /// <summary>Null if the text has a word or a sign that no date has.</summary>
    public static DateText? Parse(string text)
    {
        if (text.Length is 0 or > Longest)
        {
            return null;
        }

        Match time = Time().Match(text);
        List<string> numbers = [];
        int month = 0;
        char unit = ' ';
        foreach (Match token in Token().Matches(time.Success ? text.Remove(time.Index, time.Length) : text))
        {
            string word = token.Value.ToLowerInvariant();
            bool Starts(string name) => word.Length >= ShortestName && name.StartsWith(word, StringComparison.Ordinal);
            if (char.IsAsciiDigit(word[0]))
            {
                numbers.Add(word);
            }
            else if (month == 0 && Array.FindIndex(MonthNames, names => Array.Exists(names, Starts)) is >= 0 and int index)
            {
                month = index + 1;
            }
            else if (word is "q" or "w")
            {
                unit = char.ToUpperInvariant(word[0]);
            }
            else if (word is not ("st" or "nd" or "rd" or "th" or "of" or "de" or "m" or "年" or "月" or "日")
                && !Array.Exists(Weekdays, Starts))
            {
                return null;
            }
        }

        return new DateText([.. numbers], month, unit, time.Success ? SecondsOf(time) : null);
    }

    /// <summary>
    /// The seconds since the year 1 if the numbers are, in this order, what the letters of a layout stand for; null if that
    /// gives no date. Y is a year of four digits and y one of two, and m is a month's name, which is not one of the numbers.
    /// </summary>
    public double? Read(string layout)
    {
        string fields = layout.Replace("m", "");
        string[]? numbers = Numbers is [string run] && fields.Length > 1 ? Cut(run, fields) : Numbers;
        if (numbers?.Length != fields.Length || HasMonthName != layout.Contains('m') || (layout.Length == 0 && Seconds is null)
            || (Unit == ' ' ? layout.AsSpan().ContainsAny('Q', 'W') : !layout.Contains(Unit)))
        {
            return null;
        }

        int year = LeapYear, month = Math.Max(Month, 1), day = 1, week = 1;
        foreach ((char field, string digits) in fields.Zip(numbers))
        {
            if (field is 'Y' or 'y' ? digits.Length != WidthOf(field) : digits.Length > WidthOf(field))
            {
                return null;
            }

            int value = int.Parse(digits, CultureInfo.InvariantCulture);
            year = field == 'Y' ? value : field == 'y' ? CultureInfo.InvariantCulture.Calendar.ToFourDigitYear(value) : year;
            month = field == 'M' ? value : field == 'Q' ? (3 * value) - 2 : month;
            day = field == 'D' ? value : day;
            week = field == 'W' ? value : week;
        }

        return year is >= FirstYear and <= LastYear && month is >= 1 and <= 12 && week is >= 1 and <= 53
            && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? ((double)(new DateOnly(year, month, day).DayNumber + (7 * (week - 1))) * SecondsInDay) + (Seconds ?? 0)
            : null;
    }

    private static int WidthOf(char field) => field == 'Y' ? 4 : field == 'Q' ? 1 : 2;

    /// <summary>Parts digits without separators. A spreadsheet may have dropped the first, if it was a zero.</summary>
    private static string[]? Cut(string run, string fields)
    {
        int width = fields.Sum(WidthOf), end = 0;
        string padded = run.PadLeft(width, '0');
        return width >= 6 && width - run.Length is 0 or 1
            ? [.. fields.Select(field => padded[end..(end += WidthOf(field))])] : null;
    }

    private static double SecondsOf(Match time)
    {
        double Part(string name) =>
            time.Groups[name].Success ? double.Parse(time.Groups[name].Value.Replace(',', '.'), CultureInfo.InvariantCulture) : 0;
        string half = time.Groups["half"].Value.ToUpperInvariant();
        double hour = half.Length == 0 ? Part("hour") : (Part("hour") % 12) + (half == "P" ? 12 : 0);
        double offset = (time.Groups["sign"].Value == "-" ? -1 : 1) * ((60 * Part("zoneHours")) + Part("zoneMinutes"));
        return (60 * ((60 * hour) + Part("minute") - offset)) + Part("second");
    }

    [GeneratedRegex(@"[0-9]+|\p{L}+|[^-./,' \u00A0]")]
    private static partial Regex Token();

    [GeneratedRegex(
        """
        ( T? (?<![0-9]) (?<hour>[0-9]{1,2}) : (?<minute>[0-9]{2}) (: (?<second>[0-9]{2}([.,][0-9]+)?))?
        | (?<=^[0-9]{8}) [T\ ]? (?<hour>[01][0-9]|2[0-3]) (?<minute>[0-5][0-9]) (?<second>[0-5][0-9])? (?![0-9]) )
        \s* ((?<half>[AaPp]) [Mm])? \s* (Z | UTC | [A-Z]{1,3}T\b)?
        ((?<sign>[-+]) (?<zoneHours>[0-9]{2}) :? (?<zoneMinutes>[0-9]{2})?)?
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture)]
    private static partial Regex Time();
}
