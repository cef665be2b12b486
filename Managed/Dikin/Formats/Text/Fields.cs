using System.Globalization;
using System.Runtime.CompilerServices;

namespace Dikin.Formats;

/// <summary>Walks over the blank-separated fields of a reader's current line, and reads them as numbers in no culture.</summary>
/// <param name="reader">Gives the line, and errors their place.</param>
/// <param name="separators">Characters that count as blanks too.</param>
/// <param name="start">Where in the line to begin.</param>
internal ref struct Fields(LineReader reader, string separators = "", int start = 0)
{
    private readonly ReadOnlySpan<char> line = reader.Line;
    private int at = start;

    /// <summary>Whether no field is left.</summary>
    public bool AtEnd
    {
        get
        {
            while (at < line.Length && IsBlank(line[at]))
            {
                at++;
            }

            return at == line.Length;
        }
    }

    /// <summary>Reads a decimal number with an E or D exponent, or an infinity; never NaN.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value) =>
        (double.TryParse(text, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value) || TryParseUnusual(text, out value))
        && !double.IsNaN(value);

    public static double Parse(LineReader reader, ReadOnlySpan<char> text, string what, bool allowInfinite = false)
    {
        if (!TryParse(text, out double value))
        {
            string hint = text.Contains(',') ? "; write a decimal point, and no thousands separators" : "";
            throw reader.Error($"{what} must be a number, not {LineReader.Quote(text)}{hint}");
        }

        return allowInfinite || double.IsFinite(value)
            ? value
            : throw reader.Error($"{what} must be finite, not {LineReader.Quote(text)}");
    }

    /// <summary>Where the next field lies in the line; empty if none is left.</summary>
    public Range NextRange()
    {
        int first = AtEnd ? line.Length : at;
        while (at < line.Length && !IsBlank(line[at]))
        {
            at++;
        }

        return first..at;
    }

    /// <summary>The next field; empty if none is left.</summary>
    public ReadOnlySpan<char> Next() => line[NextRange()];

    public ReadOnlySpan<char> Word(string what) => AtEnd ? throw reader.Error($"the line ends before {what}") : Next();

    /// <summary>The next field as a finite number.</summary>
    public double Number(string what) => Parse(reader, Word(what), what);

    /// <summary>The next field as a whole number from <paramref name="least"/> to <paramref name="most"/>.</summary>
    public int Integer(string what, int least = 0, int most = int.MaxValue)
    {
        ReadOnlySpan<char> text = Word(what);
        if (int.TryParse(text, NumberStyles.AllowLeadingSign, NumberFormatInfo.InvariantInfo, out int value) && value >= least
            && value <= most)
        {
            return value;
        }

        // Programs that keep everything in one matrix of doubles write 3.0 or 3e0 for 3.
        if (!TryParse(text, out double number) || number != Math.Floor(number))
        {
            throw reader.Error($"{what} must be a whole number, not {LineReader.Quote(text)}");
        }

        return number >= least && number <= most ? (int)number : throw reader.Error(most < least
            ? $"{what} is {LineReader.Quote(text)}, but the file declares none"
            : string.Create(
                CultureInfo.InvariantCulture, $"{what} is {LineReader.Quote(text)}, outside the range {least} to {most}"));
    }

    /// <summary>Refuses anything further on the line but a comment.</summary>
    public void End(string commentMarks = "")
    {
        if (!AtEnd && !commentMarks.Contains(line[at]))
        {
            throw reader.Error($"unexpected {LineReader.Quote(Next())} at the end of the line");
        }
    }

    private static bool TryParseUnusual(ReadOnlySpan<char> text, out double value)
    {
        const int Longest = 128;
        const char MinusSign = '\u2212';
        value = 0;
        if (text.Length > Longest)
        {
            return false;
        }

        Span<char> plain = stackalloc char[Longest];
        plain = plain[..text.ToUpperInvariant(plain)];
        plain.Replace('D', 'E');
        plain.Replace(MinusSign, '-');
        if (plain is "INF" or "+INF" or "-INF")
        {
            value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        return double.TryParse(plain, NumberStyles.Float, NumberFormatInfo.InvariantInfo, out value);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private readonly bool IsBlank(char c) =>
        char.IsWhiteSpace(c) || (separators.Length > 0 && !char.IsAsciiDigit(c) && separators.Contains(c));
}
