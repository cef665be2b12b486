namespace Dikin.Formats;

/// <summary>Reads the sums of an LP file, such as 3 x - y + 2 + [ x ^ 2 + 4 x * y ] / 2, into the rows of a model.</summary>
internal sealed class LpExpressions(LineReader reader, LpTokens tokens, MpsBuilder builder)
{
    private const int None = -1;

    private readonly List<(int First, int Second, double Value)> terms = [];

    /// <summary>Whether the last sum had any variable.</summary>
    public bool HadVariables { get; private set; }

    /// <summary>Reads a sum, which may be empty, and returns its constant. It ends before a term that has no sign.</summary>
    /// <param name="row">The row that gets the terms.</param>
    /// <param name="mayBeRightSide">Whether a sum without variables ends with its line.</param>
    public double Read(int row, bool mayBeRightSide = false)
    {
        double constant = 0;
        HadVariables = false;
        for (bool first = true; tokens.Kind == LpToken.Sign || (first && StartsTerm()); first = false)
        {
            double sign = ReadSigns();
            terms.Clear();
            if (tokens.Is('['))
            {
                sign /= ReadBracket();
            }
            else
            {
                ReadTerm(1, mayBeRightSide && !HadVariables);
            }

            foreach ((int one, int other, double value) in terms)
            {
                constant += one == None ? sign * value : 0;
                Add(row, one, other, sign * value);
            }

            if (mayBeRightSide && !HadVariables && tokens.StartsLine)
            {
                break;
            }
        }

        return double.IsNaN(constant) ? throw reader.Error("the constants of this sum have no value") : constant;
    }

    /// <summary>Reads a number with any signs, or an infinity.</summary>
    public double ReadNumber(string what)
    {
        double sign = ReadSigns();
        double value = tokens.Kind == LpToken.Number ? tokens.Value
            : tokens.Kind == LpToken.Name && LpTokens.IsInfinity(tokens.Text) ? double.PositiveInfinity
            : throw tokens.Expected(what);
        tokens.Next();
        return (sign * value) + 0.0;
    }

    public bool IsAtVariable() =>
        tokens.Kind == LpToken.Name && (!LpTokens.IsInfinity(tokens.Text) || builder.HasColumn(tokens.Text));

    private bool StartsTerm() => tokens.Kind is LpToken.Name or LpToken.Number || tokens.Is('[');

    private double ReadSigns()
    {
        double sign = 1;
        for (; tokens.Kind == LpToken.Sign; tokens.Next())
        {
            sign *= tokens.Value;
        }

        return sign;
    }

    /// <summary>Reads the terms between square brackets, and returns the number that they are divided by.</summary>
    private double ReadBracket()
    {
        tokens.Next();
        for (bool first = true; !tokens.Is(']'); first = false)
        {
            ReadTerm(first || tokens.Kind == LpToken.Sign ? ReadSigns() : throw tokens.Expected("a sign or ']'"), false);
        }

        tokens.Next();
        if (!tokens.Is('/'))
        {
            return 1;
        }

        tokens.Next();
        return ReadNumber("a divisor") is not 0 and double divisor ? divisor : throw reader.Error("the divisor is 0");
    }

    private void ReadTerm(double sign, bool endsWithLine)
    {
        double value = sign;
        if (!IsAtVariable())
        {
            value *= ReadNumber("a number or a variable");
            if (tokens.Is('*'))
            {
                tokens.Next();
            }
            else if (tokens.Kind != LpToken.Name || (endsWithLine && tokens.StartsLine))
            {
                terms.Add((None, None, value));
                return;
            }
        }

        int first = ReadVariable(), second = None;
        if (tokens.Is('*'))
        {
            tokens.Next();
            second = ReadVariable();
        }
        else if (tokens.Is('^'))
        {
            tokens.Next();
            second = ReadNumber("the power 2") == 2 ? first : throw reader.Error("the only power that LP has is 2");
        }

        terms.Add((first, second, value));
    }

    private int ReadVariable()
    {
        ReadOnlySpan<char> name = tokens.Kind == LpToken.Name ? tokens.Text : throw tokens.Expected("a variable");
        if (name.LastIndexOf('/') is > 0 and int slash && !builder.HasColumn(name) && Fields.TryParse(name[(slash + 1)..], out _))
        {
            reader.Warn($"{LineReader.Quote(name)} is the name of a variable; to divide, write a coefficient such as 0.5");
        }

        int column = builder.Column(name);
        tokens.Next();
        return column;
    }

    private void Add(int row, int first, int second, double value)
    {
        if (first == None)
        {
            return;
        }

        HadVariables = true;
        if (!double.IsFinite(value))
        {
            throw reader.Error($"the coefficient of {LineReader.Quote(builder.Columns[first].Name)} must be finite");
        }

        if (second == None)
        {
            builder.Add(row, first, value);
        }
        else
        {
            builder.AddQuadratic(row, first, second, first == second ? value : value / 2, mirrored: true);
        }
    }
}
