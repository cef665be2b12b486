namespace Dikin.Formats;

/// <summary>The links and capacities of a road network in the TNTP format. Nodes keep the file's numbers.</summary>
public sealed class TntpNetwork
{
    private TntpNetwork(List<(int, int, double)> links, int firstThroughNode, IReadOnlyList<string> warnings) =>
        (Links, FirstThroughNode, Warnings) = (links, firstThroughNode, warnings);

    /// <summary>The directed links, in the file's order.</summary>
    public IReadOnlyList<(int From, int To, double Capacity)> Links { get; }

    /// <summary>No route may pass through a node below this one.</summary>
    public int FirstThroughNode { get; }

    /// <summary>The places where the reader had to choose a meaning, each with file and line.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a file, gzipped or not.</summary>
    /// <exception cref="InputFileException">The content is malformed or past a limit.</exception>
    /// <exception cref="IOException">The file cannot be opened or read.</exception>
    public static TntpNetwork Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>
    /// Reads a stream, gzipped or not, to its end and leaves it open. Messages call it <paramref name="fileName"/>.
    /// </summary>
    /// <exception cref="InputFileException">The content is malformed or past a limit.</exception>
    public static TntpNetwork Read(Stream stream, string fileName, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        using var reader = new LineReader(stream, fileName, options);
        var header = new TntpHeader(reader);
        int count = header.Links ?? throw reader.Error("<NUMBER OF LINKS> is missing; is this the network file?");
        List<(int, int, double)> links = [];
        bool goesOn = false, beyond = false;
        while (reader.NextContent(TntpHeader.Comments))
        {
            var fields = new Fields(reader, ";");
            if (fields.AtEnd)
            {
                continue;
            }

            int from = fields.Integer("the link's first node"), to = fields.Integer("the link's second node");
            double capacity = fields.Number("the capacity");
            bool whole = !fields.AtEnd || reader.Line.Contains(';');
            if (capacity < 0 || (goesOn && !whole))
            {
                throw reader.Error(capacity < 0 ? "the capacity must not be negative" : "the line is cut short at the capacity");
            }

            if (!beyond && (beyond = Math.Max(from, to) > header.Nodes))
            {
                reader.Warn($"node {Math.Max(from, to)} is beyond the {header.Nodes} that the file declares");
            }

            goesOn = whole;
            links.Add((from, to, capacity));
        }

        if (links.Count > count)
        {
            reader.Warn(0, $"the file declares {count} links but has {links.Count}; all are used");
        }

        return links.Count < count
            ? throw reader.CutShort($"link {links.Count + 1} of {count}")
            : new TntpNetwork(links, header.FirstThroughNode ?? 0, reader.Warnings);
    }
}
