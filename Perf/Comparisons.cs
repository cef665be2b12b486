using System.CommandLine;
using System.Diagnostics;
using Dikin.Perf.Dense;
using Dikin.Perf.Explaining;
using Dikin.Perf.Race;
using Dikin.Perf.Semidefinite;
using Dikin.Perf.Sparse;

namespace Dikin.Perf;

/// <summary>The commands of docs/benchmarks.md.</summary>
internal static class Comparisons
{
    public static int Run(string[] args)
    {
        // The runtime and OpenBLAS read their variables as they load, so setting them takes a new process.
        ProcessStartInfo start = Worker.Child(threads: 1, args);
        if (start.Environment.Count != Environment.GetEnvironmentVariables().Count
            || start.Environment.Any(variable => variable.Value != Environment.GetEnvironmentVariable(variable.Key)))
        {
            using Process child = Process.Start(start)!;
            child.WaitForExit();
            return child.ExitCode;
        }

        try
        {
            RootCommand commands =
                [RaceCommand.Create(), FactorCommand.Factor(), FactorCommand.Ordering(), KernelsCommand.Create(),
                    ScalingCommand.Create(), SemidefiniteCommand.Create(),
                    ExplainingCommands.Conflicts(), ExplainingCommands.Polish()];
            return commands.Parse(args).Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false });
        }
        catch (Exception fault)
            when (fault is ArgumentException or IOException or DllNotFoundException or Dikin.Dense.BackendUnavailableException)
        {
            Console.Error.WriteLine(fault.Message);
            return 2;
        }
    }
}
