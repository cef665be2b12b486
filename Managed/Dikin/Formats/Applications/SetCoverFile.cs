using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>
/// A set-covering problem in one of OR-Library's two layouts. Both start with the numbers of rows and columns. Then come either
/// the costs and, for each row, a count and its columns; or, as in the rail files, for each column its
/// cost, a count and its rows.
/// </summary>
public sealed class SetCoverFile
{
    private readonly double[] costs;

    private SetCoverFile(SparseMatrix matrix, double[] costs, IReadOnlyList<string> warnings) =>
        (Matrix, this.costs, Warnings) = (matrix, costs, warnings);

    /// <summary>1 where a column covers a row.</summary>
    public SparseMatrix Matrix { get; }

    /// <summary>The cost of each column.</summary>
    public ReadOnlySpan<double> Costs => costs;

    /// <summary>The places where the reader had to choose a meaning, each with file and line.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a file, gzipped or not.</summary>
    /// <exception cref="InputFileException">The content is malformed or past a limit.</exception>
    /// <exception cref="IOException">The file cannot be opened or read.</exception>
    public static SetCoverFile Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>
    /// Reads a stream, gzipped or not, to its end and leaves it open. Messages call it <paramref name="fileName"/>.
    /// </summary>
    /// <exception cref="InputFileException">The content is malformed or past a limit.</exception>
    public static SetCoverFile Read(Stream stream, string fileName, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        using var reader = new LineReader(stream, fileName, options);
        var numbers = new Numbers(reader);
        int rows = reader.CheckSize(numbers.Whole("the number of rows", 0, int.MaxValue), "rows");
        int columns = reader.CheckSize(numbers.Whole("the number of columns", 0, int.MaxValue), "columns");

        // Line breaks mean nothing, so the layout is the one that the numbers fit.
        bool byColumn = !numbers.Fit(columns, rows, 0) && (numbers.Fit(0, columns, 1) || numbers.LooksLikeColumns());
        var entries = new TripletList();
        List<double> costs = [];
        while (!byColumn && costs.Count < columns)
        {
            costs.Add(numbers.Cost());
        }

        for (int k = 0; k < (byColumn ? columns : rows); k++)
        {
            if (byColumn)
            {
                costs.Add(numbers.Cost());
            }

            for (int left = numbers.Whole(byColumn ? "a column's count" : "a row's count", 0, int.MaxValue); left > 0; left--)
            {
                int other = numbers.Whole(byColumn ? "a row" : "a column", 1, byColumn ? rows : columns) - 1;
                entries.Add(byColumn ? other : k, byColumn ? k : other, 1);
            }
        }

        numbers.End();
        SparseMatrix matrix = entries.ToMatrix(rows, columns);
        if (matrix.Entries.Length < entries.Count)
        {
            reader.Warn(0, "a column is listed more than once for a row; it counts once");
            Array.Fill(matrix.Entries, 1);
        }

        return new SetCoverFile(matrix, [.. costs], reader.Warnings);
    }

    /// <summary>All the numbers of a file, with their lines, and a place among them.</summary>
    private sealed class Numbers
    {
        private readonly LineReader reader;
        private readonly List<double> values = [];
        private readonly List<int> lineStarts = [];
        private readonly List<long> lineNumbers = [];
        private int at;

        public Numbers(LineReader reader)
        {
            this.reader = reader;
            while (reader.NextContent("#"))
            {
                lineStarts.Add(values.Count);
                lineNumbers.Add(reader.Number);
                for (var fields = new Fields(reader); !fields.AtEnd;)
                {
                    values.Add(fields.Number("each entry"));
                }
            }
        }

        /// <summary>
        /// Whether the rest is exactly some numbers and then counted lists, each after a few numbers of its own.
        /// </summary>
        public bool Fit(int first, int lists, int beforeEach)
        {
            double next = (double)at + first;
            for (int k = 0; k < lists; k++)
            {
                next += beforeEach;
                if (next >= values.Count || values[(int)next] < 0)
                {
                    return false;
                }

                next += 1 + values[(int)next];
            }

            return next == values.Count;
        }

        /// <summary>
        /// For the message about a damaged file: whether its first lines each hold a cost, a count and that many rows.
        /// </summary>
        public bool LooksLikeColumns() =>
            lineStarts.Count > 4
            && Enumerable.Range(1, 3).All(k => values[lineStarts[k] + 1] == lineStarts[k + 1] - lineStarts[k] - 2);

        public double Cost() => Next("a cost") is >= 0 and double cost ? cost : throw Error("a cost must not be negative");

        public int Whole(string what, int least, int most) => Next(what) is double value && double.IsInteger(value)
            && value >= least && value <= most
                ? (int)value
                : throw Error(
                    FormattableString.Invariant($"{what} must be a whole number from {least} to {most}, not {values[at - 1]}"));

        public void End()
        {
            if (at++ < values.Count)
            {
                throw Error("the file goes on after the rows and columns that it declares");
            }
        }

        private double Next(string what) => at < values.Count ? values[at++] : throw reader.CutShort(what);

        private InputFileException Error(string cause) =>
            reader.Error(lineNumbers[lineStarts.FindLastIndex(start => start < at)], cause);
    }
}
