namespace Dikin.Formats;

/// <summary>Reads the BOUNDS of an MPS file, and gives the columns that they leave open their customary bounds.</summary>
internal sealed class MpsBounds(LineReader reader, MpsLine line, MpsBuilder builder)
{
    private readonly List<ColumnDraft> integers = [];
    private long firstIntegerLine;

    /// <summary>Notes a column between the markers INTORG and INTEND.</summary>
    public void MarkInteger(ColumnDraft column)
    {
        firstIntegerLine = integers.Count == 0 ? reader.Number : firstIntegerLine;
        integers.Add(column);
    }

    public void Read()
    {
        Span<char> type = stackalloc char[2];
        line.Expect(line[0].Length == 2, "a bound type: UP, LO, FX, FR, MI, PL, BV, LI or UI");
        line[0].ToUpperInvariant(type);
        bool valued = type is not ("FR" or "MI" or "PL" or "BV");
        line.DropComment(builder.HasColumn);
        line.Expect(line.Count <= 4 && line.Count >= (valued ? 3 : 2), "a bound type, a set name, a column name and a value");

        // Types that need no value sometimes have one all the same.
        bool named = line.Count == 4
            || (!valued && line.Count == 3 && (builder.HasColumn(line[2]) || !Fields.TryParse(line[2], out _)));
        double value = valued ? MpsBuilder.Widen(line.Number(line.Count - 1, "a bound", allowInfinite: true)) : 0;
        if (line.InFirstSet(MpsSection.Bounds, named ? line[1] : ""))
        {
            Set(builder.Columns[builder.LateColumn(line[named ? 2 : 1])], type, value);
        }
    }

    public void Finish()
    {
        List<ColumnDraft> binary = [.. integers.FindAll(column => column is { Lower: null, Upper: null }).Distinct()];
        binary.ForEach(column => column.Upper = 1);
        if (binary.Count > 0)
        {
            string others = binary.Count > 1 ? $" and {binary.Count - 1} more" : "";
            reader.Warn(
                firstIntegerLine, $"integer columns without bounds lie in [0, 1], as most solvers read them: "
                + $"{LineReader.Quote(binary[0].Name)}{others}; a PL bound lifts the upper limit");
        }

        foreach (ColumnDraft column in builder.Columns.FindAll(column => column is { Lower: null, Upper: < 0 }))
        {
            reader.Warn(
                column.Line,
                $"{LineReader.Quote(column.Name)} has a negative upper bound and no lower one, which is taken as -infinity");
            column.Lower = double.NegativeInfinity;
        }
    }

    private void Set(ColumnDraft column, ReadOnlySpan<char> type, double value)
    {
        (double? Lower, double? Upper) bounds = type switch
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
        (column.Lower, column.Upper) = bounds;
        column.Line = reader.Number;
        if (type is "BV" or "LI" or "UI")
        {
            reader.RequireRelaxation();
        }
    }
}
