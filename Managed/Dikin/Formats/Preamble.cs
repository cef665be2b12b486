namespace Dikin.Formats;

/// <summary>What the start of a file tells: its format, and what other tools note in the comments above the problem.</summary>
/// <param name="Format">The format that the first word shows.</param>
/// <param name="Name">The name in CPLEX's comment \Problem name:, or else empty.</param>
/// <param name="MaximizeLine">The line of PuLP's comment *SENSE:Maximize; 0 if there is none.</param>
internal sealed record Preamble(FileFormat Format, string Name, long MaximizeLine)
{
    public const string NameComment = @"\Problem name:";

    /// <summary>Reads up to the first line of content, which is left to be read again.</summary>
    public static Preamble Read(LineReader reader)
    {
        string name = "";
        long maximizeLine = 0;
        while (reader.NextContent(""))
        {
            ReadOnlySpan<char> line = reader.Line.Trim();
            if (line[0] is not ('*' or '"' or '#' or '\\'))
            {
                reader.Unread();
                return new Preamble(Recognize(reader), name, maximizeLine);
            }

            name =
                line.StartsWith(NameComment, StringComparison.OrdinalIgnoreCase) ? $"{line[NameComment.Length..].Trim()}" : name;
            maximizeLine = SaysMaximize(reader) ? reader.Number : maximizeLine;
        }

        throw reader.Error(0, "the file holds no problem: it is empty, or all comments");
    }

    /// <summary>Whether the current line is the comment *SENSE:Maximize.</summary>
    public static bool SaysMaximize(LineReader reader)
    {
        var words = new Fields(reader, "*:");
        return words.Next().Equals("SENSE", StringComparison.OrdinalIgnoreCase) && MpsBuilder.IsMaximize(words.Next()) == true
            && words.AtEnd;
    }

    private static FileFormat Recognize(LineReader reader)
    {
        ReadOnlySpan<char> word = new Fields(reader, @",(){}=:\").Next();
        return word[..Math.Min(word.Length, 16)].ToString().ToUpperInvariant() switch
        {
            "NAME" or "ROWS" or "OBJSENSE" or "OBJSENS" or "OBJNAME" => FileFormat.Mps,
            "VER" => FileFormat.Cbf,
            _ when MpsBuilder.IsMaximize(word) is not null => FileFormat.Lp,
            _ when Fields.TryParse(word, out _) => FileFormat.Sdpa,
            _ => throw reader.Error(
                $"{LineReader.Quote(reader.Line.Trim())} starts no known format: "
                + "LP starts with Minimize or Maximize, MPS with NAME or ROWS, CBF with VER, SDPA with a count"),
        };
    }
}
