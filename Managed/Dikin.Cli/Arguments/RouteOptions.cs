using System.CommandLine;
using System.Globalization;
using Dikin.Applications;
using Dikin.Cli.Reports;
using Dikin.Problems;
using Dikin.Subgradient;

namespace Dikin.Cli;

/// <summary>What the commands with a choice of route share: their options, their log, and the form of their result.</summary>
internal sealed class RouteOptions
{
    private static readonly string[] Names = ["auto", "interior-point", "subgradient", "low-rank"];
    private readonly Option<string> method;
    private readonly Option<double?> gap = Options.Number(
        "--gap", "G", "The relative gap to stop at (default 0.01 for subgradient, otherwise 100 times --tol)",
        "a number between 0 and 1", value => value is > 0 and < 1);
    private readonly SolverOptions solver;
    private readonly Terminal terminal;

    public RouteOptions(Command command, Terminal terminal, bool lowRank = false)
    {
        this.terminal = terminal;
        solver = new SolverOptions(command, "Write the answer, and the proof of its bound, as JSON or .csv");
        method =
            Options.Choice("--method", "The route (default auto: by predicted memory and time)", lowRank ? Names : Names[..^1]);
        command.Options.Add(method);
        command.Options.Add(gap);
    }

    public static Result Summarize(BoundedSolution solution, Route route) => new Result(solution.Status)
        .Add("objective", solution.Objective)
        .Add("bound", solution.Bound)
        .Add("gap", solution.Gap, "0.0e+00")
        .Add("method", Names[(int)route])
        .Add("iterations", solution.Iterations)
        .Add("seconds", solution.Elapsed.TotalSeconds, "0.000###");

    /// <inheritdoc cref="SolverOptions.Begin"/>
    public Job Begin(ParseResult parsed, string title, params string[] inputs) => solver.Begin(parsed, terminal, title, inputs);

    public T Solve<T>(ParseResult parsed, Job job, string description, Func<RouteSettings, CancellationToken, T> solve)
    {
        var settings = new RouteSettings
        {
            Route = (Route)Math.Max(0, Array.IndexOf(Names, parsed.GetValue(method))),
            Gap = parsed.GetValue(gap),
            Solver = solver.Settings(parsed) with { Progress = job.Follow(description, StartLog) },
        };
        settings = settings with { MaxSteps = solver.MaxIterations(parsed) ?? settings.MaxSteps };
        return job.Solve(cancellation => solve(settings, cancellation));
    }

    /// <summary>
    /// Prints the result, writes it to the output file with the answer and to the report, and returns the exit status.
    /// </summary>
    public int Finish(Job job, Result result, string format, params (string Key, string Noun, double[] Values)[] answer)
    {
        int status = result.Print(terminal, job.Json);
        AnswerFile.Write(
            job.Output, format, result, json => Array.ForEach(answer, part => Result.WriteArray(json, part.Key, part.Values)),
            Array.ConvertAll(answer, part => AnswerPart.Numbered(part.Key, part.Noun, part.Values)));
        job.WriteReport(result, page => AddTables(page, answer));
        return status;
    }

    private static void AddTables(ReportPage page, (string Key, string Noun, double[] Values)[] answer)
    {
        page.Heading("Answer");
        foreach ((string key, string noun, double[] values) in answer)
        {
            page.Table(
                char.ToUpperInvariant(key[0]) + key[1..], [noun, "value"],
                values.Select((value, k) => (string[])[$"{k + 1}", ReportPage.Number(value)]));
        }
    }

    private static Action<IterationInfo> StartLog(TextWriter log)
    {
        log.WriteLine();
        log.WriteLine("     iter        objective            bound      gap  seconds");
        return info => log.WriteLine(Line(info));
    }

    private static string Line(IterationInfo info) => string.Create(
        CultureInfo.InvariantCulture,
        $"{info.Iteration,9}{info.Objective,17:0.00000000e+00}{info.DualObjective,17:0.00000000e+00}"
        + $"{info.Gap,9:0.0e+00}{info.Elapsed.TotalSeconds,9:0.000}");
}
