using System.CommandLine;
using System.Globalization;
using System.Text.Json;
using Dikin.Saddle;

namespace Dikin.Cli;

/// <summary>What the commands that solve saddle-point problems share: the choice of step rule, and arrays in a result.</summary>
internal static class SaddleOptions
{
    public static Option<string> Method() => Options.Choice(
        "--method", "The step rule; all but the default, long-step, are proven and slow", "long-step", "basic", "saddle-newton",
        "reduced",
        "short-step");

    public static StepRule RuleOf(string? name) => name switch
    {
        "basic" => StepRule.Basic,
        "saddle-newton" => StepRule.SaddleNewton,
        "reduced" => StepRule.Reduced,
        "short-step" => StepRule.ShortStep,
        _ => StepRule.LongStep,
    };

    /// <summary>Adds a vector, of which a person sees the first entries.</summary>
    public static Result AddVector(this Result result, string key, ReadOnlyMemory<double> values)
    {
        const int Shown = 12;
        IEnumerable<string> texts =
            values.ToArray().Take(Shown).Select(value => value.ToString("g6", CultureInfo.InvariantCulture));
        return result.Add(
            key, json => WriteArray(json, key, values.ToArray()),
            values.IsEmpty ? null : string.Join(' ', texts) + (values.Length > Shown ? " ..." : ""));
    }

    /// <summary>Adds a matrix, as an array of rows, to the JSON only.</summary>
    public static Result AddMatrix(this Result result, string key, double[,] values) => result.Add(
        key,
        json =>
        {
            json.WriteStartArray(key);
            for (int i = 0; i < values.GetLength(0); i++)
            {
                WriteArray(json, null, Enumerable.Range(0, values.GetLength(1)).Select(j => values[i, j]));
            }

            json.WriteEndArray();
        },
        null);

    public static void WriteArray(Utf8JsonWriter json, string? key, IEnumerable<double> values)
    {
        if (key is not null)
        {
            json.WritePropertyName(key);
        }

        json.WriteStartArray();
        foreach (double value in values)
        {
            json.WriteNumberValue(value == 0 ? 0 : value);
        }

        json.WriteEndArray();
    }
}
