namespace Dikin.Formats;

/// <summary>Reads MPS and QPS files, free or fixed.</summary>
internal sealed class MpsReader
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private readonly LineReader reader;
    private readonly MpsLine line;
    private readonly MpsBuilder builder;
    private readonly MpsRows rows;
    private readonly MpsBounds bounds;
    private MpsSection section;
    private string name = "";
    private bool? maximize;
    private long maximizeComment;
    private int currentColumn = -1, quadraticRow;
    private double quadraticScale;
    private bool inIntegers;

    public MpsReader(LineReader reader, Preamble preamble)
    {
        this.reader = reader;
        maximizeComment = preamble.MaximizeLine;
        line = new MpsLine(reader);
        builder = new MpsBuilder(reader, repeatsAreUsual: false);
        rows = new MpsRows(reader, line, builder);
        bounds = new MpsBounds(reader, line, builder);
    }

    /// <summary>Whether a word can start a section that follows COLUMNS.</summary>
    public static bool IsHeading(ReadOnlySpan<char> word) => word.ToString().ToUpperInvariant() is var keyword
        && (IsExtension(keyword) || IsUnsupported(keyword) || keyword is "RHS" or "RANGES" or "BOUNDS" or "OBJSENSE" or "ENDATA");

    public MpsModel Read()
    {
        do
        {
            ReadToEndMark();
        }
        while (FindsExtension());

        bounds.Finish();
        if (maximizeComment > 0 && maximize != true)
        {
            reader.Warn(maximizeComment, maximize is null
                ? "the objective is maximized, as this comment says; many solvers overlook it and minimize"
                : "this comment says to maximize, but OBJSENSE is followed, and minimizes");
        }

        return builder.Finish(name, rows.ObjectiveName, maximize ?? maximizeComment > 0, rows.Finish());
    }

    private static bool IsExtension(string keyword) =>
        keyword is "QUADOBJ" or "QMATRIX" or "QSECTION" or "QCMATRIX" or "CSECTION";

    private static bool IsUnsupported(string keyword) => keyword is "SOS" or "SETS" or "INDICATORS" or "GENCONS" or "PWLOBJ";

    private string Keyword() => new Fields(reader).Next().ToString().ToUpperInvariant();

    private void ReadToEndMark()
    {
        while (reader.NextContent(""))
        {
            // An indented star may also start a name.
            if (reader.Line[0] == '*' || (reader.Line.TrimStart()[0] == '*' && !new Fields(reader).Next().ContainsAnyExcept('*')))
            {
                maximizeComment = Preamble.SaysMaximize(reader) ? reader.Number : maximizeComment;
                continue;
            }

            string? keyword = !char.IsWhiteSpace(reader.Line[0]) || section == MpsSection.None ? Keyword() : null;
            if (keyword == "ENDATA")
            {
                return;
            }

            if (keyword is null || !StartSection(keyword))
            {
                ReadData();
            }
        }

        throw reader.CutShort("ENDATA");
    }

    /// <summary>
    /// Looks past ENDATA, where some tools put the quadratic terms under a second NAME to hide them from older readers.
    /// </summary>
    private bool FindsExtension()
    {
        long first = 0;
        while (reader.NextContent("*\0\x1A"))
        {
            string keyword = Keyword();
            if (IsExtension(keyword))
            {
                section = MpsSection.None;
                reader.Unread();
                return true;
            }

            first = first == 0 ? reader.Number : first;
            if (keyword != "NAME")
            {
                break;
            }
        }

        if (first > 0)
        {
            reader.Warn(first, "the text after ENDATA is ignored");
        }

        reader.SkipRest();
        return false;
    }

    /// <summary>Takes a heading; false for a line of data that starts in the first column, as free files may have.</summary>
    private bool StartSection(string keyword)
    {
        ReadOnlySpan<char> rest = reader.Line.Trim()[keyword.Length..].TrimStart();
        var words = new Fields(reader);
        words.Next();
        words.Next();
        bool shortLine = words.Next() is [] or ['*' or '$', ..];
        switch (keyword)
        {
            case "NAME" when rows.IsEmpty:
                name = rest.ToString();
                section = MpsSection.None;
                return true;
            case "OBJSENSE" or "OBJSENS" or "OBJNAME" when shortLine:
                section = keyword == "OBJNAME" ? MpsSection.ObjectiveName : MpsSection.Sense;
                ReadSetting(rest);
                return true;
            case "ROWS" or "LAZYCONS" or "USERCUTS" or "COLUMNS" or "RHS" or "RANGES" or "BOUNDS"
                when rest is [] or ['*' or '$', ..]:
                section = keyword switch
                {
                    "COLUMNS" => MpsSection.Columns,
                    "RHS" => MpsSection.RightSides,
                    "RANGES" => MpsSection.Ranges,
                    "BOUNDS" => MpsSection.Bounds,
                    _ => MpsSection.Rows,
                };
                return true;
            case "CSECTION" when section != MpsSection.None && !MpsCone.IsHeading(reader):
                return false;
            case "CSECTION":
                builder.Cones.Add(MpsCone.Read(reader, builder));
                section = MpsSection.None;
                return true;
            case not null when IsExtension(keyword):
                StartQuadratic(keyword, rest);
                return true;
            case not null when IsUnsupported(keyword):
                throw reader.Error($"{keyword} sections are not supported");
            default:
                bool data = section != MpsSection.None && (!rest.IsEmpty || section < MpsSection.Rows);
                return data ? false : throw reader.Error($"{LineReader.Quote(keyword)} is not an MPS section");
        }
    }

    private void StartQuadratic(string keyword, ReadOnlySpan<char> rowName)
    {
        bool named = keyword == "QCMATRIX" || (keyword == "QSECTION" && !rowName.IsEmpty);
        quadraticRow = named ? rows.IndexOf(rowName) : MpsBuilder.Objective;
        section = keyword is "QUADOBJ" or "QSECTION" ? MpsSection.Triangle : MpsSection.FullMatrix;

        // QCMATRIX states xᵀQx and the others ½xᵀQx.
        quadraticScale = keyword == "QCMATRIX" ? 1 : 0.5;
        builder.QuadraticOf(quadraticRow);
    }

    private void ReadSetting(ReadOnlySpan<char> text)
    {
        if (text.IsEmpty)
        {
            return;
        }

        if (section == MpsSection.ObjectiveName)
        {
            rows.ObjectiveName = rows.IsEmpty ? text.ToString() : throw reader.Error("OBJNAME must come before ROWS");
        }
        else
        {
            maximize = MpsBuilder.IsMaximize(text.IndexOfAny('*', '$') is > 0 and int comment ? text[..comment].TrimEnd() : text)
                ?? throw reader.Error($"the objective sense must be MIN or MAX, not {LineReader.Quote(text)}");
        }

        section = MpsSection.None;
    }

    private void ReadData()
    {
        line.Split(section);
        if (section >= MpsSection.Rows && line.IsHeading())
        {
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
                rows.ReadRow();
                break;
            case MpsSection.Columns:
                ReadColumn();
                break;
            case MpsSection.RightSides or MpsSection.Ranges:
                rows.ReadSides(section);
                break;
            case MpsSection.Bounds:
                bounds.Read();
                break;
            default:
                ReadQuadratic();
                break;
        }
    }

    private void ReadColumn()
    {
        if (line.IsMarker())
        {
            inIntegers = line[2].Equals("'INTORG'", AnyCase);
            line.Expect(inIntegers || line[2].Equals("'INTEND'", AnyCase), "'INTORG' or 'INTEND' after 'MARKER'");
            reader.RequireRelaxation();
            return;
        }

        line.DropComment(rows.Has);
        line.Expect(line.Count is 3 or 5, "a column name and one or two pairs of a row name and a value");
        if (currentColumn < 0 || !line[0].SequenceEqual(builder.Columns[currentColumn].Name))
        {
            currentColumn = builder.Column(line[0]);
            if (inIntegers)
            {
                bounds.MarkInteger(builder.Columns[currentColumn]);
            }
        }

        for (int k = 1; k < line.Count; k += 2)
        {
            builder.Add(rows.IndexOf(line[k]), currentColumn, line.Number(k + 1, "a coefficient"));
        }
    }

    private void ReadQuadratic()
    {
        line.DropComment(builder.HasColumn);
        line.Expect(line.Count is 3 or 5, "two column names and a value");
        for (int k = 1; k < line.Count; k += 2)
        {
            double value = quadraticScale * line.Number(k + 1, "a coefficient");
            builder.AddQuadratic(
                quadraticRow, builder.LateColumn(line[0]), builder.LateColumn(line[k]), value, section == MpsSection.Triangle);
        }
    }
}
