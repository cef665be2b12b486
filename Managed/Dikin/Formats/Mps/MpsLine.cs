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
    private readonly string?[] firstSets = new string?[(int)MpsSection.Bounds + 1];
    private readonly HashSet<string> skippedSets = [];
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

    public bool IsMarker() =>
        (Count == 3 || (Count > 3 && this[3][0] is '$' or '*')) && this[1].Equals("'MARKER'", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the line is an indented heading. No line of data looks like one.</summary>
    public bool IsHeading() => Count == 1 || (Count == 2 && this[0] is "QCMATRIX" or "QSECTION")
        || (this[0] is "CSECTION" && MpsCone.IsHeading(reader));

    /// <summary>Drops a comment, which starts with $ or * after the second field, unless that field is a declared name.</summary>
    public void DropComment(Func<ReadOnlySpan<char>, bool> isName)
    {
        for (int k = 2; k < Count; k++)
        {
            Count = this[k][0] is '$' or '*' && !isName(this[k]) ? k : Count;
        }
    }

    /// <summary>Whether the line belongs to the section's first set, which is the one used. A line without a name does.</summary>
    public bool InFirstSet(MpsSection section, ReadOnlySpan<char> set)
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

    public void Expect(bool condition, string expected)
    {
        if (!condition)
        {
            throw reader.Error($"expected {expected}, not {LineReader.Quote(reader.Line.Trim())}");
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
