using System.CommandLine;
using Dikin.Cli;
using Dikin.Cli.Scenarios;
using Dikin.Problems;
using Microsoft.Extensions.Logging;

namespace Dikin.Cluster.Cli;

/// <summary>
/// <c>dikin-cluster batch</c>: the command <c>dikin batch</c>, with a cluster in the place of the local solver.
/// </summary>
internal sealed class ClusterBatchCommand
{
    private readonly Command command;
    private readonly ClusterOptions options;
    private readonly Terminal terminal;

    private ClusterBatchCommand(Terminal terminal)
    {
        this.terminal = terminal;
        command = BatchCommand.Create(
            terminal, (parsed, run, settings) => SolveAsync(parsed, run, settings).GetAwaiter().GetResult());
        command.Options.Single(option => option.Name == "--threads").Description = "Has no effect: each worker has its own";
        options = new ClusterOptions(command, listens: false);
    }

    public static Command Create(Terminal terminal) => new ClusterBatchCommand(terminal).command;

    private async Task SolveAsync(ParseResult parsed, ScenarioRun run, Settings settings)
    {
        using ILoggerFactory? details = options.OrleansLog(parsed);
        ClusterSettings cluster = options.Settings(parsed) with
        {
            Log = parsed.GetValue<bool>("--quiet") ? null : line => terminal.Error.WriteLine(Terminal.Printable(line)),
            LoggerFactory = details,
        };
        try
        {
            terminal.Doing("connecting");
            await using ClusterConnection connection = await ClusterConnection.OpenAsync(cluster, run.Cancellation);
            var solver = new ClusterSolver(connection, run.Model.Template, settings)
            {
                Parts = run.Model.WantsDuals ? SolutionParts.All : run.Model.WantsVariables ? SolutionParts.X
                    : SolutionParts.None,
            };
            terminal.Doing("waiting for the first results");
            while (run.HasMore)
            {
                await foreach (ClusterResult result in solver.SolveStreamAsync(run.Fill, run.Cancellation))
                {
                    run.Collect(result.Index, result.Solution, result.Fault);
                }
            }
        }
        catch (OperationCanceledException) when (run.Cancellation.IsCancellationRequested)
        {
            // The run is left incomplete, which the command reports.
        }
    }
}
