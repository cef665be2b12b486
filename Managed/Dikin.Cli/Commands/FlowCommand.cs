using System.CommandLine;
using Dikin.Applications;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary><c>dikin flow</c>: the largest share of all trips that a road network carries at once.</summary>
internal static class FlowCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> net = Options.InputFile("A TNTP network file", "NET"),
            trips = Options.InputFile("A TNTP trips file", "TRIPS");
        var command =
            new Command("flow", "Find the largest share of all demands that fits into a network at once.") { net, trips };
        var options = new RouteOptions(command, terminal);
        command.SetAction(parsed =>
        {
            string netPath = parsed.GetRequiredValue(net), tripsPath = parsed.GetRequiredValue(trips);
            Job job = options.Begin(parsed, "Concurrent flow", netPath, tripsPath);
            TntpNetwork network = terminal.Read(netPath, (stream, name) => TntpNetwork.Read(stream, name));
            TntpTrips table = terminal.Read(tripsPath, (stream, name) => TntpTrips.Read(stream, name));
            terminal.Warn([.. network.Warnings, .. table.Warnings]);
            FlowSolution flow = options.Solve(
                parsed,
                job,
                $"flow: {network.Links.Count} links, {table.Demands.Count} demands",
                (settings, cancellation) =>
                    ConcurrentFlow.Solve(network.Links, table.Demands, network.FirstThroughNode, settings, cancellation));
            terminal.Warn(
                flow.Unreachable is var (from, to) ? [$"no route leads from node {from} to node {to}, so no share fits"] : []);
            return options.Finish(
                job, RouteOptions.Summarize(flow, flow.Route), "dikin-flow",
                ("flows", "link", [.. flow.Flows]), ("lengths", "link", [.. flow.Lengths]));
        });
        return command;
    }
}
