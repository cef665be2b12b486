namespace Dikin.Formats;

/// <summary>Reads the LP format of CPLEX, as people type it and as Gurobi, HiGHS, GLPK, PuLP and Pyomo write it.</summary>
internal sealed class LpReader
{
    private readonly LineReader reader;
    private readonly MpsBuilder builder;
    private readonly LpTokens tokens;
    private readonly LpExpressions sums;
    private readonly List<Bounded> rows = [];
    private readonly List<ColumnDraft> binaries = [];

    public LpReader(LineReader reader)
    {
        this.reader = reader;
        builder = new MpsBuilder(reader, repeatsAreUsual: true);
        tokens = new LpTokens(reader, builder.HasColumn);
        sums = new LpExpressions(reader, tokens, builder);
    }

    private bool AtSectionEnd => tokens.Kind is LpToken.Heading or LpToken.EndOfFile;

    public MpsModel Read(string name)
    {
        tokens.Next();
        bool maximize = tokens.Value > 0;
        tokens.Next();
        string? objectiveName = ReadLabel();
        builder.Constant = sums.Read(MpsBuilder.Objective);
        if (!double.IsFinite(builder.Constant))
        {
            throw reader.Error("the objective's constant must be finite");
        }

        ReadSections();
        if (reader.NextContent("\\\0\x1A"))
        {
            reader.Warn("the text after End is ignored");
            reader.SkipRest();
        }

        FinishBounds();
        return builder.Finish(name, objectiveName, maximize, NamedRows());
    }

    private void ReadSections()
    {
        LpSection furthest = LpSection.Objective;
        while (tokens.Kind == LpToken.Heading ? tokens.Section != LpSection.End : throw tokens.Expected("a sign or Subject To"))
        {
            (LpSection section, string heading) = (tokens.Section, LineReader.Quote(tokens.Text));
            if (section == LpSection.Constraints && furthest > section)
            {
                throw reader.Error($"{heading} must come before the bounds and the lists of integers");
            }

            furthest = section;
            tokens.Next();
            Action readStatement = section switch
            {
                LpSection.Constraints => ReadConstraint,
                LpSection.Bounds => ReadBound,
                LpSection.General or LpSection.Binary => () => ReadInteger(section == LpSection.Binary),
                _ => () => throw reader.Error($"{heading} sections are not supported"),
            };
            while (!AtSectionEnd)
            {
                readStatement();
            }
        }
    }

    private string? ReadLabel()
    {
        if (tokens.Kind != LpToken.Label)
        {
            return null;
        }

        string label = tokens.Label;
        tokens.Next();
        return label;
    }

    /// <summary>Reads ≤, = or ≥ as -1, 0 or 1.</summary>
    private double ReadRelation(string expected)
    {
        double relation = tokens.Kind == LpToken.Relation ? tokens.Value : throw tokens.Expected(expected);
        tokens.Next();
        return relation;
    }

    /// <summary>Reads "sum ≤ number", "number ≤ sum" or "number ≤ sum ≤ number", with any of the relations.</summary>
    private void ReadConstraint()
    {
        long line = reader.Number;
        string name = ReadLabel() ?? "";
        var interval = new ColumnDraft(name);
        double constant = sums.Read(rows.Count), relation = ReadRelation("a sign, <=, >= or =");
        if (sums.HadVariables)
        {
            Limit(interval, relation, sums.ReadNumber("a number (variables belong on the left)"), constant);
        }
        else
        {
            double first = constant;
            constant = AtSectionEnd ? throw tokens.Expected("a number") : sums.Read(rows.Count, mayBeRightSide: true);
            if (sums.HadVariables)
            {
                Limit(interval, -relation, first, constant);
                ReadSecondSide(interval, relation, constant);
            }
            else
            {
                Limit(interval, relation, constant, first);
            }
        }

        if (!tokens.StartsLine && tokens.Kind != LpToken.Label)
        {
            throw tokens.Expected("the end of the line after the right side (variables belong on the left)");
        }

        rows.Add(builder.Checked(
            new Bounded(name, interval.Lower ?? double.NegativeInfinity, interval.Upper ?? double.PositiveInfinity), line));
        reader.CheckSize(rows.Count, "rows", bytesEach: 0);
    }

    private void ReadSecondSide(ColumnDraft interval, double firstRelation, double constant)
    {
        if (tokens.Kind == LpToken.Relation)
        {
            if (firstRelation == 0 || tokens.Value != firstRelation)
            {
                throw reader.Error("the two relations of a range must both be <= or both be >=");
            }

            tokens.Next();
            Limit(interval, firstRelation, sums.ReadNumber("a number"), constant);
        }
    }

    /// <summary>Applies "x + constant ≤ side", or = or ≥, to the interval of x.</summary>
    private void Limit(ColumnDraft interval, double relation, double side, double constant = 0)
    {
        double value = double.IsFinite(constant)
            ? MpsBuilder.Widen(side) - constant
            : throw reader.Error("a constant beside the variables must be finite");
        interval.Lower = relation >= 0 ? value : interval.Lower;
        interval.Upper = relation <= 0 ? value : interval.Upper;
        interval.Line = reader.Number;
    }

    private void ReadBound()
    {
        if (!sums.IsAtVariable())
        {
            double side = sums.ReadNumber("a bound such as 0 <= x <= 1");
            double relation = ReadRelation("<=, >= or = (a bound has no coefficient; a constraint may)");
            ColumnDraft bounded = ReadColumn();
            Limit(bounded, -relation, side);
            ReadSecondSide(bounded, relation, 0);
        }
        else if (ReadColumn() is var column && tokens.Text.Equals("free", StringComparison.OrdinalIgnoreCase))
        {
            (column.Lower, column.Upper) = (double.NegativeInfinity, double.PositiveInfinity);
            tokens.Next();
        }
        else
        {
            Limit(column, ReadRelation("<=, >=, = or free"), sums.ReadNumber("a number"));
        }

        if (!tokens.StartsLine)
        {
            throw tokens.Expected("the end of the line after a bound");
        }
    }

    private void ReadInteger(bool binary)
    {
        reader.RequireRelaxation();
        ColumnDraft column = ReadColumn();
        if (binary)
        {
            binaries.Add(column);
        }
    }

    private ColumnDraft ReadColumn()
    {
        int index = builder.LateColumn(tokens.Kind == LpToken.Name ? tokens.Text : throw tokens.Expected("a variable"));
        tokens.Next();
        return builder.Columns[index];
    }

    private void FinishBounds()
    {
        foreach (ColumnDraft column in binaries)
        {
            (column.Lower, column.Upper) = (Math.Max(column.Lower ?? 0, 0), Math.Min(column.Upper ?? 1, 1));
        }

        foreach (ColumnDraft column in builder.Columns.FindAll(column => column is { Lower: null, Upper: < 0 }))
        {
            reader.Warn(
                column.Line, $"{LineReader.Quote(column.Name)} has a negative upper bound, but its lower bound is still 0; "
                + "to lift that, start the line with -inf <=");
        }
    }

    /// <summary>A row without a label is called c and its number.</summary>
    private Bounded[] NamedRows()
    {
        HashSet<string> taken = [.. rows.ConvertAll(row => row.Name)];
        Bounded[] named = [.. rows];
        for (int i = 0; i < named.Length; i++)
        {
            for (string name = $"c{i + 1}"; named[i].Name.Length == 0; name += "_")
            {
                named[i] = taken.Add(name) ? named[i] with { Name = name } : named[i];
            }
        }

        return named;
    }
}
