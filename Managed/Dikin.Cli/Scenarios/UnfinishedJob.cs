using System.Security.Cryptography;
using System.Text.Json;

namespace Dikin.Cli.Scenarios;

/// <summary>
/// What the results of a batch depend on. A digest is null if its input was a pipe, which can be read only once.
/// </summary>
internal sealed record JobInputs(string? Model, string? Scenarios, string Options)
{
    /// <summary>The SHA-256 of a stream, which is left where it was.</summary>
    public static string? DigestOf(Stream stream)
    {
        if (!stream.CanSeek)
        {
            return null;
        }

        long start = stream.Position;
        byte[] digest = SHA256.HashData(new BufferedStream(stream, 1 << 16));
        stream.Position = start;
        return Convert.ToHexStringLower(digest);
    }
}

/// <summary>
/// The two files of a batch under way: RESULTS.partial has the rows so far, and RESULTS.job says what they were made from.
/// The results themselves appear only when they are whole.
/// </summary>
internal sealed class UnfinishedJob : IDisposable
{
    private const string Format = "dikin-batch-job";
    private const int Version = 1;

    private readonly FileStream record;
    private bool isWorthKeeping = true;

    /// <summary>Starts a job or takes one up, and keeps other processes out of it.</summary>
    /// <param name="output">The path of the results.</param>
    /// <param name="inputs">What this run was given.</param>
    /// <param name="resume">Whether <c>--resume</c> was given.</param>
    public UnfinishedJob(string output, JobInputs inputs, bool resume)
    {
        (string rowsPath, string recordPath) = PathsOf(output);
        if (resume && !File.Exists(recordPath) && !File.Exists(rowsPath) && File.Exists(output))
        {
            throw new IOException($"{output}: there is no unfinished job to resume; without --resume, this file is replaced");
        }

        record = Lock(recordPath, output);
        try
        {
            IsResumed = File.Exists(rowsPath) && File.ReadLines(rowsPath).Skip(1).Any();
            if (IsResumed && (resume ? Obstacle(inputs) : "add --resume to finish it") is string obstacle)
            {
                throw new IOException($"{rowsPath} holds an unfinished job: {obstacle}. To start again, delete that file.");
            }

            if (!IsResumed)
            {
                WriteRecord(inputs);
            }

            Rows = new FileStream(rowsPath, IsResumed ? FileMode.Open : FileMode.Create, FileAccess.ReadWrite, FileShare.Read, 0);
        }
        catch
        {
            record.Dispose();
            throw;
        }
    }

    public FileStream Rows { get; }

    /// <summary>Whether <see cref="Rows"/> is from an earlier run.</summary>
    public bool IsResumed { get; }

    public static (string Rows, string Record) PathsOf(string output) =>
        (RealPath.ToOpen(output + ".partial"), RealPath.ToOpen(output + ".job"));

    /// <summary>Puts the whole results in their place, in one step.</summary>
    public void Finish(OutputFile output)
    {
        Rows.Position = 0;
        output.Write(Rows.CopyTo);
        Discard();
    }

    /// <summary>Has both files deleted at the end.</summary>
    public void Discard() => isWorthKeeping = false;

    public void Dispose()
    {
        Rows.Dispose();
        if (!isWorthKeeping)
        {
            File.Delete(Rows.Name);
        }

        record.Dispose();
        if (!isWorthKeeping)
        {
            File.Delete(record.Name);
        }
    }

    private static FileStream Lock(string path, string output)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException fault) when (File.Exists(path))
        {
            throw new IOException($"{output}: another batch is writing these results", fault);
        }
    }

    private void WriteRecord(JobInputs inputs)
    {
        record.SetLength(0);
        using (var json = new Utf8JsonWriter(record, new JsonWriterOptions { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            json.WriteString("format", Format);
            json.WriteNumber("version", Version);
            json.WriteString("model", inputs.Model);
            json.WriteString("scenarios", inputs.Scenarios);
            json.WriteString("options", inputs.Options);
            json.WriteEndObject();
        }

        record.WriteByte((byte)'\n');
        record.Flush(flushToDisk: true);
    }

    /// <summary>Why the rows so far cannot be kept; null if they can.</summary>
    private string? Obstacle(JobInputs now)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(record);
            string? Text(string key) => document.RootElement.GetProperty(key).GetString();
            return Text("format") != Format || document.RootElement.GetProperty("version").GetInt32() != Version
                    ? "another version of the tool began it"
                : now.Model is null || now.Scenarios is null || Text("model") is null || Text("scenarios") is null
                    ? "input from a pipe cannot be checked for changes"
                : Text("model") != now.Model ? "the model has changed since it began"
                : Text("scenarios") != now.Scenarios ? "the scenarios have changed since it began"
                : Text("options") != now.Options ? $"the options have changed; it began with [{Text("options")}]"
                : null;
        }
        catch (Exception fault) when (fault is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return $"its record {Path.GetFileName(record.Name)} is missing or damaged";
        }
    }
}
