using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace Dikin.Perf;

/// <summary>Runs benchmarks in this process, so that nothing is rebuilt, at about a second a case.</summary>
internal static class QuickConfig
{
    /// <summary>The command line overrides single figures (--iterationCount 20) or the whole job (--job dry).</summary>
    public static IConfig For(string[] args)
    {
        bool namesJob = args.Any(arg => arg is "--job" or "-j" || arg.StartsWith("--job=", StringComparison.Ordinal));
        var config = ManualConfig.Create(DefaultConfig.Instance).WithArtifactsPath(Path.Combine("artifacts", "benchmarks"));
        config.AddColumn(new Embedded.TailColumn());
        if (namesJob)
        {
            return config.AddJob(Job.Default.WithToolchain(InProcessEmitToolchain.Instance).AsMutator());
        }

        return config.AddJob(Job.Default
            .WithToolchain(InProcessEmitToolchain.Instance)
            .WithIterationTime(TimeInterval.FromMilliseconds(125))
            .WithWarmupCount(3)
            .WithIterationCount(5)
            .WithEvaluateOverhead(false)
            .AsDefault());
    }
}
