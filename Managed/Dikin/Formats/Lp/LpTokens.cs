using System.Globalization;

namespace Dikin.Formats;

internal enum LpToken
{
    Heading,
    Label,
    Name,
    Number,
    Sign,
    Relation,

    /// <summary>One of * ^ / [ ].</summary>
    Symbol,
    EndOfFile,
}

internal enum LpSection
{
    Objective,
    Constraints,
    Bounds,
    General,
    Binary,
    Unsupported,
    End,
}

/// <summary>Cuts an LP file into tokens. A statement may run over several lines, and a backslash starts a comment.</summary>
/// <param name="reader">Gives the lines.</param>
/// <param name="isVariable">Tells a variable called gen or end from the heading.</param>
internal sealed class LpTokens(LineReader reader, Func<ReadOnlySpan<char>, bool> isVariable)
{
    private const string Operators = "+-\u2212<>=≤≥*^[]:", NotInNames = Operators + "²³×·";

    // Longer headings come before those that start them.
    private static readonly (string[] Words, LpSection Section)[] Headings =
    [
        .. Spelled("subject to|such that|s.t.|st.|st|lazy constraints|user cuts", LpSection.Constraints),
        .. Spelled("general constraints|general constraint|gencons|semi-continuous|semis|semi|sos|pwlobj", LpSection.Unsupported),
        .. Spelled("bounds|bound", LpSection.Bounds),
        .. Spelled("generals|general|gen|integers|integer|int", LpSection.General),
        .. Spelled("binaries|binary|bin", LpSection.Binary),
        .. Spelled("end", LpSection.End),
    ];

    private int start, at, end, headingIndent = -1;
    private bool atLineStart;

    public LpToken Kind { get; private set; }

    /// <summary>The token as it is written; valid until the next one is read.</summary>
    public ReadOnlySpan<char> Text => reader.Line[start..at];

    /// <summary>A number's value; 1 or -1 for a sign; and -1, 0 or 1 for the relations ≤, = and ≥.</summary>
    public double Value { get; private set; }

    public LpSection Section { get; private set; }

    /// <summary>Whether the token is the first on its line, not counting a heading.</summary>
    public bool StartsLine { get; private set; }

    /// <summary>A label's name, without the colon.</summary>
    public string Label => Text[..^1].TrimEnd().ToString();

    private ReadOnlySpan<char> Rest => reader.Line[at..end];

    /// <summary>Whether a name would be read as something else.</summary>
    public static bool IsReserved(string name) => IsInfinity(name) || MpsBuilder.IsMaximize(name) is not null
        || name.Equals("free", StringComparison.OrdinalIgnoreCase)
        || Array.Exists(Headings, heading => heading.Words[0].Equals(name, StringComparison.OrdinalIgnoreCase));

    public static bool IsInfinity(ReadOnlySpan<char> word) =>
        word.Equals("inf", StringComparison.OrdinalIgnoreCase) || word.Equals("infinity", StringComparison.OrdinalIgnoreCase);

    public bool Is(char symbol) => Kind == LpToken.Symbol && Text[0] == symbol;

    public InputFileException Expected(string what) =>
        Kind == LpToken.EndOfFile ? reader.CutShort("End") : reader.Error($"expected {what}, not {LineReader.Quote(Text)}");

    public void Next()
    {
        at = end - Rest.TrimStart().Length;
        while (at == end)
        {
            if (!reader.Next())
            {
                start = at = end = 0;
                Kind = LpToken.EndOfFile;
                StartsLine = true;
                return;
            }

            end = reader.Line.IndexOf('\\') is >= 0 and int comment ? comment : reader.Line.Length;
            at = end - reader.Line[..end].TrimStart().Length;
            atLineStart = true;
        }

        start = at;
        StartsLine = atLineStart;
        Kind = StartsLine && TakeHeading() ? LpToken.Heading : TakeLabel() ? LpToken.Label : TakeOther();
        atLineStart = Kind == LpToken.Heading;
    }

    private static IEnumerable<(string[], LpSection)> Spelled(string spellings, LpSection section) =>
        spellings.Split('|').Select(spelling => (spelling.Split(' '), section));

    private bool TakeHeading()
    {
        if (headingIndent < 0)
        {
            // The first word is the objective's sense, or the file would not have been taken for LP.
            headingIndent = at;
            at = new Fields(reader, @",(){}=:\", at).NextRange().End.Value;
            Value = MpsBuilder.IsMaximize(new Fields(reader, @",(){}=:\", start).Next()) == true ? 1 : -1;
            at = Rest.TrimStart() is [':', .. var rest] ? end - rest.Length : Math.Min(at, end);
            return true;
        }

        foreach ((string[] words, LpSection section) in char.IsAsciiLetter(Rest[0]) ? Headings : [])
        {
            if (EndOf(words) is int after && IsHeading(reader.Line[at..after], reader.Line[after..end].Trim()))
            {
                at = reader.Line[after..end].Trim() is ":" ? end : after;
                Section = section;
                return true;
            }
        }

        return false;
    }

    /// <summary>Where some words end, if the rest of the line starts with them.</summary>
    private int? EndOf(string[] words)
    {
        ReadOnlySpan<char> rest = Rest;
        foreach (string word in words)
        {
            rest = rest.TrimStart();
            if (!rest.StartsWith(word, StringComparison.OrdinalIgnoreCase)
                || (rest.Length > word.Length && !char.IsWhiteSpace(rest[word.Length]) && rest[word.Length] != ':'))
            {
                return null;
            }

            rest = rest[word.Length..];
        }

        return end - rest.Length;
    }

    /// <summary>A heading's word is a name if an operator follows, or if it is a known variable and is indented.</summary>
    private bool IsHeading(ReadOnlySpan<char> word, ReadOnlySpan<char> after) => after switch
    {
        _ when word.ContainsAny(' ', '\t') => true,
        ":" => at <= headingIndent,
        [char next, ..] when Operators.Contains(next) => false,
        _ => !isVariable(word) || (at <= headingIndent && !after.Equals("free", StringComparison.OrdinalIgnoreCase)),
    };

    /// <summary>A label is the word before a colon. At the start of a line it may hold any characters.</summary>
    private bool TakeLabel()
    {
        ReadOnlySpan<char> rest = Rest;
        int length = 0;
        while (length < rest.Length && !char.IsWhiteSpace(rest[length]) && (StartsLine || !Operators.Contains(rest[length])))
        {
            length++;
        }

        int colon =
            rest[length..].TrimStart() is [':', .. var after] ? rest.Length - after.Length - 1 : rest[..length].LastIndexOf(':');
        at += colon > 0 ? colon + 1 : 0;
        return colon > 0;
    }

    private LpToken TakeOther()
    {
        (LpToken kind, int length, Value) = Rest switch
        {
            ['-', '>', ..] or ['<', '-', '>', ..] => throw reader.Error("indicator constraints are not supported"),
            ['<' or '=', '=' or '<', ..] and not ['=', '=', ..] and not ['<', '<', ..] => (LpToken.Relation, 2, -1),
            ['>', '=', ..] or ['=', '>', ..] => (LpToken.Relation, 2, 1),
            ['=', '=', ..] => (LpToken.Relation, 2, 0),
            ['<' or '≤', ..] => (LpToken.Relation, 1, -1),
            ['>' or '≥', ..] => (LpToken.Relation, 1, 1),
            ['=', ..] => (LpToken.Relation, 1, 0),
            ['+', ..] => (LpToken.Sign, 1, 1),
            ['-' or '\u2212', ..] => (LpToken.Sign, 1, -1),
            ['*' or '^' or '/' or '[' or ']', ..] => (LpToken.Symbol, 1, 0),
            [>= '0' and <= '9', ..] or ['.', >= '0' and <= '9', ..] => (LpToken.Number, NumberLength(Rest), 0),
            _ => (LpToken.Name, NameLength(Rest), 0),
        };
        at += length;
        Value = kind == LpToken.Number ? double.Parse(Text, NumberStyles.Float, CultureInfo.InvariantCulture) : Value;
        return kind;
    }

    private int NumberLength(ReadOnlySpan<char> text)
    {
        static int SkipDigits(ReadOnlySpan<char> text, int from) =>
            text[from..].IndexOfAnyExceptInRange('0', '9') is >= 0 and int count ? from + count : text.Length;
        int length = SkipDigits(text, 0);
        length = text[length..] is ['.', ..] ? SkipDigits(text, length + 1) : length;
        length = text[length..] switch
        {
            ['e' or 'E', >= '0' and <= '9', ..] or ['e' or 'E', '+' or '-', >= '0' and <= '9', ..] =>
                SkipDigits(text, length + 2),
            _ => length,
        };
        return text[length..] is not [',' or '.', ..] ? length : throw reader.Error(
            $"{LineReader.Quote(new Fields(reader, start: start).Next())} is not a number; "
            + "write a decimal point, and no thousands separators");
    }

    /// <summary>Square brackets belong to a name if they open inside it, as in Gurobi's x[1,2].</summary>
    private int NameLength(ReadOnlySpan<char> text)
    {
        int length = 0, brackets = 0, parentheses = 0;
        for (; length < text.Length && text[length] is char c && !char.IsWhiteSpace(c) && !char.IsControl(c); length++)
        {
            if (brackets == 0 && c != '[' && !char.IsAsciiLetterOrDigit(c) && NotInNames.Contains(c))
            {
                break;
            }

            brackets += c == '[' ? 1 : c == ']' ? -1 : 0;
            parentheses += c == '(' ? 1 : c == ')' ? -1 : 0;
        }

        string? fault = length == 0 ? $"unexpected {LineReader.Quote(text[..1])}"
            : text[length - 1] == ';' ? "a statement has no semicolon in the LP format of CPLEX; lp_solve's format is not read"
            : parentheses != 0 || brackets != 0
                ? $"{LineReader.Quote(text[..length])} is not a name; multiply out any parentheses, as in 2 x + 2 y"
            : null;
        return fault is null ? length : throw reader.Error(fault);
    }
}
