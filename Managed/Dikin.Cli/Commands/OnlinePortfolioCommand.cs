using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Dikin.Applications;
using Dikin.Cli.Reports;
using Dikin.Cli.Tables;
using Dikin.Formats;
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
        var command = new Command("online", "Rebalance knowing only the past, and compare with hindsight.") { input };
        var solver = new SolverOptions(command, "Write the result, with the wealth curves, as JSON or .csv");
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(input);
            Job job = solver.Begin(parsed, terminal, "Online portfolio", path);
            PriceTable table = PriceTable.Read(terminal, path);
            terminal.Warn(
                table.Prices.Any(row => row.Any(double.IsNaN)) ? ["an asset is held as cash while it has no price"] : []);
            Settings settings = solver.Settings(parsed) with
            {
                Progress = job.Follow(
                    $"best constant log wealth: {table.Names.Length} assets, {table.Prices.Length - 1} periods"
                    + Environment.NewLine + table.Origin,
                    log => new IterationLog(log).Write),
            };
            Comparison comparison = job.Solve(cancellation => Compare(table.Relatives(), settings, cancellation));
            Result result = Summarize(comparison, table.Names);
            int status = result.Print(terminal, job.Json);
            WriteAnswer(job.Output, result, comparison, table.Names);
            job.WriteReport(result, page => AddWealth(page, comparison, table));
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

    private static void WriteAnswer(OutputFile? target, Result result, Comparison comparison, string[] names)
    {
        void WriteCurves(Utf8JsonWriter json)
        {
            Result.WriteArray(json, "wealthCurve", comparison.Wealth);
            Result.WriteArray(json, "bestWealthCurve", comparison.BestWealth);
        }

        AnswerPart ByAsset(string kind, double[] weights) =>
            new(kind, names.Zip(weights, (name, weight) => new FileValue(name, weight, double.NaN)));
        AnswerFile.Write(
            target, "dikin-online-portfolio", result, WriteCurves,
            ByAsset("weights", [.. comparison.Online.Weights]), ByAsset("bestWeights", [.. comparison.Best.Weights]),
            AnswerPart.Numbered("wealthCurve", "period", comparison.Wealth, first: 0),
            AnswerPart.Numbered("bestWealthCurve", "period", comparison.BestWealth, first: 0));
    }

    private static void AddWealth(ReportPage page, Comparison comparison, PriceTable table)
    {
        const int LongestDate = 16;
        var chart =
            new Chart("Wealth from 1", table.Dates is null ? "period" : "date", "wealth", logarithmic: true, wholeX: true);
        chart.Line("online", comparison.Wealth.Select((wealth, t) => ((double)t, wealth)));
        chart.Line("best constant portfolio in hindsight", comparison.BestWealth.Select((wealth, t) => ((double)t, wealth)));
        if (table.Dates is string[] dates)
        {
            chart.LabelX(
                t => t >= 0 && t < dates.Length ? Terminal.Printable(string.Concat(dates[(int)t].Take(LongestDate))) : "");
        }

        (double[] online, double[] best) = (comparison.Online.Weights.ToArray(), comparison.Best.Weights.ToArray());
        page.Heading("Portfolio").Note("The objective is the online portfolio's final wealth, from a start of 1.");
        page.Figures(chart).Table(
            "Weights", ["asset", "online, next period", "best constant"],
            Enumerable.Range(0, best.Length).OrderByDescending(j => Math.Round(best[j], 4)).ThenByDescending(j => online[j])
                .Select(j => (string[])[table.Names[j], ReportPage.Number(online[j], "f4"), ReportPage.Number(best[j], "f4")]));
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
