using System.CommandLine;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>
/// The options of every command that solves something: the solver's settings, and where the log and the result go.
/// </summary>
internal sealed class SolverOptions
{
    private readonly Option<bool> json = Options.Json();
    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Print no iteration log" };
    private readonly Option<double?> tolerance = Options.Number(
        "--tol", "T", "Bound on the relative residuals and gap (default 1e-8)", "a number between 0 and 1",
        value => value is > 0 and < 1);
    private readonly Option<double?> timeLimit = Options.Number(
        "--time-limit", "SECONDS", "Stop after this long, with the best point so far", "a number of seconds", value =>
            value >= 0);
    private readonly Option<int?> iterations = Options.Integer("--max-iter", "Stop after this many iterations", 0);
    private readonly Option<int?> threads = Options.Integer("--threads", "The most threads to use (default 1)", 1);
    private readonly Option<string> backend = Options.Choice(
        "--backend", "Who does the dense linear algebra (default auto)", "auto", "mkl", "openblas", "managed");
    private readonly Option<string> backendPath =
        new("--backend-path") { Description = "The library file of MKL or OpenBLAS", HelpName = "FILE" };
    private readonly Option<int?> seed = Options.Integer("--seed", "Seed of the random choices (default 0)", 0);
    private readonly Option<string> report =
        new("--report") { Description = "Write the result, with plots, as one HTML page", HelpName = "FILE.html" };
    private readonly Option<string> output = new("--output", "-o") { HelpName = "FILE" };

    /// <summary>
    /// Adds the options to a command. It gets <c>--output</c> only if there is a description of what that writes.
    /// </summary>
    public SolverOptions(Command command, string? outputHelp = null)
    {
        if ((output.Description = outputHelp) is not null)
        {
            command.Options.Add(output);
        }

        foreach (Option option in (Option[])[report, json, quiet, tolerance, timeLimit, iterations, threads, backend, backendPath,
            seed])
        {
            command.Options.Add(option);
        }
    }

    public int? MaxIterations(ParseResult parsed) => parsed.GetValue(iterations);

    /// <summary>Checks the output files before any work is done. The log goes to standard error beside JSON.</summary>
    public Job Begin(ParseResult parsed, Terminal terminal, string title, params string[] inputs)
    {
        OutputFile? Target(Option<string> option) => parsed.GetValue(option) is string path ? new OutputFile(path, inputs) : null;
        bool asJson = parsed.GetValue(json);
        var job = new Job(terminal, $"{title}: {string.Join(", ", Array.ConvertAll(inputs, NameOf))}")
        {
            Json = asJson,
            Log = parsed.GetValue(quiet) ? null : asJson ? terminal.Error : terminal.Output,
            Output = Target(output),
            Report = Target(report),
        };
        return job.Report?.Clashes(job.Output) == true ? throw new IOException("--report and --output name the same file") : job;

        static string NameOf(string path) => path == "-" ? "standard input" : Path.GetFileName(path);
    }

    public Settings Settings(ParseResult parsed)
    {
        const double LongestSeconds = 1e9;
        Settings defaults = parsed.GetValue(iterations) is int most ? new Settings { MaxIterations = most } : new Settings();
        return defaults with
        {
            Tolerance = parsed.GetValue(tolerance) ?? defaults.Tolerance,
            TimeLimit =
                parsed.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, LongestSeconds)) : null,
            Threads = parsed.GetValue(threads) ?? defaults.Threads,
            Backend = parsed.GetValue(backend) switch
            {
                "mkl" => Backend.Mkl,
                "openblas" => Backend.OpenBlas,
                "managed" => Backend.Managed,
                _ => Backend.Auto,
            },
            BackendPath = parsed.GetValue(backendPath),
            Seed = parsed.GetValue(seed) ?? defaults.Seed,
        };
    }
}
