using System.Globalization;
using Dikin.Cli.Tables;

namespace Dikin.Cli;

/// <summary>The cells of a CSV file with commas, written so that a spreadsheet shows what they hold.</summary>
internal static class CsvText
{
    /// <summary>
    /// A cell that stays text. A spreadsheet would run =A1 or -x and would rewrite 007, SEPT2 or TRUE, so such a name gets an
    /// apostrophe in front. So does one that starts with an apostrophe, and dropping the first always gives the name back.
    /// </summary>
    public static string Name(string name)
    {
        bool plain = name.Length == 0 || ((char.IsLetter(name[0]) || name[0] == '_')
            && !bool.TryParse(name, out _) && !DateText.IsMonthWithNumber(name));
        string text = plain ? name : "'" + name;
        return text.Any(",;\"\t\r\n".Contains) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
    }

    /// <summary>A number in full, or an empty cell for one that is not finite.</summary>
    public static string Number(double value) =>
        double.IsFinite(value) ? (value == 0 ? 0 : value).ToString(CultureInfo.InvariantCulture) : "";
}
