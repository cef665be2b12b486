namespace Dikin.Formats;

/// <summary>A weighted graph in the Gset (rudy) format: a line "vertices edges", and then "i j weight" for each edge.</summary>
public sealed class GraphFile
{
    private const string Comments = "#%";

    private GraphFile(int vertices, List<(int, int, double)> edges, IReadOnlyList<string> warnings) =>
        (Vertices, Edges, Warnings) = (vertices, edges, warnings);

    /// <summary>The number of vertices.</summary>
    public int Vertices { get; }

    /// <summary>The edges, with their ends counted from 0, where the file counts from 1.</summary>
    public IReadOnlyList<(int From, int To, double Weight)> Edges { get; }

    /// <summary>The places where the reader had to choose a meaning, each with file and line.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a file, gzipped or not.</summary>
    /// <exception cref="InputFileException">The content is malformed or past a limit.</exception>
    /// <exception cref="IOException">The file cannot be opened or read.</exception>
    public static GraphFile Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>
    /// Reads a stream, gzipped or not, to its end and leaves it open. Messages call it <paramref name="fileName"/>.
    /// </summary>
    /// <exception cref="InputFileException">The content is malformed or past a limit.</exception>
    public static GraphFile Read(Stream stream, string fileName, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        const int BytesPerVertex = 1000;
        using var reader = new LineReader(stream, fileName, options);
        Fields head =
            reader.NextContent(Comments) ? new Fields(reader) : throw reader.CutShort("the numbers of vertices and edges");
        int vertices = reader.CheckSize(head.Integer("the number of vertices", 1), "vertices", BytesPerVertex);
        int count = head.Integer("the number of edges");
        head.End(Comments);

        List<(int, int, double)> edges = [];
        HashSet<(int, int)> seen = [];
        bool weighted = false;
        while (edges.Count < count)
        {
            Fields line = reader.NextContent(Comments)
                ? new Fields(reader)
                : throw reader.CutShort($"edge {edges.Count + 1} of {count}");
            int i = line.Integer("a vertex", 1, vertices), j = line.Integer("a vertex", 1, vertices);

            // The first edge says whether the file has weights, so that a line that lost its own is noticed.
            weighted |= edges.Count == 0 && !line.AtEnd;
            edges.Add((i - 1, j - 1, weighted ? line.Number("the weight") : 1));
            line.End(Comments);
            if (!seen.Add((Math.Min(i, j), Math.Max(i, j))))
            {
                reader.Warn($"the edge between {i} and {j} is listed again; its weights add up");
            }
        }

        return reader.NextContent(Comments)
            ? throw reader.Error($"the file declares {count} edges, but goes on after them")
            : new GraphFile(vertices, edges, reader.Warnings);
    }
}
