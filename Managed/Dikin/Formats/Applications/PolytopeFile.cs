namespace Dikin.Formats;

/// <summary>
/// The inequalities Ax ≤ b of a cdd or lrs .ine file. A row on a linearity line becomes two opposite inequalities.
/// </summary>
public sealed class PolytopeFile
{
    private const string CommentMarks = "*#%";

    private readonly double[] b;

    private PolytopeFile(double[,] a, double[] b, IReadOnlyList<string> warnings) => (A, this.b, Warnings) = (a, b, warnings);

    /// <summary>One row for each of the file's, in its order, and then the negated equalities.</summary>
    public double[,] A { get; }

    /// <summary>The right side.</summary>
    public ReadOnlySpan<double> B => b;

    /// <summary>What was guessed or ignored, with its place.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a file, gzipped or not.</summary>
    /// <exception cref="InputFileException">The content is malformed, or past a limit.</exception>
    public static PolytopeFile Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads a stream, which stays open. The name is for messages.</summary>
    /// <exception cref="InputFileException">The content is malformed, or past a limit.</exception>
    public static PolytopeFile Read(Stream stream, string fileName, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var reader = new LineReader(stream, fileName, options);
        var declarations = new Declarations(reader);
        if (!declarations.ReadUntilBegin())
        {
            throw reader.Error(0, "there is no line 'begin', so this is not a cdd .ine file");
        }

        (List<double> numbers, int columns) = ReadRows(reader);
        if (declarations.ReadUntilBegin())
        {
            throw reader.Error("a second 'begin': a file may hold only one polytope");
        }

        int rows = numbers.Count / columns, n = columns - 1;
        List<(int Row, double Sign)> picks = [.. Enumerable.Range(0, rows).Select(row => (row, 1.0))];
        foreach ((long line, int row) in declarations.Equalities)
        {
            picks.Add(
                row <= rows
                    ? (row - 1, -1)
                    : throw reader.Error(line, $"row {row} is an equality, but there are only {rows} rows"));
        }

        int signs = declarations.IsNonnegative ? n : 0;
        reader.CheckSize(((long)picks.Count + signs) * n, "entries", sizeof(double));
        var a = new double[picks.Count + signs, n];
        var b = new double[picks.Count + signs];
        foreach ((int i, (int row, double sign)) in picks.Index())
        {
            // A row b c means b + cᵀx ≥ 0.
            b[i] = sign * numbers[row * columns];
            for (int j = 0; j < n; j++)
            {
                a[i, j] = -sign * numbers[(row * columns) + 1 + j];
            }
        }

        for (int j = 0; j < signs; j++)
        {
            a[picks.Count + j, j] = -1;
        }

        return new PolytopeFile(a, b, reader.Warnings);
    }

    private static bool Is(ReadOnlySpan<char> word, string keyword) => word.Equals(keyword, StringComparison.OrdinalIgnoreCase);

    /// <summary>The numbers up to 'end'. A row may run over several lines.</summary>
    private static (List<double> Numbers, int Columns) ReadRows(LineReader reader)
    {
        // lrs writes stars for a count that it does not know yet.
        do
        {
            if (!reader.NextContent("#%"))
            {
                throw reader.CutShort("the numbers of rows and columns");
            }
        }
        while (reader.Line.TrimStart().StartsWith('*') && !IsOpenCount(reader));

        var fields = new Fields(reader);
        int? rows = IsOpenCount(reader) ? null : fields.Integer("the number of rows");
        if (rows is null)
        {
            fields.Next();
        }

        int columns = fields.Integer("the number of columns", 2);
        reader.CheckSize((long)Math.Max(1, rows ?? 1) * columns, "entries", 3 * sizeof(double));
        ReadOnlySpan<char> type = fields.Next();
        if (!(type.IsEmpty || Is(type, "integer") || Is(type, "rational") || Is(type, "real")))
        {
            throw reader.Error($"the number type must be integer, rational or real, not {LineReader.Quote(type)}");
        }

        List<double> numbers = [];
        while (reader.NextContent(CommentMarks))
        {
            reader.CheckSize(numbers.Count, "entries", 0);
            fields = new Fields(reader);
            for (ReadOnlySpan<char> word = fields.Next(); !word.IsEmpty && !CommentMarks.Contains(word[0]); word = fields.Next())
            {
                if (Is(word, "end"))
                {
                    long expected = rows ?? ((numbers.Count + columns - 1L) / columns);
                    return numbers.Count == expected * columns ? (numbers, columns) : throw reader.Error(
                        $"{expected} rows of {columns} need {expected * columns} numbers, but there are {numbers.Count}");
                }

                numbers.Add(Number(reader, word));
            }
        }

        throw reader.CutShort("the line 'end'");
    }

    private static bool IsOpenCount(LineReader reader)
    {
        var fields = new Fields(reader);
        return fields.Next() is ['*', '*', ..] stars && !stars.ContainsAnyExcept('*') && Fields.TryParse(fields.Next(), out _);
    }

    private static double Number(LineReader reader, ReadOnlySpan<char> word)
    {
        int slash = word.IndexOf('/');
        if (slash < 0)
        {
            return Fields.Parse(reader, word, "an entry");
        }

        // Exact arithmetic gives fractions whose parts have more digits than a double's range.
        const int LongestPart = 300;
        ReadOnlySpan<char> above = word[..slash], below = word[(slash + 1)..];
        string scale =
            Math.Max(above.Length, below.Length) is > LongestPart and var digits ? $"e-{digits - (LongestPart / 2)}" : "";
        double value = Fields.Parse(reader, string.Concat(above, scale), "a numerator")
            / Fields.Parse(reader, string.Concat(below, scale), "a denominator");
        return double.IsFinite(value) ? value : throw reader.Error($"the fraction {LineReader.Quote(word)} has no finite value");
    }

    /// <summary>The few lines, among the free text before and after the rows, that change the polytope.</summary>
    private sealed class Declarations(LineReader reader)
    {
        public List<(long Line, int Row)> Equalities { get; } = [];

        public bool IsNonnegative { get; private set; }

        /// <summary>False if the file ends first.</summary>
        public bool ReadUntilBegin()
        {
            while (reader.NextContent(CommentMarks))
            {
                var fields = new Fields(reader);
                ReadOnlySpan<char> word = fields.Next();
                bool alone = fields.AtEnd
                    || CommentMarks.Contains(reader.Line[reader.Line.IndexOf(word)..][word.Length..].TrimStart()[0]);
                if (Is(word, "begin") && alone)
                {
                    return true;
                }

                if ((Is(word, "V-representation") || Is(word, "hull")) && alone)
                {
                    throw reader.Error(
                        "the file lists vertices; convert it to inequalities (an H-representation) with cdd or lrs");
                }

                IsNonnegative |= Is(word, "nonnegative") && alone;
                if ((Is(word, "linearity") || Is(word, "equality") || Is(word, "partial_enum") || Is(word, "partial_enumeration"))
                    && !alone
                    && fields is var ahead && Fields.TryParse(ahead.Next(), out _))
                {
                    ReadEqualities(ref fields);
                }
            }

            return false;
        }

        private void ReadEqualities(ref Fields fields)
        {
            for (int count = fields.Integer("the number of equalities"); count > 0; count--)
            {
                if (fields.AtEnd)
                {
                    fields = reader.NextContent(CommentMarks)
                        ? new Fields(reader)
                        : throw reader.CutShort("the last equality's row");
                }

                Equalities.Add((reader.Number, fields.Integer("the row of an equality", 1)));
            }

            fields.End(CommentMarks);
        }
    }
}
