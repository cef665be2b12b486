using System.CommandLine;
using System.Globalization;
using Dikin.Saddle;

namespace Dikin.Cli;

/// <summary>What the commands that solve saddle-point problems share: the choice of step rule, and arrays in a result.</summary>
internal static class SaddleOptions
{
    public static Option<string> Method() => Options.Choice(
        "--method", "The step rule; all but the default, long-step, are proven and slow", "long-step", "basic", "saddle-newton",
        "reduced", "short-step");

    public static StepRule RuleOf(string? name) => name switch
    {
        "basic" => StepRule.Basic,
        "saddle-newton" => StepRule.SaddleNewton,
        "reduced" => StepRule.Reduced,
        "short-step" => StepRule.ShortStep,
        _ => StepRule.LongStep,
    };

    /// <summary>Adds a vector, of which a person sees the first entries.</summary>
    public static Result AddVector(this Result result, string key, ReadOnlySpan<double> vector)
    {
        const int Shown = 12;
        double[] values = vector.ToArray();
        IEnumerable<string> texts = values.Take(Shown).Select(value => value.ToString("g6", CultureInfo.InvariantCulture));
        return result.Add(
            key, json => Result.WriteArray(json, key, values),
            values.Length == 0 ? null : string.Join(' ', texts) + (values.Length > Shown ? " ..." : ""));
    }

    /// <summary>Adds a matrix, as an array of rows, to the JSON only.</summary>
    public static Result AddMatrix(this Result result, string key, double[,] values) => result.Add(
        key,
        json =>
        {
            json.WriteStartArray(key);
            for (int i = 0; i < values.GetLength(0); i++)
            {
                Result.WriteArray(json, null, [.. Enumerable.Range(0, values.GetLength(1)).Select(j => values[i, j])]);
            }

            json.WriteEndArray();
        },
        null);
}
