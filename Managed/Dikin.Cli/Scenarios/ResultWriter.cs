using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using Dikin.Problems;

namespace Dikin.Cli.Scenarios;

/// <summary>Writes the table of results and counts its statuses. It can take up a table that was cut off anywhere.</summary>
internal sealed class ResultWriter(Stream stream, string[] headings) : IDisposable
{
    /// <summary>The statuses of a row that cannot be read, and of one that kept ending the workers of a cluster.</summary>
    public const string InvalidData = "invalid_data", Failed = "failed";

    private const int BeatMilliseconds = 250;

    private static readonly string[] Firm =
        [Result.NameOf(Status.Optimal), Result.NameOf(Status.PrimalInfeasible), Result.NameOf(Status.DualInfeasible)];

    private static readonly string[] Statuses =
        [.. Enum.GetValues<Status>().Select(Result.NameOf).Concat([InvalidData, Failed]).Distinct()];

    private readonly StreamWriter text = new(stream, bufferSize: 1 << 15, leaveOpen: true);
    private readonly string header = string.Join(',', headings.Select(CsvText.Name).Prepend("scenario,status"));
    private readonly Dictionary<string, long> counts = [];
    private long nextBeat;

    /// <summary>Called a few times a second while rows arrive, each time that they have been handed to the system.</summary>
    public Action? Flushed { get; set; }

    /// <summary>The number of rows, with those that were kept.</summary>
    public long Count { get; private set; }

    public bool AreAllFirm => counts.Keys.All(Firm.Contains);

    public IEnumerable<KeyValuePair<string, long>> Counts => counts.OrderBy(count => Array.IndexOf(Statuses, count.Key));

    public void Begin() => text.Write(header + "\n");

    /// <summary>
    /// Keeps the rows in the stream as far as they are whole and answer the table's, and moves the table past them. A kill
    /// leaves half a row and a power cut may leave zeros, so the file itself is the only record of what is done.
    /// </summary>
    public void Resume(ScenarioTable table)
    {
        var input = new BufferedStream(stream, 1 << 16);
        long kept = 0;
        if (ReadAfter(input, header) == "")
        {
            for (kept = input.Position; table.Next(); kept = input.Position)
            {
                if (ReadAfter(input, CsvText.Name(table.Name))?.Split(',') is not ["", string status, .. var numbers]
                    || numbers.Length != headings.Length || !Statuses.Contains(status))
                {
                    table.Unread();
                    break;
                }

                Tally(status);
            }
        }

        stream.SetLength(kept);
        stream.Position = kept;
        if (kept == 0)
        {
            Begin();
        }
    }

    /// <summary>Writes a row, with every digit of its numbers, and an empty cell for one that is not finite.</summary>
    public void Write(string name, string status, ReadOnlySpan<double> numbers)
    {
        Span<char> digits = stackalloc char[32];
        text.Write(CsvText.Name(name));
        text.Write(',');
        text.Write(status);
        foreach (double number in numbers)
        {
            text.Write(',');
            if (double.IsFinite(number) && (number + 0).TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture))
            {
                text.Write(digits[..length]);
            }
        }

        text.Write('\n');
        Tally(status);
        if (Environment.TickCount64 >= nextBeat)
        {
            nextBeat = Environment.TickCount64 + BeatMilliseconds;
            text.Flush();
            Flushed?.Invoke();
        }
    }

    public void Dispose() => text.Dispose();

    /// <summary>The rest of a line that starts as expected; null if it starts otherwise, is damaged or has no end.</summary>
    private static string? ReadAfter(Stream input, string start)
    {
        foreach (byte expected in Encoding.UTF8.GetBytes(start))
        {
            if (input.ReadByte() != expected)
            {
                return null;
            }
        }

        var rest = new StringBuilder();
        int next;
        while ((next = input.ReadByte()) > ' ')
        {
            rest.Append((char)next);
        }

        return next == '\n' ? rest.ToString() : null;
    }

    private void Tally(string status)
    {
        CollectionsMarshal.GetValueRefOrAddDefault(counts, status, out _)++;
        Count++;
    }
}
