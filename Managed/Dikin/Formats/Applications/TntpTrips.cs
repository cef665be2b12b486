using System.Globalization;

namespace Dikin.Formats;

/// <summary>
/// The demands of a TNTP trips file: after each line "Origin i", entries "j : amount;". Nodes keep the file's numbers.
/// </summary>
public sealed class TntpTrips
{
    private TntpTrips(List<(int, int, double)> demands, IReadOnlyList<string> warnings) =>
        (Demands, Warnings) = (demands, warnings);

    /// <summary>The demands that are not zero, in the file's order.</summary>
    public IReadOnlyList<(int Origin, int Destination, double Amount)> Demands { get; }

    /// <summary>The places where the reader had to choose a meaning, each with file and line.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Reads a file, gzipped or not.</summary>
    /// <exception cref="InputFileException">The content is malformed, past a limit, or short of its declared total.</exception>
    /// <exception cref="IOException">The file cannot be opened or read.</exception>
    public static TntpTrips Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>
    /// Reads a stream, gzipped or not, to its end and leaves it open. Messages call it <paramref name="fileName"/>.
    /// </summary>
    /// <exception cref="InputFileException">The content is malformed, past a limit, or short of its declared total.</exception>
    public static TntpTrips Read(Stream stream, string fileName, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        using var reader = new LineReader(stream, fileName, options);
        var header = new TntpHeader(reader);
        List<(int, int, double)> demands = [];
        int origin = -1, destination = -1;
        double total = 0;
        bool closed = false;
        while (reader.NextContent(TntpHeader.Comments))
        {
            var fields = new Fields(reader, ":;");
            if (reader.Line.TrimStart().StartsWith("Origin", StringComparison.OrdinalIgnoreCase))
            {
                fields.Next();
                origin = fields.Integer("the origin");
                destination = -1;
            }
            else if (origin < 0)
            {
                throw reader.Error("a line like 'Origin 1' must come before the trips; is this the trips file?");
            }

            while (!fields.AtEnd)
            {
                destination = fields.Integer("the destination");
                double amount = fields.Number("the number of trips");
                total += amount >= 0 ? amount : throw reader.Error("the number of trips must not be negative");
                if (amount > 0)
                {
                    demands.Add((origin, destination, amount));
                }
            }

            closed = reader.Line.TrimEnd().EndsWith(';');
        }

        CheckTotal(reader, header, total, reachedEnd: closed && origin >= header.Zones && destination >= header.Zones - 1);
        return new TntpTrips(demands, reader.Warnings);
    }

    /// <summary>The format has no end mark, so the total is the only sign of a file that was cut short.</summary>
    private static void CheckTotal(LineReader reader, TntpHeader header, double total, bool reachedEnd)
    {
        const double Rounding = 1e-4;
        if (header.TotalFlow is not double declared)
        {
            reader.Warn(0, "<TOTAL OD FLOW> is missing, so nothing shows whether the file is whole");
        }
        else if (Math.Abs(total - declared) > Rounding * declared)
        {
            string fault = string.Create(
                CultureInfo.InvariantCulture, $"the trips add up to {total:g10}, but <TOTAL OD FLOW> is {declared:g10}");
            if (total < declared && !reachedEnd)
            {
                throw reader.Error($"the file is cut short, or its total is wrong: {fault}");
            }

            reader.Warn(0, fault);
        }
    }
}
