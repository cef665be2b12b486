using System.Text.Json;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary>The JSON file of <c>--output</c>. Keys may be added; a change to the meaning of one needs a new version.</summary>
internal static class AnswerFile
{
    private const int Version = 1, FlushBytes = 1 << 16;

    /// <summary>Writes the result and then the answer, if there is a file to write.</summary>
    public static void Write(OutputFile? target, string format, Result result, Action<Utf8JsonWriter> writeAnswer) =>
        target?.Write(stream =>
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
        });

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
}
