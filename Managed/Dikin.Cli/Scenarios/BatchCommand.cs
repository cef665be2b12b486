using System.CommandLine;
using System.Diagnostics;
using Dikin.Batch;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli.Scenarios;

/// <summary>Solves streams of scenarios for as long as the run has more, here or elsewhere.</summary>
internal delegate void ScenarioSolver(ParseResult parsed, ScenarioRun run, Settings settings);

/// <summary><c>dikin batch</c>: solves a model under each scenario of a table.</summary>
internal sealed class BatchCommand
{
    private readonly Command command = new("batch", "Solve a model under each scenario of a table.");
    private readonly Argument<string> modelPath = Options.InputFile("A model, in any format that solve reads", "MODEL");
    private readonly Argument<string> tablePath = Options.InputFile("A CSV file with a row for each scenario", "SCENARIOS");
    private readonly Option<string> outputPath =
        new("--output", "-o") { Description = "The CSV file of results", HelpName = "RESULTS.csv", Required = true };
    private readonly Option<string[]> variables = new("--variables")
    {
        Description = "Add the values of these variables: names or patterns with *, parted by commas, or all",
        HelpName = "NAMES",
    };
    private readonly Option<string[]> duals = new("--duals")
    {
        Description = "Add the duals of these rows, given likewise; a variable's name gives its reduced cost",
        HelpName = "NAMES",
    };
    private readonly Option<bool> resume = new("--resume") { Description = "Finish a job that was stopped or killed" };
    private readonly Option<bool> relax = Options.Relax();
    private readonly SolverOptions options;
    private readonly Terminal terminal;
    private readonly ScenarioSolver solve;

    private BatchCommand(Terminal terminal, ScenarioSolver solve)
    {
        this.terminal = terminal;
        this.solve = solve;
        command.Arguments.Add(modelPath);
        command.Arguments.Add(tablePath);
        foreach (Option option in (Option[])[outputPath, variables, duals, resume, relax])
        {
            command.Options.Add(option);
        }

        options = new SolverOptions(command);
        Option Named(string name) => command.Options.Single(option => option.Name == name);
        command.Options.Remove(Named("--report"));
        Named("--quiet").Description = "Print no progress";
        Named("--time-limit").Description = "The longest time for one scenario";
        Named("--max-iter").Description = "The most iterations for one scenario";
        command.SetAction(Run);
    }

    public static Command Create(Terminal terminal, ScenarioSolver? solve = null) =>
        new BatchCommand(terminal, solve ?? SolveHere).command;

    private static void SolveHere(ParseResult parsed, ScenarioRun run, Settings settings)
    {
        var solver = new BatchSolver(run.Model.Template, settings);
        while (run.HasMore)
        {
            solver.SolveStream(run.Fill, item => run.Collect(item.Index, item.Solution, item.Fault), run.Cancellation);
        }
    }

    private int Run(ParseResult parsed)
    {
        long started = Stopwatch.GetTimestamp();
        string[] inputs = [parsed.GetRequiredValue(modelPath), parsed.GetRequiredValue(tablePath)];
        if (inputs is ["-", "-"])
        {
            throw new ArgumentException("The model and the scenarios cannot both come from standard input.");
        }

        string path = parsed.GetRequiredValue(outputPath);
        var output = new OutputFile(path, inputs);
        Job job = options.Begin(parsed, terminal, "Batch", inputs);
        Settings settings = options.Settings(parsed);
        (string? modelDigest, ProblemFile file) = terminal.Read(inputs[0], (stream, name) =>
            (JobInputs.DigestOf(stream), ProblemFile.Read(stream, name, new ReadOptions { Relax = parsed.GetValue(relax) })));
        terminal.Warn(file.Warnings);

        return terminal.Read(inputs[1], (stream, name) =>
        {
            var given = new JobInputs(modelDigest, JobInputs.DigestOf(stream), Describe(parsed, settings));
            using var table = new ScenarioTable(stream, name, terminal.Warn);
            var model = new ScenarioModel(file, table, parsed.GetValue(variables) ?? [], parsed.GetValue(duals) ?? []);
            var session = new Session(parsed, job, settings, stream, table, model);
            Outcome? outcome = null;
            if (output.IsDevice)
            {
                output.Write(rows => outcome = Solve(session, rows, isResumed: false));
            }
            else
            {
                outcome = SolveResumably(session, output, path, inputs, given);
            }

            return Report(outcome!, job, Stopwatch.GetElapsedTime(started));
        });
    }

    /// <summary>The options that the results depend on, as they could be typed.</summary>
    private string Describe(ParseResult parsed, Settings settings)
    {
        (string Name, object? Value)[] stated =
        [
            ("--tol", settings.Tolerance), ("--max-iter", options.MaxIterations(parsed)),
            ("--time-limit", settings.TimeLimit?.TotalSeconds), ("--seed", settings.Seed),
            .. (parsed.GetValue(variables) ?? []).Select(names => (variables.Name, (object?)names)),
            .. (parsed.GetValue(duals) ?? []).Select(names => (duals.Name, (object?)names)),
        ];
        return string.Join(' ', stated
            .Where(option => option.Value is not null)
            .Select(option => FormattableString.Invariant($"{option.Name} {option.Value}")));
    }

    private Outcome SolveResumably(Session session, OutputFile output, string path, string[] inputs, JobInputs given)
    {
        (string rowsPath, string recordPath) = UnfinishedJob.PathsOf(path);
        _ = new OutputFile(rowsPath, inputs);
        _ = new OutputFile(recordPath, inputs);
        using var unfinished = new UnfinishedJob(path, given, session.Parsed.GetValue(resume));
        Outcome outcome = Solve(session, unfinished.Rows, unfinished.IsResumed, unfinished.Discard);
        if (outcome.IsComplete)
        {
            unfinished.Finish(output);
        }
        else
        {
            terminal.Warn([outcome.Results.Count == 0 ? "stopped before the first result"
                : $"stopped; {rowsPath} has the results so far, and the same command with --resume finishes the job"]);
        }

        return outcome;
    }

    private Outcome Solve(Session session, Stream rows, bool isResumed, Action? ifEmpty = null)
    {
        using var results = new ResultWriter(rows, session.Model.Headings);
        if (isResumed)
        {
            terminal.Doing("checking the results so far");
            results.Resume(session.Table);
        }
        else
        {
            results.Begin();
        }

        long kept = results.Count;
        var progress = new BatchProgress(terminal, session.Job.Log, session.TableStream, kept);
        results.Flushed = () => progress.Show(results.Count);
        try
        {
            return terminal.Interruptible(cancellation =>
            {
                var run = new ScenarioRun(session.Table, session.Model, results, terminal) { Cancellation = cancellation };
                solve(session.Parsed, run, session.Settings);
                return new Outcome(results, kept, run.IsComplete);
            });
        }
        finally
        {
            if (results.Count == 0)
            {
                ifEmpty?.Invoke();
            }
        }
    }

    private int Report(Outcome outcome, Job job, TimeSpan elapsed)
    {
        KeyValuePair<string, long>[] counts = [.. outcome.Results.Counts];
        new Result()
            .Add("status", outcome.IsComplete ? "complete" : Result.NameOf(Status.Cancelled))
            .Add("scenarios", outcome.Results.Count)
            .Add("resumed", json => json.WriteNumber("resumed", outcome.Kept), outcome.Kept > 0 ? $"after {outcome.Kept}" : null)
            .Add(
                "statuses",
                json =>
                {
                    json.WriteStartObject("statuses");
                    Array.ForEach(counts, count => json.WriteNumber(count.Key, count.Value));
                    json.WriteEndObject();
                },
                counts.Length == 0 ? null : string.Join(", ", counts.Select(count => $"{count.Value} {count.Key}")))
            .Add("seconds", elapsed.TotalSeconds, "0.000")
            .Print(terminal, job.Json);
        return outcome.IsComplete && outcome.Results.AreAllFirm ? Tool.Success : Tool.NoFirmAnswer;
    }

    private sealed record Session(
        ParseResult Parsed, Job Job, Settings Settings, Stream TableStream, ScenarioTable Table, ScenarioModel Model);

    /// <summary>The rows that were written, how many of them an earlier run left, and whether they are all.</summary>
    private sealed record Outcome(ResultWriter Results, long Kept, bool IsComplete);
}
