using System.CommandLine;
using System.CommandLine.Help;
using Dikin.Cli;

namespace Dikin.Cluster.Cli;

/// <summary>The commands of <c>dikin-cluster</c>.</summary>
internal static class ClusterTool
{
    private const string Description = """
        Solves a model under each scenario of a table, on the workers of a cluster.
        With no options, the cluster is on this machine's loopback address:
          dikin-cluster worker
          dikin-cluster batch workshop.mps scenarios.csv --output results.csv
        """;

    public static int Run(string[] args, Terminal terminal) => Tool.Run(
        new Command("dikin-cluster", Description)
        {
            new HelpOption(),
            new VersionOption(),
            WorkerCommand.Create(terminal),
            ClusterBatchCommand.Create(terminal),
        },
        args, terminal);
}
