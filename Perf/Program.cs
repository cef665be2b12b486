using System.CommandLine;
using BenchmarkDotNet.Running;
using Dikin.Perf;
using Dikin.Perf.Embedded;
using Dikin.Perf.Race;

if (args is ["race", ..])
{
    try
    {
        RootCommand commands = [RaceCommand.Create()];
        return commands.Parse(args).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
    }
    catch (Exception fault) when (fault is ArgumentException or IOException or DllNotFoundException)
    {
        Console.Error.WriteLine(fault.Message);
        return 2;
    }
}

if (args is [Worker.Command])
{
    return Worker.Serve();
}

if (args is ["throughput", .. var families])
{
    return EmbeddedReports.Throughput(families);
}

if (args is ["warm"])
{
    return EmbeddedReports.WarmStarts();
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
