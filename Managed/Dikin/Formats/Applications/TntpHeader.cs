namespace Dikin.Formats;

/// <summary>The lines "&lt;NAME&gt; value" at the top of a TNTP file.</summary>
internal sealed class TntpHeader
{
    public const string Comments = "~";

    public TntpHeader(LineReader reader)
    {
        while (reader.NextContent(Comments))
        {
            ReadOnlySpan<char> line = reader.Line.Trim();
            int close = line.IndexOf('>');
            if (line[0] != '<' || close < 0)
            {
                throw reader.Error($"expected a TNTP tag such as <END OF METADATA>, not {LineReader.Quote(line)}");
            }

            var fields = new Fields(reader, start: reader.Line.IndexOf('>') + 1);
            string name = string.Join(
                ' ', line[1..close].ToString().ToUpperInvariant().Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
            switch (name)
            {
                case "END OF METADATA":
                    return;
                case "NUMBER OF ZONES":
                    Zones = fields.Integer("the number of zones", -1);
                    break;
                case "NUMBER OF NODES":
                    Nodes = fields.Integer("the number of nodes", -1);
                    break;
                case "NUMBER OF LINKS":
                    Links = fields.Integer("the number of links");
                    break;
                case "FIRST THRU NODE":
                    FirstThroughNode = fields.Integer("the first through node", -1);
                    break;
                case "TOTAL OD FLOW":
                    TotalFlow = fields.Number("the total flow");
                    break;
                case not "ORIGINAL HEADER" and not "LOCATION":
                    reader.Warn($"the tag {LineReader.Quote(name)} is ignored");
                    break;
            }
        }

        throw reader.CutShort("<END OF METADATA>");
    }

    public int? Zones { get; }

    public int? Nodes { get; }

    public int? Links { get; }

    public int? FirstThroughNode { get; }

    public double? TotalFlow { get; }
}
