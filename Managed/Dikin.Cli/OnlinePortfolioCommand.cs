using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using Dikin.Applications;
using Dikin.Cli.Tables;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>
/// <c>dikin portfolio online</c>: trades through a table of prices, and compares with the best constant portfolio.
/// </summary>
internal static class OnlinePortfolioCommand
{
    public static Command Create(Terminal terminal)
    {
        Argument<string> input = Options.InputFile("A CSV file of prices, one column for each asset", "PRICES");
        Option<string> output = new("--output", "-o") { Description = "Write the wealth curves too, as JSON", HelpName = "FILE" };
        var command = new Command("online", "Rebalance knowing only the past, and compare with hindsight.") { input, output };
        var solver = new SolverOptions(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(input);
            OutputFile? target = parsed.GetValue(output) is string file ? new OutputFile(file, path) : null;
            PriceTable table = PriceTable.Read(terminal, path);
            terminal.Warn(table.Prices.Any(row => row.Any(double.IsNaN)) ? ["an asset is held as cash while it has no price"] : []);
            TextWriter? log = solver.Log(parsed, terminal);
            log?.WriteLine($"best constant log wealth: {table.Names.Length} assets, {table.Prices.Length - 1} periods");
            Settings settings = solver.Settings(parsed) with { Progress = log is null ? null : new IterationLog(log).Write };
            Comparison comparison = terminal.Interruptible(cancellation => Compare(table.Relatives(), settings, cancellation));
            log?.WriteLine();
            Result result = Summarize(comparison, table.Names);
            int status = result.Print(terminal, solver.Json(parsed));
            AnswerFile.Write(target, "dikin-online-portfolio", result, json =>
            {
                AnswerFile.WriteArray(json, "wealthCurve", comparison.Wealth);
                AnswerFile.WriteArray(json, "bestWealthCurve", comparison.BestWealth);
            });
            return status;
        });
        return command;
    }

    private static Comparison Compare(double[,] relatives, Settings settings, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        (int periods, int assets) = (relatives.GetLength(0), relatives.GetLength(1));
        ConstantPortfolio best = ConstantPortfolio.FindBest(relatives, settings, cancellation);
        var online = new OnlinePortfolio(assets);
        double[] wealth = new double[periods + 1], bestWealth = new double[periods + 1], ratios = new double[assets];
        wealth[0] = bestWealth[0] = 1;
        for (int t = 0; t < periods; t++)
        {
            for (int j = 0; j < assets; j++)
            {
                ratios[j] = relatives[t, j];
                bestWealth[t + 1] += bestWealth[t] * best.Weights[j] * ratios[j];
            }

            online.Observe(ratios);
            wealth[t + 1] = online.Wealth;
        }

        return new Comparison(online, best, wealth, bestWealth, Stopwatch.GetElapsedTime(started));
    }

    private static Result Summarize(Comparison comparison, string[] names)
    {
        (OnlinePortfolio online, ConstantPortfolio best, _, _, TimeSpan elapsed) = comparison;
        var result = new Result(best.Status)
            .Add("objective", online.Wealth)
            .Add("bestWealth", Math.Exp(best.Objective))
            .Add("bestWealthBound", Math.Exp(best.Bound))
            .Add("regret", best.Objective - online.LogWealth, "g6")
            .Add("regretBound", online.RegretBound, "g6")
            .Add("worstCaseRegret", online.WorstCaseRegret, "g6")
            .Add("periods", online.Periods)
            .Add("iterations", best.Iterations)
            .Add("seconds", elapsed.TotalSeconds, "0.000###");
        AddWeights(result, "weights", names, online.Weights.ToArray());
        AddWeights(result, "bestWeights", names, best.Weights.ToArray());
        return result;
    }

    /// <summary>A person sees only the largest few.</summary>
    private static void AddWeights(Result result, string key, string[] names, double[] weights)
    {
        const int Shown = 6;
        const double Visible = 5e-4;
        string[] held = [.. names.Zip(weights).Where(pair => pair.Second >= Visible).OrderByDescending(pair => pair.Second)
            .Select(pair => string.Create(CultureInfo.InvariantCulture, $"{pair.First} {pair.Second:0.000}"))];
        result.Add(
            key,
            json =>
            {
                json.WriteStartObject(key);
                Array.ForEach([.. names.Zip(weights)], pair => Result.WriteNumber(json, pair.First, pair.Second));
                json.WriteEndObject();
            },
            string.Join(", ", held.Take(Shown)) + (held.Length > Shown ? $" and {held.Length - Shown} more" : ""));
    }

    private sealed record Comparison(
        OnlinePortfolio Online, ConstantPortfolio Best, double[] Wealth, double[] BestWealth, TimeSpan Elapsed);
}
