using System.CommandLine;
using System.Globalization;

namespace Dikin.Cli;

/// <summary>Makes the options and arguments that several commands have. Numbers are read the same way in every culture.</summary>
internal static class Options
{
    public static Argument<string> InputFile(string description, string name = "FILE") =>
        new(name) { Description = $"{description}, gzipped or not; - for standard input" };

    public static Option<bool> Json() =>
        new("--json") { Description = "Print the result as one JSON object; all else goes to standard error" };

    public static Option<bool> Relax() => new("--relax") { Description = "Take integer variables as continuous ones" };

    /// <summary>A finite number that passes a test, which <paramref name="requirement"/> words: "a positive number".</summary>
    public static Option<double?> Number(
        string name, string valueName, string description, string requirement, Func<double, bool> test) => new(name)
        {
            Description = description,
            HelpName = valueName,
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (!double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    || !double.IsFinite(value)
                    || !test(value))
                {
                    result.AddError($"{name} must be {requirement}, not '{text}'.");
                }

                return value;
            },
        };

    public static Option<int?> Integer(string name, string description, int least) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            if (!int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value) || value < least)
            {
                result.AddError($"{name} must be a whole number of at least {least}, not '{text}'.");
            }

            return value;
        },
    };

    /// <summary>One of some lower-case words, typed in any case.</summary>
    public static Option<string> Choice(string name, string description, params string[] choices) => new(name)
    {
        Description = description,
        HelpName = string.Join('|', choices),
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value.ToLowerInvariant();
            if (Array.IndexOf(choices, text) < 0)
            {
                result.AddError($"{name} must be one of {string.Join(", ", choices)}, not '{result.Tokens[0].Value}'.");
            }

            return text;
        },
    };
}
