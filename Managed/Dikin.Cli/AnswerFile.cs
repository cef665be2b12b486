using System.Text.Json;

namespace Dikin.Cli;

/// <summary>
/// The JSON file of an application's <c>--output</c>. Keys may be added; a change to the meaning of one needs a new version.
/// </summary>
internal static class AnswerFile
{
    private const int Version = 1;

    /// <summary>Writes the result and then the answer, if there is a file to write.</summary>
    public static void Write(OutputFile? target, string format, Result result, Action<Utf8JsonWriter> writeAnswer) =>
        target?.Write(stream =>
        {
            using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
            json.WriteStartObject();
            json.WriteString("format", format);
            json.WriteNumber("version", Version);
            result.WriteMembers(json);
            writeAnswer(json);
            json.WriteEndObject();
        });

    public static void WriteArray(Utf8JsonWriter json, string key, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(key);
        foreach (double value in values)
        {
            if (double.IsFinite(value))
            {
                json.WriteNumberValue(value);
            }
            else
            {
                json.WriteNullValue();
            }
        }

        json.WriteEndArray();
    }
}
