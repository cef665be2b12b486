using System.CommandLine;
using Dikin.Applications;
using Dikin.Cli.Tables;
using Dikin.Formats;

namespace Dikin.Cli;

/// <summary>
/// The options that say where a robust portfolio's intervals come from: a table of prices, or two tables of bounds.
/// </summary>
internal sealed class IntervalOptions
{
    private const int DefaultSamples = 200;
    private const double DefaultConfidence = 0.9;

    private readonly Argument<string?> prices = new("PRICES")
    {
        Description = "A CSV file with a column of prices for each asset, gzipped or not; - for standard input",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<double?> confidence = Options.Number(
        "--confidence", "SHARE", "The share of the estimates that each interval covers (default 0.9)", "a number from 0 to 1",
        value => value is >= 0 and <= 1);
    private readonly Option<int?> samples = Options.Integer("--samples", "The number of bootstrap samples (default 200)", 2);
    private readonly Option<int?> window =
        Options.Integer("--window", "Estimate from rolling windows of N periods, not by bootstrap", 2);
    private readonly Option<string> lower = new("--lower")
    {
        Description = "In place of prices, a CSV file of lower bounds on the means and covariances",
        HelpName = "FILE",
    };
    private readonly Option<string> upper =
        new("--upper") { Description = "The upper bounds that go with --lower", HelpName = "FILE" };

    public IntervalOptions(Command command)
    {
        command.Arguments.Add(prices);
        foreach (Option option in (Option[])[confidence, samples, window, lower, upper])
        {
            command.Options.Add(option);
        }
    }

    public string[] Files(ParseResult parsed) =>
        [.. new[] { parsed.GetValue(prices), parsed.GetValue(lower), parsed.GetValue(upper) }.OfType<string>()];

    /// <summary>The assets' names, their intervals, and a line that says where those came from.</summary>
    public (string[] Names, ReturnIntervals Intervals, string Source) Read(ParseResult parsed, Terminal terminal, int seed)
    {
        bool estimates = parsed.GetValue(confidence) is not null || parsed.GetValue(samples) is not null
            || parsed.GetValue(window) is not null;
        return (parsed.GetValue(prices), parsed.GetValue(lower), parsed.GetValue(upper)) switch
        {
            (string path, null, null) => Estimate(parsed, terminal, PriceTable.Read(terminal, path), seed),
            (null, string low, string high) when !estimates => ReadBounds(terminal, low, high),
            (null, string, string) =>
                throw new ArgumentException("--confidence, --samples and --window apply only to a file of prices."),
            _ => throw new ArgumentException(
                "Give either a file of prices, or both --lower and --upper. See 'dikin portfolio robust --help'."),
        };
    }

    private static (string[], ReturnIntervals, string) ReadBounds(Terminal terminal, string lowerPath, string upperPath)
    {
        MomentTable low = terminal.Read(lowerPath, MomentTable.Read), high = terminal.Read(upperPath, MomentTable.Read);
        terminal.Warn([.. low.Warnings, .. high.Warnings]);
        low.RequireBelow(high);
        return (low.Names, new ReturnIntervals(low.Mean, high.Mean, low.Covariance, high.Covariance), "given intervals");
    }

    /// <summary>The returns of the periods that have every price at both ends.</summary>
    private static double[,] Returns(PriceTable table, Terminal terminal)
    {
        bool IsComplete(int row) => !Array.Exists(table.Prices[row], double.IsNaN);
        int[] ends = [.. Enumerable.Range(1, table.Prices.Length - 1).Where(row => IsComplete(row - 1) && IsComplete(row))];
        int periods = table.Prices.Length - 1;
        string cause = ends.Length < periods ? $"; {table.Sparsest()} lacks the most prices" : "";
        if (ends.Length < 2)
        {
            throw new InputFileException(
                table.FileName, 0, $"a covariance needs two periods with every price, but there are {ends.Length}{cause}");
        }

        if (ends.Length < periods)
        {
            terminal.Warn([$"{table.FileName}: only the {ends.Length} of {periods} periods with every price are used{cause}"]);
        }

        var returns = new double[ends.Length, table.Names.Length];
        for (int k = 0; k < ends.Length; k++)
        {
            for (int j = 0; j < table.Names.Length; j++)
            {
                returns[k, j] = (table.Prices[ends[k]][j] / table.Prices[ends[k] - 1][j]) - 1;
            }
        }

        return returns;
    }

    private (string[], ReturnIntervals, string) Estimate(ParseResult parsed, Terminal terminal, PriceTable table, int seed)
    {
        if (parsed.GetValue(window) is not null && parsed.GetValue(samples) is not null)
        {
            throw new ArgumentException("--samples is for the bootstrap, which --window replaces; give only one.");
        }

        double[,] returns = Returns(table, terminal);
        terminal.Doing("estimating the intervals");
        double share = parsed.GetValue(confidence) ?? DefaultConfidence;
        int count = parsed.GetValue(samples) ?? DefaultSamples;
        (ReturnIntervals intervals, string method) = parsed.GetValue(window) is int length
            ? (ReturnIntervals.FromRollingWindows(returns, length, share), $"windows of {length}")
            : (ReturnIntervals.FromBootstrap(returns, share, count, seed), $"{count} bootstrap samples");
        return (table.Names, intervals, $"{returns.GetLength(0)} periods, {method}{Environment.NewLine}{table.Origin}");
    }
}
