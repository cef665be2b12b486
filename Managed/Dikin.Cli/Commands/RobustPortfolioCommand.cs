using System.CommandLine;
using Dikin.Applications;
using Dikin.Formats;
using Dikin.Problems;
using Dikin.Saddle;

namespace Dikin.Cli;

/// <summary><c>dikin portfolio robust</c>: the Markowitz portfolio with the best worst case, beside the classical one.</summary>
internal sealed class RobustPortfolioCommand
{
    /// <summary>Four to a decade, so that the given risk aversion is one of them.</summary>
    private const int ReportedPoints = 13;

    private readonly Command command =
        new("robust", "Maximize the worst case of return minus risk, over intervals for the means and covariances.");
    private readonly Option<double?> riskAversion = Options.Number(
        "--risk-aversion", "LAMBDA", "The weight of the variance against the mean (default 1)", "a positive number",
        value => value > 0);
    private readonly Option<double?> budget =
        Options.Number("--budget", "TOTAL", "What the weights sum to (default 1)", "a number", _ => true);
    private readonly Option<double?> maxShort = Options.Number(
        "--max-short", "WEIGHT", "The largest short position in one asset (default 0: long only)", "a number of at least 0",
        value => value >= 0);
    private readonly Option<double?> maxWeight =
        Options.Number("--max-weight", "WEIGHT", "The largest weight of one asset", "a number", _ => true);
    private readonly Option<string[]> sectors = new("--sector")
    {
        Description = "Limit the total weight of some assets, as A,B=0.4 (at most) or A,B=0.1:0.4; may be repeated",
        HelpName = "ASSETS=MIN:MAX",
    };
    private readonly Option<int?> frontier = Options.Integer(
        "--frontier", "Also solve for N risk aversions, from a tenth of LAMBDA to a hundred times it (default 13 with --report)",
        2);
    private readonly Option<string> method = SaddleOptions.Method();
    private readonly IntervalOptions source;
    private readonly SolverOptions solver;
    private readonly Terminal terminal;

    private RobustPortfolioCommand(Terminal terminal)
    {
        this.terminal = terminal;
        foreach (Option option in (Option[])[riskAversion, budget, maxShort, maxWeight, sectors, frontier, method])
        {
            command.Options.Add(option);
        }

        (source, solver) = (new IntervalOptions(command), new SolverOptions(command));
        command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new RobustPortfolioCommand(terminal).command;

    private static Sector ParseSector(string text, string[] names)
    {
        int split = text.LastIndexOf('=');
        string[] bounds = text[(split + 1)..].Split(':');
        if (split <= 0 || bounds.Length > 2 || Array.TrueForAll(bounds, bound => bound.Length == 0))
        {
            throw Malformed();
        }

        return new Sector(
            Array.ConvertAll(text[..split].Split(',', StringSplitOptions.TrimEntries), Find),
            Bound(bounds.Length == 2 ? bounds[0] : "", double.NegativeInfinity), Bound(bounds[^1], double.PositiveInfinity));

        ArgumentException Malformed() => new($"--sector must be like A,B=0.4 or A,B=0.1:0.4, not '{text}'.");

        double Bound(string bound, double absent) =>
            bound.Length == 0 ? absent : Fields.TryParse(bound, out double value) && double.IsFinite(value) ? value
                : throw Malformed();

        int Find(string name) =>
            Array.IndexOf(names, name) is >= 0 and var exact ? exact
            : Array.FindAll(names, other => other.Equals(name, StringComparison.OrdinalIgnoreCase)) is [string only]
                ? Array.IndexOf(names, only)
            : throw new ArgumentException($"--sector names '{name}', which is not one of the assets.");
    }

    private int Run(ParseResult parsed)
    {
        Job job = solver.Begin(parsed, terminal, "Robust portfolio", source.Files(parsed));
        Settings settings = solver.Settings(parsed);
        (string[] names, ReturnIntervals intervals, string origin) = source.Read(parsed, terminal, settings.Seed);
        var limits = new PortfolioLimits
        {
            Budget = parsed.GetValue(budget) ?? 1,
            MinWeight = -(parsed.GetValue(maxShort) ?? 0),
            MaxWeight = parsed.GetValue(maxWeight) ?? double.PositiveInfinity,
            Sectors = Array.ConvertAll(parsed.GetValue(sectors) ?? [], text => ParseSector(text, names)),
        };
        Action<IterationInfo> progress =
            job.Follow($"maximize the worst case: {names.Length} assets, {origin}", log => new IterationLog(log).Write);
        int points = parsed.GetValue(frontier) ?? (job.Report is null ? 0 : ReportedPoints);
        PortfolioComparison comparison = job.Solve(
            cancellation =>
                Compare(parsed, names, intervals, limits, settings with { Progress = progress }, points, cancellation));
        Status[] unfinished = comparison.Frontier.Count < points ? [Status.Cancelled] : comparison.Unfinished;
        if (unfinished is [Status status, ..] && comparison.Robust.Status == Status.Optimal)
        {
            terminal.Warn([$"a solve for the nominal portfolio or the frontier ended with {Result.NameOf(status)}"]);
        }

        Result result = comparison.ToResult();
        int exit = result.Print(terminal, job.Json);
        if (!job.Json)
        {
            comparison.WriteTables(terminal.Output);
        }

        job.WriteReport(result, comparison.AddTo);
        return exit;
    }

    private PortfolioComparison Compare(
        ParseResult parsed, string[] names, ReturnIntervals intervals, PortfolioLimits limits, Settings settings, int points,
        CancellationToken cancellation)
    {
        double lambda = parsed.GetValue(riskAversion) ?? 1;
        RobustPortfolioSolution robust = RobustPortfolio.Solve(
            intervals, lambda, limits, settings, SaddleOptions.RuleOf(parsed.GetValue(method)), cancellation);
        if (robust.Weights.IsEmpty)
        {
            return new PortfolioComparison(names, robust);
        }

        terminal.Doing("the nominal portfolio");
        settings = settings.After(robust.Elapsed) with { Progress = null };
        RobustPortfolioSolution nominal =
            RobustPortfolio.Solve(intervals.Nominal, lambda, limits, settings, cancellation: cancellation);
        settings = settings.After(nominal.Elapsed);
        RobustPortfolioSolution? Rate(ReturnIntervals under, RobustPortfolioSolution portfolio)
        {
            if (nominal.Status != Status.Optimal)
            {
                return null;
            }

            RobustPortfolioSolution rating =
                RobustPortfolio.Evaluate(under, lambda, portfolio.Weights, settings, cancellation);
            settings = settings.After(rating.Elapsed);
            return rating;
        }

        double Aversion(int k)
        {
            terminal.Doing($"point {k + 1} of {points} on the frontier");
            return lambda * Math.Pow(10, (3.0 * k / (points - 1)) - 1);
        }

        return new PortfolioComparison(names, robust)
        {
            Nominal = nominal,
            NominalAtWorst = Rate(intervals, nominal),
            RobustAtNominal = Rate(intervals.Nominal, robust),
            Frontier = RobustPortfolio.Frontier(
                intervals, Enumerable.Range(0, points).TakeWhile(_ => !cancellation.IsCancellationRequested).Select(Aversion),
                limits, settings, cancellation),
        };
    }
}
