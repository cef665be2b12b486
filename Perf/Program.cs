using BenchmarkDotNet.Running;
using Dikin.Perf;
using Dikin.Perf.Embedded;
using Dikin.Perf.Race;

if (args is ["race" or "factor" or "ordering" or "kernels" or "scaling" or "semidefinite" or "conflicts" or "polish", ..])
{
    return Comparisons.Run(args);
}

if (args is [Worker.Command])
{
    return Worker.Serve();
}

if (args is ["throughput", .. var families])
{
    return EmbeddedReports.Throughput(families);
}

if (args is ["warm", .. var sequences])
{
    return EmbeddedReports.WarmStarts(sequences);
}

if (args is ["cold"])
{
    return SmallFiles.Report();
}

if (args is ["latency", .. var options])
{
    return EmbeddedReports.Latency(options);
}

if (args is ["sampled", .. string[] rest])
{
    return Dikin.Perf.Sampling.SampledCommands.Run(rest);
}

var summaries = BenchmarkSwitcher.FromAssembly(typeof(QuickConfig).Assembly).Run(args, QuickConfig.For(args));
return summaries.Any(s => s.HasCriticalValidationErrors || s.Reports.Any(report => !report.Success)) ? 1 : 0;
