using System.CommandLine;
using System.Runtime.InteropServices;
using Dikin.Cli;
using Microsoft.Extensions.Logging;

namespace Dikin.Cluster.Cli;

/// <summary><c>dikin-cluster worker</c>: serves a cluster until Ctrl-C or SIGTERM.</summary>
internal static class WorkerCommand
{
    public static Command Create(Terminal terminal)
    {
        Option<int?> threads = Options.Integer("--threads", "How many threads solve problems (default one on each processor)", 1);
        var command = new Command("worker", "Join a cluster, or found it, and solve its problems until stopped.") { threads };
        var options = new ClusterOptions(command, listens: true);
        command.SetAction(parsed =>
        {
            using ILoggerFactory? details = options.OrleansLog(parsed);
            ClusterSettings settings = options.Settings(parsed) with
            {
                Log = terminal.Output.WriteLine,
                LoggerFactory = details,
            };
            ServeAsync(settings, parsed.GetValue(threads), terminal).GetAwaiter().GetResult();
            return Tool.Success;
        });
        return command;
    }

    private static async Task ServeAsync(ClusterSettings settings, int? threads, Terminal terminal)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(terminal.Interrupt);
        using PosixSignalRegistration interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using PosixSignalRegistration terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            await using ClusterWorker worker = await ClusterWorker.StartAsync(settings, threads, stop.Token);
            terminal.Output.WriteLine($"worker {worker.Endpoint} is ready; Ctrl-C stops it");
            await Task.Delay(Timeout.Infinite, stop.Token);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            terminal.Output.WriteLine("the worker has stopped");
        }

        // A second signal ends the process at once.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            _ = stop.CancelAsync();
        }
    }
}
