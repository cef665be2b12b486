using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.Cluster;

/// <summary>The settings that travel. A library's path never does, so that no client can make a worker load code.</summary>
[GenerateSerializer, Immutable, Alias("settings")]
internal sealed record SettingsMessage(
    double Tolerance, int MaxIterations, TimeSpan? TimeLimit, int Method, int Backend, bool SampledBarrier, int FixedSample,
    int Seed, double[]? SamplingErrors, double[]? ShortStep, bool IsShortStepStructured, long? MaxMembershipCalls)
{
    public static SettingsMessage Of(Settings settings)
    {
        ShortStepRule? rule = settings.ShortStep;
        var message = new SettingsMessage(
            settings.Tolerance, settings.MaxIterations, settings.TimeLimit, (int)settings.Method, (int)settings.Backend,
            settings.SampledBarrier, settings.FixedSample, settings.Seed,
            settings.SamplingErrors is { } errors ? [errors.Gradient, errors.Hessian] : null,
            rule is null ? null : [rule.Theta, rule.Kappa, rule.GradientError, rule.HessianError], rule?.IsStructured ?? false,
            settings.MaxMembershipCalls);

        // Comparing the whole record also catches a setting that this message does not know.
        string? local =
            settings.BackendPath is not null ? "The back end's path"
            : settings.Progress is not null ? "A progress callback"
            : settings.FeasibleStart is not null ? "A feasible start"
            : message.ToSettings() != settings with { Threads = 1, MaxIterations = settings.MaxIterations }
                ? "One of the settings"
            : null;
        return local is null ? message : throw new NotSupportedException($"{local} cannot be sent to the workers of a cluster.");
    }

    public Settings ToSettings() => new()
    {
        Tolerance = Tolerance,
        MaxIterations = MaxIterations,
        TimeLimit = TimeLimit,
        MaxMembershipCalls = MaxMembershipCalls,
        Method = (Method)Method,
        Backend = (Backend)Backend,
        SampledBarrier = SampledBarrier,
        FixedSample = FixedSample,
        Seed = Seed,
        SamplingErrors = SamplingErrors is [double gradient, double hessian] ? new DerivativeErrors(gradient, hessian) : null,
        ShortStep = ShortStep is [double theta, double kappa, double gradientError, double hessianError]
            ? new ShortStepRule(theta, kappa, gradientError, hessianError, IsShortStepStructured)
            : null,
    };
}
