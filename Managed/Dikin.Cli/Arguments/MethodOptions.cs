using System.CommandLine;
using System.Globalization;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.Cli;

/// <summary>The options that choose a method, and the accuracy of sampled barriers.</summary>
internal sealed class MethodOptions
{
    private static readonly (string Name, Method Method)[] Methods =
    [
        ("default", Method.Default),
        ("short-step", Method.ShortStep),
        ("primal-short", Method.PrimalShortStep),
        ("primal-long", Method.PrimalLongStep),
        ("primal-dual-short", Method.PrimalDualShortStep),
        ("mizuno-todd-ye", Method.MizunoToddYe),
    ];

    private static readonly (string Name, ShortStepRule Rule)[] Presets =
    [
        ("exact", ShortStepRule.Exact),
        ("exact-large", ShortStepRule.ExactLarge),
        ("inexact", ShortStepRule.Inexact),
        ("inexact-large", ShortStepRule.InexactLarge),
        ("structured", ShortStepRule.Structured),
        ("structured-large", ShortStepRule.StructuredLarge),
    ];

    private static readonly string PresetNames = string.Join(", ", Array.ConvertAll(Presets, preset => preset.Name));

    private readonly Option<string> method = Options.Choice(
        "--method", "How to follow the central path; all but the default are slow", [.. Methods.Select(known => known.Name)]);
    private readonly Option<ShortStepRule?> rule = new("--rule")
    {
        Description = $"The short step's parameters: {PresetNames}, or THETA,KAPPA,EPS1,EPS2",
        HelpName = "RULE",
        CustomParser = result =>
        {
            string text = result.Tokens[0].Value;
            ShortStepRule? parsed = Numbers(text) is [double theta, double kappa, double gradient, double hessian]
                ? new ShortStepRule(theta, kappa, gradient, hessian)
                : Array.Find(Presets, preset => preset.Name.Equals(text, StringComparison.OrdinalIgnoreCase)).Rule;
            if (parsed is null)
            {
                result.AddError(
                    $"--rule must be one of {PresetNames}, or four numbers, not '{text}'.");
            }

            return parsed;
        },
    };
    private readonly Option<DerivativeErrors?> errors = new("--sampling-errors")
    {
        Description = "Enlarge the samples until the gradient's and the Hessian's errors are within these",
        HelpName = "EPS1,EPS2",
        CustomParser = result =>
        {
            if (Numbers(result.Tokens[0].Value) is [double gradient, double hessian])
            {
                return new DerivativeErrors(gradient, hessian);
            }

            result.AddError($"--sampling-errors must be two numbers, as in 0.05,0.2, not '{result.Tokens[0].Value}'.");
            return null;
        },
    };
    private readonly Option<int?> fixedSample = Options.Integer(
        "--fixed-sample", "Use one sample of N points for each sampled cone, and stop when its accuracy ends", 1000);

    /// <summary>Adds the options to a command.</summary>
    public MethodOptions(Command command)
    {
        foreach (Option option in (Option[])[method, rule, errors, fixedSample])
        {
            command.Options.Add(option);
        }
    }

    /// <summary>Adds what only some methods and barriers report.</summary>
    public static Result AddTo(Result result, Solution solution)
    {
        result = solution.IterationBound is int bound ? result.Add("iterationBound", bound) : result;
        return solution.SamplingErrors is { } estimated
            ? result.Add("gradientError", estimated.Gradient, "0.000").Add("hessianError", estimated.Hessian, "0.000")
            : result;
    }

    public Settings Apply(ParseResult parsed, Settings settings)
    {
        settings = settings with
        {
            Method = Array.Find(Methods, known => known.Name == parsed.GetValue(method)).Method,
            ShortStep = parsed.GetValue(rule),
            SamplingErrors = parsed.GetValue(errors),
            FixedSample = parsed.GetValue(fixedSample) ?? 0,
        };
        return settings.SampledBarrier || settings is { SamplingErrors: null, FixedSample: 0 }
            ? settings
            : throw new ArgumentException("--sampling-errors and --fixed-sample need --barrier sampled.");
    }

    /// <summary>The numbers between the commas; none if one is not a number.</summary>
    private static double[] Numbers(string text)
    {
        double[] numbers = Array.ConvertAll(
            text.Split(','),
            part =>
                double.TryParse(part, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN);
        return Array.TrueForAll(numbers, double.IsFinite) ? numbers : [];
    }
}
