using System.CommandLine;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>The options of every command that solves something: the solver's settings, and where the log and the result go.</summary>
internal sealed class SolverOptions
{
    private readonly Option<bool> json = Options.Json();
    private readonly Option<bool> quiet = new("--quiet", "-q") { Description = "Print no iteration log" };
    private readonly Option<double?> tolerance = Options.Number(
        "--tol", "T", "Bound on the relative residuals and gap (default 1e-8)", "a number between 0 and 1",
        value => value is > 0 and < 1);
    private readonly Option<double?> timeLimit = Options.Number(
        "--time-limit", "SECONDS", "Stop after this long, with the best point so far", "a number of seconds", value => value >= 0);
    private readonly Option<int?> iterations = Options.Integer("--max-iter", "Stop after this many iterations", 0);
    private readonly Option<int?> threads = Options.Integer("--threads", "The most threads to use (default 1)", 1);
    private readonly Option<string> backend = Options.Choice(
        "--backend", "Who does the dense linear algebra (default auto)", "auto", "mkl", "openblas", "managed");
    private readonly Option<string> backendPath =
        new("--backend-path") { Description = "The library file of MKL or OpenBLAS", HelpName = "FILE" };
    private readonly Option<int?> seed = Options.Integer("--seed", "Seed of the random choices (default 0)", 0);

    /// <summary>Adds the options to a command.</summary>
    public SolverOptions(Command command)
    {
        foreach (Option option in (Option[])[json, quiet, tolerance, timeLimit, iterations, threads, backend, backendPath, seed])
        {
            command.Options.Add(option);
        }
    }

    public bool Json(ParseResult parsed) => parsed.GetValue(json);

    public int? MaxIterations(ParseResult parsed) => parsed.GetValue(iterations);

    /// <summary>Where the log goes: nowhere, standard error beside JSON, or else standard output.</summary>
    public TextWriter? Log(ParseResult parsed, Terminal terminal) =>
        parsed.GetValue(quiet) ? null : Json(parsed) ? terminal.Error : terminal.Output;

    public Settings Settings(ParseResult parsed)
    {
        const double LongestSeconds = 1e9;
        Settings defaults = parsed.GetValue(iterations) is int most ? new Settings { MaxIterations = most } : new Settings();
        return defaults with
        {
            Tolerance = parsed.GetValue(tolerance) ?? defaults.Tolerance,
            TimeLimit = parsed.GetValue(timeLimit) is double seconds ? TimeSpan.FromSeconds(Math.Min(seconds, LongestSeconds)) : null,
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
