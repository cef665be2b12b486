using Dikin.Sparse;

namespace Dikin.Formats;

/// <summary>Reads MPS and QPS files, free or fixed.</summary>
internal sealed class MpsReader(LineReader reader)
{
    private const int Objective = -1, Dropped = -2;
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private readonly MpsLine line = new(reader);
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> rowIndices = NewTable();
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> columnIndices = NewTable();
    private readonly List<Row> rows = [];
    private readonly List<Column> columns = [];
    private readonly EntryList matrix = new(reader), cost = new(reader);
    private readonly Dictionary<int, MpsQuadratic> quadratics = [];
    private readonly string?[] firstSets = new string?[(int)MpsSection.Bounds + 1];
    private readonly HashSet<string> skippedSets = [];
    private MpsSection section;
    private MpsQuadratic? quadratic;
    private string name = "";
    private string? objectiveName;
    private bool maximize;
    private double constant;
    private int currentColumn = -1;

    public MpsModel Read()
    {
        while (reader.NextContent(""))
        {
            // An indented star may also start a name.
            if (reader.Line[0] == '*' || (reader.Line.TrimStart()[0] == '*' && !new Fields(reader).Next().ContainsAnyExcept('*')))
            {
                continue;
            }

            if (!char.IsWhiteSpace(reader.Line[0]) || section == MpsSection.None)
            {
                string keyword = new Fields(reader).Next().ToString().ToUpperInvariant();
                if (keyword == "ENDATA")
                {
                    reader.SkipRest();
                    return Finish();
                }

                if (StartSection(keyword))
                {
                    continue;
                }
            }

            ReadData();
        }

        throw reader.CutShort("ENDATA");
    }

    private static Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> NewTable() =>
        new Dictionary<string, int>().GetAlternateLookup<ReadOnlySpan<char>>();

    private static double Widen(double value) => Math.Abs(value) >= MpsModel.Infinite ? value * double.PositiveInfinity : value;

    /// <summary>Takes a heading; false for a line of data that starts in the first column, as free files may have.</summary>
    private bool StartSection(string keyword)
    {
        ReadOnlySpan<char> rest = reader.Line.Trim()[keyword.Length..].TrimStart();
        var words = new Fields(reader);
        words.Next();
        words.Next();
        bool shortLine = words.AtEnd;
        switch (keyword)
        {
            case "NAME" when rowIndices.Dictionary.Count == 0:
                name = rest.ToString();
                section = MpsSection.None;
                return true;
            case "OBJSENSE" or "OBJSENS" or "OBJNAME" when shortLine:
                section = keyword == "OBJNAME" ? MpsSection.ObjectiveName : MpsSection.Sense;
                ReadSetting(rest);
                return true;
            case "ROWS" or "LAZYCONS" or "USERCUTS" or "COLUMNS" or "RHS" or "RANGES" or "BOUNDS"
                when rest.IsEmpty || rest[0] is '*' or '$':
                section = keyword switch
                {
                    "COLUMNS" => MpsSection.Columns,
                    "RHS" => MpsSection.RightSides,
                    "RANGES" => MpsSection.Ranges,
                    "BOUNDS" => MpsSection.Bounds,
                    _ => MpsSection.Rows,
                };
                return true;
            case "QUADOBJ" or "QMATRIX" or "QSECTION" or "QCMATRIX":
                StartQuadratic(keyword, rest);
                return true;
            case "SOS" or "SETS" or "INDICATORS" or "GENCONS" or "PWLOBJ" or "CSECTION":
                throw reader.Error($"{keyword} sections are not supported");
            default:
                bool data = section != MpsSection.None && (!rest.IsEmpty || section < MpsSection.Rows);
                return data ? false : throw reader.Error($"{LineReader.Quote(keyword)} is not an MPS section");
        }
    }

    private void StartQuadratic(string keyword, ReadOnlySpan<char> rowName)
    {
        int row = keyword == "QCMATRIX" || (keyword == "QSECTION" && !rowName.IsEmpty) ? RowOf(rowName) : Objective;
        section = keyword is "QUADOBJ" or "QSECTION" ? MpsSection.Triangle : MpsSection.FullMatrix;

        // QCMATRIX states xᵀQx and the others ½xᵀQx; the model keeps the first form for rows and the second for the objective.
        double scale = (keyword == "QCMATRIX" ? 1 : 0.5) * (row == Objective ? 2 : 1);
        quadratic = new MpsQuadratic(reader, section == MpsSection.Triangle, scale);
        if (row != Dropped && !quadratics.TryAdd(row, quadratic))
        {
            throw reader.Error($"the quadratic terms of this row were already given from line {quadratics[row].Line}");
        }
    }

    private void ReadSetting(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
        {
            return;
        }

        if (section == MpsSection.ObjectiveName)
        {
            objectiveName =
                rowIndices.Dictionary.Count == 0 ? text.ToString() : throw reader.Error("OBJNAME must come before ROWS");
        }
        else
        {
            maximize = text.ToString().ToUpperInvariant() switch
            {
                "MAX" or "MAXIMIZE" or "MAXIMISE" => true,
                "MIN" or "MINIMIZE" or "MINIMISE" => false,
                _ => throw reader.Error($"the objective sense must be MIN or MAX, not {LineReader.Quote(text)}"),
            };
        }

        section = MpsSection.None;
    }

    private void ReadData()
    {
        line.Split(section);
        if (section >= MpsSection.Rows && (line.Count == 1 || (line.Count == 2 && line[0] is "QCMATRIX" or "QSECTION")))
        {
            // No line of data looks like this, so it is read again as an indented heading.
            section = MpsSection.None;
            reader.Unread();
            return;
        }

        switch (section)
        {
            case MpsSection.Sense or MpsSection.ObjectiveName:
                ReadSetting(reader.Line.Trim());
                break;
            case MpsSection.Rows:
                ReadRow();
                break;
            case MpsSection.Columns:
                ReadColumn();
                break;
            case MpsSection.RightSides or MpsSection.Ranges:
                ReadSides();
                break;
            case MpsSection.Bounds:
                ReadBound();
                break;
            default:
                ReadQuadratic();
                break;
        }
    }

    private void ReadRow()
    {
        line.DropComment(2);
        Expect(line.Count == 2, "a type and a row name");
        char type = line[0].Length == 1 ? char.ToUpperInvariant(line[0][0]) : '?';
        string rowName = line[1].ToString();
        int index = type switch
        {
            'N' => (objectiveName ??= rowName) == rowName ? Objective : Dropped,
            'E' or 'L' or 'G' => rows.Count,
            _ => throw reader.Error($"the row type must be N, E, L or G, not {LineReader.Quote(line[0])}"),
        };
        if (!rowIndices.Dictionary.TryAdd(rowName, index))
        {
            throw reader.Error($"row {LineReader.Quote(rowName)} is declared twice");
        }

        if (index >= 0)
        {
            rows.Add(new Row(rowName, type));
            reader.CheckSize(rows.Count, "rows", bytesEach: 0);
        }
    }

    private void ReadColumn()
    {
        if (line.IsMarker())
        {
            bool integer = line[2].Equals("'INTORG'", AnyCase) || line[2].Equals("'INTEND'", AnyCase);
            Expect(integer, "'INTORG' or 'INTEND' after 'MARKER'");
            reader.RequireRelaxation();
            return;
        }

        DropCommentAfterPairs();
        Expect(line.Count is 3 or 5, "a column name and one or two pairs of a row name and a value");
        if ((currentColumn < 0 || !line[0].SequenceEqual(columns[currentColumn].Name))
            && !columnIndices.TryGetValue(line[0], out currentColumn))
        {
            currentColumn = reader.CheckSize(columns.Count + 1, "variables", bytesEach: 0) - 1;
            columns.Add(new Column(line[0].ToString()));
            columnIndices.Dictionary.Add(columns[^1].Name, currentColumn);
        }

        for (int k = 1; k < line.Count; k += 2)
        {
            int row = RowOf(line[k]);
            double value = line.Number(k + 1, "a coefficient");
            if (row == Objective)
            {
                cost.Add(currentColumn, 0, value);
            }
            else if (row != Dropped)
            {
                matrix.Add(row, currentColumn, value);
            }
        }
    }

    private void ReadSides()
    {
        DropCommentAfterPairs();
        Expect(line.Count is >= 2 and <= 5, "a set name and one or two pairs of a row name and a value");
        int first = line.Count % 2;
        bool used = InFirstSet(first == 1 ? line[0] : "");
        for (int k = first; k < line.Count; k += 2)
        {
            int index = RowOf(line[k]);
            double value = line.Number(
                k + 1, section == MpsSection.Ranges ? "a range" : "a right side", allowInfinite: index != Objective);
            if (used && index == Objective && section == MpsSection.RightSides)
            {
                constant = 0 - value;
            }
            else if (used && index >= 0)
            {
                Row row = rows[index];
                ref double? target = ref section == MpsSection.Ranges ? ref row.Range : ref row.Side;
                if (target is double earlier && earlier != Widen(value))
                {
                    throw reader.Error($"row {LineReader.Quote(row.Name)} already has another value in this section");
                }

                target = Widen(value);
                row.Line = reader.Number;
            }
        }
    }

    private void ReadBound()
    {
        Span<char> type = stackalloc char[2];
        Expect(line[0].Length == 2, "a bound type: UP, LO, FX, FR, MI, PL, BV, LI or UI");
        line[0].ToUpperInvariant(type);
        bool valued = type is not ("FR" or "MI" or "PL" or "BV");
        line.DropComment(4);
        Expect(line.Count <= 4 && line.Count >= (valued ? 3 : 2), "a bound type, a set name, a column name and a value");

        // Types that need no value sometimes have one all the same.
        bool named = line.Count == 4
            || (!valued && line.Count == 3 && (columnIndices.ContainsKey(line[2]) || !Fields.TryParse(line[2], out _)));
        int index = ColumnOf(line[named ? 2 : 1]);
        double value = valued ? Widen(line.Number(line.Count - 1, "a bound", allowInfinite: true)) : 0;
        if (InFirstSet(named ? line[1] : ""))
        {
            SetBound(columns[index], type, value);
        }
    }

    private void SetBound(Column column, ReadOnlySpan<char> type, double value)
    {
        (column.Lower, column.Upper) = type switch
        {
            "UP" or "UI" => (column.Lower, value),
            "LO" or "LI" => (value, column.Upper),
            "FX" => (value, value),
            "FR" => (double.NegativeInfinity, double.PositiveInfinity),
            "MI" => (double.NegativeInfinity, column.Upper),
            "PL" => (column.Lower, double.PositiveInfinity),
            "BV" => (0, 1),
            "SC" => throw reader.Error("semi-continuous variables (SC) are not convex"),
            _ => throw reader.Error($"{LineReader.Quote(type)} is not a bound type"),
        };
        column.Line = reader.Number;
        if (type is "BV" or "LI" or "UI")
        {
            reader.RequireRelaxation();
        }
    }

    private void ReadQuadratic()
    {
        Expect(line.Count is 3 or 5, "two column names and a value");
        for (int k = 1; k < line.Count; k += 2)
        {
            quadratic!.Add(ColumnOf(line[0]), ColumnOf(line[k]), line.Number(k + 1, "a coefficient"));
        }
    }

    private void DropCommentAfterPairs()
    {
        for (int k = 3; k < line.Count; k += 2)
        {
            if (line[k][0] == '$' && !rowIndices.ContainsKey(line[k]))
            {
                line.DropComment(k);
            }
        }
    }

    /// <summary>Whether a line belongs to the section's first set, which is the one used. A line without a name does.</summary>
    private bool InFirstSet(ReadOnlySpan<char> set)
    {
        if (set.IsEmpty || set.SequenceEqual(firstSets[(int)section] ??= set.ToString()))
        {
            return true;
        }

        if (skippedSets.Add(set.ToString()))
        {
            string first = LineReader.Quote(firstSets[(int)section]);
            reader.Warn($"set {LineReader.Quote(set)} is ignored; only the section's first, {first}, is used");
        }

        return false;
    }

    private int RowOf(ReadOnlySpan<char> rowName) =>
        rowIndices.TryGetValue(rowName, out int index)
            ? index
            : throw reader.Error($"row {LineReader.Quote(rowName)} is not declared in ROWS");

    private int ColumnOf(ReadOnlySpan<char> columnName) => columnIndices.TryGetValue(columnName, out int index)
        ? index
        : throw reader.Error($"column {LineReader.Quote(columnName)} is not declared in COLUMNS");

    private void Expect(bool condition, string expected)
    {
        if (!condition)
        {
            throw reader.Error($"expected {expected}, not {LineReader.Quote(reader.Line.Trim())}");
        }
    }

    private MpsModel Finish()
    {
        if (objectiveName is not null && rowIndices.Dictionary.GetValueOrDefault(objectiveName) != Objective)
        {
            throw reader.Error($"OBJNAME names {LineReader.Quote(objectiveName)}, which is not an N row");
        }

        int n = columns.Count;
        Bounded[] rowBounds = [.. rows.ConvertAll(BoundsOf)];
        List<MpsQuadraticRow> quadraticRows = [];
        for (int i = 0; i < rows.Count && quadratics.Count > 0; i++)
        {
            if (quadratics.GetValueOrDefault(i)?.ToRow(i, rowBounds[i], j => columns[j].Name) is MpsQuadraticRow row)
            {
                quadraticRows.Add(row);
            }
        }

        return new MpsModel
        {
            Name = name,
            Maximize = maximize,
            ObjectiveName = objectiveName,
            RowBounds = rowBounds,
            QuadraticRows = quadraticRows,
            ColumnBounds = [.. columns.ConvertAll(BoundsOf)],
            Cost = cost.ToVector(n),
            Constant = constant,
            Matrix = matrix.ToMatrix(rows.Count, n),
            Quadratic = quadratics.GetValueOrDefault(Objective)?.ToFullMatrix(n, j => columns[j].Name) ?? SparseMatrix.Zero(n, n),
        };
    }

    private Bounded BoundsOf(Row row)
    {
        double side = row.Side ?? 0, width = Math.Abs(row.Range ?? (row.Type == 'E' ? 0 : double.PositiveInfinity));
        bool downward = row.Type == 'L' || (row.Type == 'E' && row.Range < 0);
        double other = double.IsInfinity(width) ? (downward ? -width : width) : side + (downward ? -width : width);
        return Checked(downward ? new Bounded(row.Name, other, side) : new Bounded(row.Name, side, other), row.Line);
    }

    private Bounded BoundsOf(Column column)
    {
        if (column.Lower is null && column.Upper < 0)
        {
            reader.Warn(
                column.Line,
                $"{LineReader.Quote(column.Name)} has a negative upper bound and no lower one, which is taken as -infinity");
            column.Lower = double.NegativeInfinity;
        }

        return Checked(new Bounded(column.Name, column.Lower ?? 0, column.Upper), column.Line);
    }

    private Bounded Checked(Bounded bounds, long at) =>
        bounds.Lower < double.PositiveInfinity && bounds.Upper > double.NegativeInfinity
            ? bounds
            : throw reader.Error(at, $"{LineReader.Quote(bounds.Name)} would have to be infinite, as 1e20 and more are");

    // Classes, because lists of them come compiled with the runtime, while lists of structs wait for the JIT.
    private sealed record Row(string Name, char Type)
    {
        public double? Side, Range;
        public long Line;
    }

    private sealed record Column(string Name)
    {
        public double? Lower;
        public double Upper = double.PositiveInfinity;
        public long Line;
    }
}
