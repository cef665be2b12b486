namespace Dikin.Formats;

internal enum MpsSection
{
    None,
    Sense,
    ObjectiveName,
    Rows,
    Columns,
    RightSides,
    Ranges,
    Bounds,
    Triangle,
    FullMatrix,
}

/// <summary>
/// The fields of one data line of an MPS file. The free and the fixed layout differ only where a name holds a blank, so a line is
/// cut by columns if it fits them, and no earlier line has shown the file to be free.
/// </summary>
internal sealed class MpsLine(LineReader reader)
{
    private const int MostFields = 6;

    private readonly Range[] fields = new Range[MostFields + 1];
    private bool surelyFree, surelyFixed;

    public int Count { get; private set; }

    private static ReadOnlySpan<int> FixedStarts => [1, 4, 14, 24, 39, 49];

    private static ReadOnlySpan<int> FixedEnds => [3, 12, 22, 37, 47, int.MaxValue];

    public ReadOnlySpan<char> this[int index] => reader.Line[fields[index]];

    public void Split(MpsSection section)
    {
        if (!surelyFree && SplitFixed(section))
        {
            return;
        }

        var free = new Fields(reader);
        for (Count = 0; Count <= MostFields && !free.AtEnd; Count++)
        {
            fields[Count] = free.NextRange();
        }

        // Integer markers are laid out loosely even in fixed files.
        surelyFree |= !surelyFixed && section >= MpsSection.Rows && !IsMarker();
    }

    public bool IsMarker() => Count == 3 && this[1].Equals("'MARKER'", StringComparison.OrdinalIgnoreCase);

    /// <summary>Drops a comment, which starts with $ where a field that may be left out would.</summary>
    public void DropComment(int index)
    {
        if (Count > index && this[index][0] == '$')
        {
            Count = index;
        }
    }

    public double Number(int index, string what, bool allowInfinite = false) =>
        Fields.Parse(reader, this[index], what, allowInfinite);

    private bool SplitFixed(MpsSection section)
    {
        ReadOnlySpan<char> line = reader.Line.TrimEnd();
        int present = 0, previousEnd = 0;
        bool blankInName = false;
        Count = 0;
        for (int k = 0; k < MostFields && previousEnd < line.Length; k++)
        {
            int start = Math.Min(FixedStarts[k], line.Length), end = Math.Min(FixedEnds[k], line.Length);
            ReadOnlySpan<char> field = line[start..end].TrimStart(' ');
            int first = end - field.Length;
            field = field.TrimEnd(' ');
            bool blank = field.Contains(' ');
            if (line[previousEnd..start].ContainsAnyExcept(' ') || field.Contains('\t') || (blank && k is 0 or 3 or 5))
            {
                return false;
            }

            if (!field.IsEmpty)
            {
                fields[Count++] = first..(first + field.Length);
                present |= 1 << k;
            }

            blankInName |= blank;
            previousEnd = end;
        }

        // Bit k is field k + 1. The set name, bit 1, may be missing from right sides, ranges and bounds.
        bool fits = section switch
        {
            MpsSection.Rows => present == 0b11,
            MpsSection.Columns or MpsSection.Triangle or MpsSection.FullMatrix => present is 0b1110 or 0b111110,
            MpsSection.RightSides or MpsSection.Ranges => (present | 0b10) is 0b1110 or 0b111110,
            MpsSection.Bounds => (present | 0b10) == 0b1111 || ((present | 0b10) == 0b111 && (surelyFixed || !blankInName)),
            _ => false,
        };
        surelyFixed |= fits && blankInName;
        return fits;
    }
}
