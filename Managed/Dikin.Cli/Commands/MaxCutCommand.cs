using System.CommandLine;
using Dikin.Applications;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary><c>dikin maxcut</c>: a heavy cut, and the semidefinite bound on the heaviest.</summary>
internal static class MaxCutCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = Options.InputFile("A graph in the Gset format", "GRAPH");
        var command = new Command("maxcut", "Find a heavy cut of a graph, and a bound on the heaviest.") { input };
        var options = new RouteOptions(command, terminal, lowRank: true);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(input);
            Job job = options.Begin(parsed, "Maximum cut", path);
            GraphFile graph = terminal.Read(path, (stream, name) => GraphFile.Read(stream, name));
            terminal.Warn(graph.Warnings);
            BooleanSolution cut = options.Solve(
                parsed,
                job,
                $"relaxation of max-cut: {graph.Vertices} vertices, {graph.Edges.Count} edges",
                (settings, cancellation) => MaxCut.Solve(graph.Vertices, graph.Edges, settings, cancellation));
            Result result = RouteOptions.Summarize(cut, cut.Route).Add("relaxation", cut.Relaxation);
            return options.Finish(
                job, result, "dikin-maxcut", ("sides", "vertex", [.. cut.Signs]), ("diagonal", "vertex", [.. cut.Diagonal]));
        });
        return command;
    }
}
