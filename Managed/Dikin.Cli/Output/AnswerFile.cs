using System.Text;
using System.Text.Json;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary>Named values of one kind, as the CSV form of an answer lists them.</summary>
internal sealed record AnswerPart(string Kind, IEnumerable<FileValue> Values)
{
    /// <summary>Values that are known by their position, and named like "link 1".</summary>
    public static AnswerPart Numbered(string kind, string noun, double[] values, int first = 1) =>
        new(kind, values.Select((value, k) => new FileValue($"{noun} {first + k}", value, double.NaN)));
}

/// <summary>
/// The file of <c>--output</c>: CSV if its name says so, and otherwise JSON. Keys, kinds and last columns may be added; a change
/// to the meaning of one needs a new version.
/// </summary>
internal static class AnswerFile
{
    private const int Version = 1, FlushBytes = 1 << 16;

    /// <summary>Writes the result and then the answer, if there is a file to write.</summary>
    /// <param name="target">The file.</param>
    /// <param name="format">The name of the JSON format.</param>
    /// <param name="result">What the command printed.</param>
    /// <param name="writeAnswer">Writes the answer as JSON.</param>
    /// <param name="parts">The answer for CSV.</param>
    public static void Write(
        OutputFile? target, string format, Result result, Action<Utf8JsonWriter> writeAnswer, params AnswerPart[] parts)
    {
        if (target?.Extension == "csv")
        {
            target.Write(stream => WriteCsv(stream, result, parts));
        }
        else
        {
            target?.Write(stream => WriteJson(stream, format, result, writeAnswer));
        }
    }

    public static void WriteValues(Utf8JsonWriter json, string key, IEnumerable<FileValue> values)
    {
        json.WriteStartArray(key);
        foreach ((string name, double value, double dual) in values)
        {
            json.WriteStartObject();
            json.WriteString("name", name);
            Result.WriteNumber(json, "value", value);
            Result.WriteNumber(json, "dual", dual);
            json.WriteEndObject();
            if (json.BytesPending > FlushBytes)
            {
                json.Flush();
            }
        }

        json.WriteEndArray();
    }

    private static void WriteJson(Stream stream, string format, Result result, Action<Utf8JsonWriter> writeAnswer)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteString("format", format);
        json.WriteNumber("version", Version);
        result.WriteMembers(json);
        writeAnswer(json);
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    private static void WriteCsv(Stream stream, Result result, AnswerPart[] parts)
    {
        if (parts.Length == 0)
        {
            throw new NotSupportedException("This answer has no form in CSV; end the name of --output in .json.");
        }

        // Excel needs the byte-order mark to read UTF-8, but many scripts trip over it, so plain ASCII goes without.
        bool marked = parts.Any(part => part.Values.Any(value => !Ascii.IsValid(value.Name)));
        using var text = new StreamWriter(stream, new UTF8Encoding(marked), FlushBytes, leaveOpen: true) { NewLine = "\n" };
        text.WriteLine("kind,name,value,dual");
        text.WriteLine($"result,{Result.NameOf(result.Outcome!.Value)},{CsvText.Number(result.Objective)},");
        foreach ((string kind, IEnumerable<FileValue> values) in parts)
        {
            foreach ((string name, double value, double dual) in values)
            {
                text.WriteLine($"{kind},{CsvText.Name(name)},{CsvText.Number(value)},{CsvText.Number(dual)}");
            }
        }
    }
}
