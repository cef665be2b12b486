using Dikin.Cones;

namespace Dikin.Formats;

/// <summary>A cone of variables, from one of MOSEK's CSECTION sections.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Parameter">The exponent of a power cone.</param>
/// <param name="Type">The word for its kind.</param>
/// <param name="Columns">Its members, in the file's order.</param>
/// <param name="Stated">The cone that they lie in.</param>
internal sealed record MpsCone(string Name, double Parameter, string Type, int[] Columns, FileCone Stated)
{
    public Cone Cone => Stated.Cone ?? new NonnegativeCone(Columns.Length);

    /// <summary>
    /// Whether a line that starts with CSECTION is a heading. The data of a column of that name ends in a number.
    /// </summary>
    public static bool IsHeading(LineReader reader)
    {
        var fields = new Fields(reader);
        ReadOnlySpan<char> last = "";
        while (!fields.AtEnd)
        {
            last = fields.Next();
        }

        return !Fields.TryParse(last, out _);
    }

    /// <summary>Reads a section from its heading, which is the current line, to its last member.</summary>
    public static MpsCone Read(LineReader reader, MpsBuilder builder)
    {
        var heading = new Fields(reader);
        heading.Next();
        string name = heading.Word("the cone's name").ToString(), type = heading.Word("the cone's type").ToString();
        if (Fields.TryParse(type, out double parameter))
        {
            type = heading.Word("the cone's type").ToString();
        }

        type = type.ToUpperInvariant();
        string kind = type switch
        {
            "ZERO" => "L=",
            "QUAD" => "Q",
            "RQUAD" => "QR",
            "PEXP" => "EXP",
            "DEXP" => "EXP*",
            "PPOW" or "DPOW" => parameter is > 0 and < 1
                ? (type == "PPOW" ? "POW" : "POW*")
                : throw reader.Error("a power cone needs an exponent between 0 and 1 before its type"),
            _ => throw reader.Error(
                $"{LineReader.Quote(type)} is not a cone: expected ZERO, QUAD, RQUAD, PEXP, DEXP, PPOW or DPOW"),
        };

        long line = reader.Number;
        int[] members = ReadMembers(reader, builder);
        return members.Length == 0 ? throw reader.Error(line, "the cone has no member that is a column") : new MpsCone(
            name, parameter, type, members, FileCone.Named(reader, line, kind, members.Length, [parameter, 1 - parameter])!);
    }

    /// <summary>The offset in the standard form's cone of the member at a position.</summary>
    public int OffsetOf(int member) => Stated.Shape == BlockShape.Reversed ? Columns.Length - 1 - member : member;

    private static int[] ReadMembers(LineReader reader, MpsBuilder builder)
    {
        List<int> members = [];
        while (reader.NextContent(""))
        {
            // A fixed name may hold blanks.
            var fields = new Fields(reader);
            ReadOnlySpan<char> word = fields.Next(), name = builder.HasColumn(reader.Line.Trim()) ? reader.Line.Trim() : word;
            bool alone = name.Length > word.Length || fields.Next() is [] or ['*' or '$', ..];
            if (alone && builder.HasColumn(name) && (char.IsWhiteSpace(reader.Line[0]) || !MpsReader.IsHeading(name)))
            {
                members.Add(builder.Column(name));
            }
            else if (word[0] != '*')
            {
                reader.Unread();
                return MpsReader.IsHeading(word)
                    ? [.. members]
                    : throw reader.Error($"expected one column's name, not {LineReader.Quote(reader.Line.Trim())}");
            }
        }

        throw reader.CutShort("ENDATA");
    }
}
