using System.CommandLine;
using Dikin.Applications;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary><c>dikin cover</c>: the cheapest fractional cover.</summary>
internal static class CoverCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = Options.InputFile("An OR-Library set-covering file");
        var command = new Command("cover", "Find the cheapest fractional cover of a set-covering problem.") { input };
        var options = new RouteOptions(command, terminal);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(input);
            Job job = options.Begin(parsed, "Fractional cover", path);
            SetCoverFile file = terminal.Read(path, (stream, name) => SetCoverFile.Read(stream, name));
            terminal.Warn(file.Warnings);
            CoveringSolution cover = options.Solve(
                parsed,
                job,
                $"cover: {file.Matrix.Rows} rows, {file.Matrix.Columns} columns, {file.Matrix.Values.Length} nonzeros",
                (settings, cancellation) => Covering.Solve(file.Matrix, file.Costs, default, settings, cancellation));
            terminal.Warn(cover.Status == Status.PrimalInfeasible ? [$"no column covers row {cover.Prices.IndexOf(1) + 1}"] : []);
            return options.Finish(
                job, RouteOptions.Summarize(cover, cover.Route), "dikin-cover",
                ("cover", "column", [.. cover.X]), ("prices", "row", [.. cover.Prices]));
        });
        return command;
    }
}
