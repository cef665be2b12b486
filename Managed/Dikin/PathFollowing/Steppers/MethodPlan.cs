using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sampling;

namespace Dikin.PathFollowing;

/// <summary>Turns the settings' method and error limits into an embedding with the right blocks, and a stepper for it.</summary>
internal sealed class MethodPlan
{
    /// <summary>Where a fixed sample's accuracy ends for long steps, unless the settings say otherwise.</summary>
    private static readonly DerivativeErrors FixedSampleLimit = new(0.1, 0.25);

    private readonly Settings settings;
    private readonly ShortStepRule? rule;

    /// <summary>Bounds on the errors of all the barriers together.</summary>
    private readonly DerivativeErrors errors;

    /// <param name="problem">The user's problem.</param>
    /// <param name="scaled">What presolve and scaling made of it.</param>
    /// <param name="settings">The settings.</param>
    /// <param name="context">What the cones are lent.</param>
    public MethodPlan(Problem problem, Problem scaled, Settings settings, ConeContext context)
    {
        this.settings = settings;
        CheckCovered(problem, settings.Method);
        int sampledCones = 0;
        foreach (Cone cone in scaled.ConeArray)
        {
            sampledCones += cone.Membership is null ? 0 : 1;
            errors = errors.With(cone.BarrierErrors);
        }

        DerivativeErrors? limit = sampledCones > 0 ? settings.SamplingErrors : null;
        if (settings.Method == Method.ShortStep)
        {
            rule = settings.ShortStep
                ?? (errors != default ? ShortStepRule.Inexact
                    : sampledCones > 0 ? ShortStepRule.Structured : ShortStepRule.Exact);
            double left = Math.Sqrt(Math.Max(0, (rule.GradientError * rule.GradientError) - (errors.Gradient * errors.Gradient)));
            limit ??= sampledCones > 0 ? new(left, rule.HessianError) : null;
            errors = errors.With(limit ?? default);
            CheckPermitted(rule, errors, limit);
            scaled = scaled.WithCones(cone => cone.ByBarrier());
        }

        if (settings.Method is Method.PrimalShortStep or Method.PrimalLongStep)
        {
            scaled = scaled.WithCones(cone => cone.IsOrthant ? new PrimalOrthant(cone.Dimension) : cone);
        }

        if (settings.FixedSample > 0 && sampledCones > 0)
        {
            DerivativeErrors each = Share(limit ?? FixedSampleLimit, sampledCones);
            int index = 0;
            scaled = scaled.WithCones(cone => cone.Membership is not { } tested ? cone : new BarrierCone(
                new FixedSampleBarrier(
                    tested, settings.FixedSample, each, new RandomStream((ulong)context.Seed).Fork(index++), context.ShouldStop),
                isForDual: true));
        }

        Embedding = new Embedding(scaled, context);
        List<ISampled> sampled = [];
        foreach (ConeBlock block in Embedding.Blocks)
        {
            if ((block as ISampled ?? (block as BarrierBlock)?.Barrier as ISampled) is { } estimated)
            {
                sampled.Add(estimated);
            }

            if (limit is { } whole && block is SampledBlock walking)
            {
                walking.Control.Require(Share(whole, sampledCones), reuses: rule is not null);
            }
        }

        Sampled = [.. sampled];
    }

    public Embedding Embedding { get; }

    public ISampled[] Sampled { get; }

    /// <summary>The estimated errors of all the sampled barriers together; null if there are none.</summary>
    public static DerivativeErrors? EstimateErrors(ISampled[] sampled) =>
        sampled.Length == 0 ? null : sampled.Aggregate(default(DerivativeErrors), (sum, one) => sum.With(one.EstimateErrors()));

    /// <summary>The named method's stepper. For the default method, the blocks decide.</summary>
    public Stepper CreateStepper(NewtonSystem system, StartingData start) => settings.Method switch
    {
        Method.ShortStep => new ShortStepper(Embedding, system, start, rule!, errors),
        Method.PrimalShortStep => new PrimalBarrierStepper(Embedding, system, start, longSteps: false),
        Method.PrimalLongStep => new PrimalBarrierStepper(Embedding, system, start, longSteps: true),
        Method.PrimalDualShortStep => new PrimalDualShortStepper(Embedding, system, start),
        Method.MizunoToddYe => new MizunoToddYeStepper(Embedding, system, start),
        _ when LinearStepper.Suits(Embedding) => new LinearStepper(Embedding, system),
        _ when Embedding.Blocks.All(block => block.HasPrimalDualScaling) => new MehrotraStepper(Embedding, system),
        _ when BarrierStepper.Suits(Embedding.Blocks) => new BarrierStepper(Embedding, system),
        _ => new CurveStepper(Embedding, system),
    };

    private static DerivativeErrors Share(DerivativeErrors whole, int cones) =>
        whole with { Gradient = whole.Gradient / Math.Sqrt(cones) };

    private static void CheckCovered(Problem problem, Method method)
    {
        if (method != Method.Default && problem.P.Entries.AsSpan().ContainsAnyExcept(0.0))
        {
            throw new ArgumentException(
                $"The method {method} needs a linear objective, and this one is quadratic. The default method takes it.");
        }

        if (method is not (Method.Default or Method.ShortStep)
            && Array.Find(problem.ConeArray, cone => !cone.IsSeparable) is { } other)
        {
            throw new ArgumentException(
                $"The method {method} is for linear programs, and this problem has a {other.GetType().Name}. "
                + "The default and short-step methods take any cone.");
        }
    }

    private static void CheckPermitted(ShortStepRule rule, DerivativeErrors errors, DerivativeErrors? sampling)
    {
        if (sampling is { Gradient: <= 0 } or { Hessian: <= 0 })
        {
            throw new ArgumentException("The short-step rule leaves no room for errors, and a sampled cone always has some.");
        }

        if (errors.Gradient > (1 + 1e-12) * rule.GradientError || errors.Hessian > rule.HessianError)
        {
            throw new ArgumentException(
                FormattableString.Invariant(
                    $"The barriers together have errors ε₁ = {errors.Gradient:g3} and ε₂ = {errors.Hessian:g3}, ")
                + FormattableString.Invariant(
                    $"but the short-step rule permits {rule.GradientError:g3} and {rule.HessianError:g3}."));
        }
    }
}
