using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>A variable whose bounds are still being read.</summary>
/// <remarks>A class, because lists of classes come compiled with the runtime, while lists of structs wait for the JIT.</remarks>
internal sealed record ColumnDraft(string Name)
{
    public double? Lower, Upper;

    /// <summary>The line that last set a bound.</summary>
    public long Line;
}

/// <summary>Collects the columns, coefficients and cones of an MPS or LP file, which state the same kind of model.</summary>
/// <param name="reader">Gives errors their place.</param>
/// <param name="repeatsAreUsual">Whether terms that are repeated are added up without a warning.</param>
internal sealed class MpsBuilder(LineReader reader, bool repeatsAreUsual)
{
    /// <summary>Rows that are no constraints.</summary>
    public const int Objective = -1, Dropped = -2;

    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> columnIndices = NewTable();
    private readonly EntryList matrix = new(reader, repeatsAreUsual), cost = new(reader, repeatsAreUsual);
    private readonly Dictionary<int, MpsQuadratic> quadratics = [];

    public List<ColumnDraft> Columns { get; } = [];

    public List<MpsCone> Cones { get; } = [];

    public double Constant { get; set; }

    public Func<ReadOnlySpan<char>, bool> HasColumn => field ??= name => columnIndices.ContainsKey(name);

    public static Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> NewTable() =>
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    public static double Widen(double value) => Math.Abs(value) >= MpsModel.Infinite ? value * double.PositiveInfinity : value;

    /// <summary>Whether a word for the objective's sense means to maximize; null if it is no such word.</summary>
    public static bool? IsMaximize(ReadOnlySpan<char> word) => word.Length > 8 ? null : word.ToString().ToUpperInvariant() switch
    {
        "MAX" or "MAXIMIZE" or "MAXIMISE" or "MAXIMUM" => true,
        "MIN" or "MINIMIZE" or "MINIMISE" or "MINIMUM" => false,
        _ => null,
    };

    /// <summary>The index of a column, which is added if it is new.</summary>
    public int Column(ReadOnlySpan<char> name)
    {
        if (!columnIndices.TryGetValue(name, out int index))
        {
            index = reader.CheckSize(Columns.Count + 1, "variables", bytesEach: 0) - 1;
            Columns.Add(new ColumnDraft(name.ToString()));
            columnIndices.Dictionary.Add(Columns[index].Name, index);
        }

        return index;
    }

    /// <summary>The same, where a new name may be a slip of the pen.</summary>
    public int LateColumn(ReadOnlySpan<char> name)
    {
        if (!HasColumn(name))
        {
            reader.Warn($"variable {LineReader.Quote(name)} first appears here, and is added; check its spelling");
        }

        return Column(name);
    }

    public void Add(int row, int column, double value)
    {
        if (row == Objective)
        {
            cost.Add(column, 0, value);
        }
        else if (row != Dropped)
        {
            matrix.Add(row, column, value);
        }
    }

    /// <summary>
    /// Adds to the Q of a row's xᵀQx at (first, second), and with <paramref name="mirrored"/> at (second, first).
    /// </summary>
    public void AddQuadratic(int row, int first, int second, double value, bool mirrored)
    {
        // The model keeps the objective as ½xᵀQx.
        QuadraticOf(row).Add(first, second, row == Objective ? 2 * value : value, mirrored);
    }

    /// <summary>The quadratic terms of a row. Errors about them point at the line of the first call.</summary>
    public MpsQuadratic QuadraticOf(int row) =>
        quadratics.TryGetValue(row, out MpsQuadratic? terms) ? terms : quadratics[row] = new(reader, Columns, repeatsAreUsual);

    public Bounded Checked(Bounded bounds, long line) =>
        bounds.Lower < double.PositiveInfinity && bounds.Upper > double.NegativeInfinity
            ? bounds
            : throw reader.Error(line, $"{LineReader.Quote(bounds.Name)} would have to be infinite, as 1e20 and more are");

    /// <summary>The model, in which a variable lies in [0, ∞) unless its bounds say otherwise.</summary>
    public MpsModel Finish(string name, string? objectiveName, bool maximize, Bounded[] rows)
    {
        int n = Columns.Count;
        Bounded[] columns = [.. Columns.ConvertAll(column =>
            Checked(new Bounded(column.Name, column.Lower ?? 0, column.Upper ?? double.PositiveInfinity), column.Line))];
        SparseMatrix a = matrix.ToMatrix(rows.Length, n);
        return new MpsModel
        {
            Name = name,
            Maximize = maximize,
            ObjectiveName = objectiveName,
            RowBounds = rows,
            QuadraticRows = QuadraticRows(a, rows, columns),
            Cones = Cones,
            ColumnBounds = columns,
            Cost = cost.ToVector(n),
            Constant = Constant,
            Matrix = a,
            Quadratic = quadratics.GetValueOrDefault(Objective)?.ToFullMatrix() ?? SparseMatrix.Zero(n, n),
        };
    }

    private List<MpsQuadraticRow> QuadraticRows(SparseMatrix a, Bounded[] rows, Bounded[] columns)
    {
        List<MpsQuadraticRow> found = [];
        if (quadratics.Count == (quadratics.ContainsKey(Objective) ? 1 : 0))
        {
            return found;
        }

        var terms = new int[rows.Length];
        Array.ForEach(a.Indices, i => terms[i]++);

        // The sign that a variable must have, by its bounds or by a row that holds nothing else; 0 if either is possible.
        int SignOf(int j)
        {
            static int Within(Bounded interval) => interval.Lower >= 0 ? 1 : interval.Upper <= 0 ? -1 : 0;
            int sign = Within(columns[j]);
            for (int p = a.Starts[j]; p < a.Starts[j + 1] && sign == 0; p++)
            {
                int i = a.Indices[p];
                sign = terms[i] == 1 && !quadratics.ContainsKey(i) ? Within(rows[i]) * Math.Sign(a.Entries[p]) : 0;
            }

            return sign;
        }

        for (int i = 0; i < rows.Length; i++)
        {
            if (quadratics.GetValueOrDefault(i)?.ToRow(i, rows[i], hasLinearTerms: terms[i] > 0, SignOf) is MpsQuadraticRow row)
            {
                found.Add(row);
            }
        }

        return found;
    }
}
