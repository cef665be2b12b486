namespace Dikin.Formats;

/// <summary>Reads the ROWS, RHS and RANGES of an MPS file, which together give each row its interval.</summary>
internal sealed class MpsRows(LineReader reader, MpsLine line, MpsBuilder builder)
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> indices = MpsBuilder.NewTable();
    private readonly List<Row> rows = [];

    /// <summary>The first N row, unless it is set before the rows are read.</summary>
    public string? ObjectiveName { get; set; }

    public bool IsEmpty => indices.Dictionary.Count == 0;

    public Func<ReadOnlySpan<char>, bool> Has => field ??= name => indices.ContainsKey(name);

    public int IndexOf(ReadOnlySpan<char> name) =>
        indices.TryGetValue(name, out int index)
            ? index : throw reader.Error($"row {LineReader.Quote(name)} is not declared in ROWS");

    public void ReadRow()
    {
        line.DropComment(static _ => false);
        line.Expect(line.Count == 2, "a type and a row name");
        char type = line[0].Length == 1 ? char.ToUpperInvariant(line[0][0]) : '?';
        string name = line[1].ToString();
        int index = type switch
        {
            'N' => (ObjectiveName ??= name) == name ? MpsBuilder.Objective : MpsBuilder.Dropped,
            'E' or 'L' or 'G' => rows.Count,
            _ => throw reader.Error($"the row type must be N, E, L or G, not {LineReader.Quote(line[0])}"),
        };
        if (!indices.Dictionary.TryAdd(name, index))
        {
            throw reader.Error($"row {LineReader.Quote(name)} is declared twice");
        }

        if (index >= 0)
        {
            rows.Add(new Row(name, type));
            reader.CheckSize(rows.Count, "rows", bytesEach: 0);
        }
    }

    /// <summary>Reads a line of right sides or of ranges.</summary>
    public void ReadSides(MpsSection section)
    {
        line.DropComment(Has);
        line.Expect(line.Count is >= 2 and <= 5, "a set name and one or two pairs of a row name and a value");
        int first = line.Count % 2;
        bool used = line.InFirstSet(section, first == 1 ? line[0] : "");
        for (int k = first; k < line.Count; k += 2)
        {
            int index = IndexOf(line[k]);
            double value = line.Number(
                k + 1, section == MpsSection.Ranges ? "a range" : "a right side", allowInfinite: index != MpsBuilder.Objective);
            if (used && index == MpsBuilder.Objective && section == MpsSection.RightSides)
            {
                builder.Constant = 0 - value;
            }
            else if (used && index >= 0)
            {
                Row row = rows[index];
                ref double? target = ref section == MpsSection.Ranges ? ref row.Range : ref row.Side;
                if (target is double earlier && earlier != MpsBuilder.Widen(value))
                {
                    throw reader.Error($"row {LineReader.Quote(row.Name)} already has another value in this section");
                }

                target = MpsBuilder.Widen(value);
                row.Line = reader.Number;
            }
        }
    }

    public Bounded[] Finish() =>
        ObjectiveName is null || indices.Dictionary.GetValueOrDefault(ObjectiveName) == MpsBuilder.Objective
            ? [.. rows.ConvertAll(BoundsOf)]
            : throw reader.Error($"OBJNAME names {LineReader.Quote(ObjectiveName)}, which is not an N row");

    private Bounded BoundsOf(Row row)
    {
        double side = row.Side ?? 0, width = Math.Abs(row.Range ?? (row.Type == 'E' ? 0 : double.PositiveInfinity));
        bool downward = row.Type == 'L' || (row.Type == 'E' && row.Range < 0);
        double other = double.IsInfinity(width) ? (downward ? -width : width) : side + (downward ? -width : width);
        return builder.Checked(
            downward ? new(row.Name, other, side) : new(row.Name, side, other) { IsRangedUpward = row.Range is not null },
            row.Line);
    }

    private sealed record Row(string Name, char Type)
    {
        public double? Side, Range;
        public long Line;
    }
}
