using System.Text.Json;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>The JSON file of <c>--output</c>. Keys may be added; a change to the meaning of one needs a new version.</summary>
internal static class SolutionFile
{
    private const int Version = 1, FlushBytes = 1 << 16;

    public static void Write(Stream stream, Result summary, ProblemFile file, Solution solution)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        json.WriteStartObject();
        json.WriteString("format", "dikin-solution");
        json.WriteNumber("version", Version);
        json.WriteString("name", file.Name);
        json.WriteString("sense", file.Maximize ? "maximize" : "minimize");
        summary.WriteMembers(json);
        WriteValues(json, "variables", file.Variables(solution));
        WriteValues(json, "rows", file.Rows(solution));
        json.WriteEndObject();
        json.Flush();
        stream.WriteByte((byte)'\n');
    }

    private static void WriteValues(Utf8JsonWriter json, string key, IEnumerable<FileValue> values)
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
