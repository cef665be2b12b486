using System.Text.Json;
using Dikin.Applications;
using Dikin.Cli.Reports;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>The robust portfolio and the nominal one, each under the other's assumptions too, and the robust frontier.</summary>
internal sealed record PortfolioComparison(string[] Names, RobustPortfolioSolution Robust)
{
    private const string PerPeriod = "Returns and variances are per period of the input, and a return of 0.01 is 1%.";

    public RobustPortfolioSolution? Nominal { get; init; }

    public RobustPortfolioSolution? NominalAtWorst { get; init; }

    public RobustPortfolioSolution? RobustAtNominal { get; init; }

    public IReadOnlyList<RobustPortfolioSolution> Frontier { get; init; } = [];

    /// <summary>The statuses of the further solves that did not end optimal. Their figures are left out.</summary>
    public Status[] Unfinished =>
        [.. Frontier.Concat([Nominal, NominalAtWorst, RobustAtNominal]).Select(solve => solve?.Status ?? Status.Optimal)
            .Where(status => status != Status.Optimal)];

    private static string[] FrontierHeader => ["risk aversion", .. Figures().Select(figure => figure.Name)];

    private IEnumerable<RobustPortfolioSolution> Points => Frontier.Where(point => point.Status == Status.Optimal);

    public Result ToResult()
    {
        var result = new Result(Robust.Status);
        if (Robust.Status == Status.PrimalInfeasible)
        {
            result.Add("cause", Robust.Infeasibility == RobustInfeasibility.Constraints
                ? "no weights meet the budget and the limits"
                : "no positive semidefinite covariance matrix fits the intervals");
        }

        return result.Add("objective", Robust.Objective).Add("bound", Robust.Bound).Add("riskAversion", Robust.RiskAversion)
            .Add("iterations", Robust.Iterations).Add("seconds", Robust.Elapsed.TotalSeconds, "0.000###")
            .Add("assets", WriteAssets, null)
            .Add("robust", json => WriteCases(json, "robust", RobustAtNominal, Robust), null)
            .Add("nominal", json => WriteCases(json, "nominal", Nominal, NominalAtWorst), null)
            .AddMatrix("worstCovariance", Robust.WorstCovariance)
            .Add("frontier", WriteFrontier, null);
    }

    public void WriteTables(TextWriter writer)
    {
        if (Robust.Weights.IsEmpty)
        {
            return;
        }

        int width = Math.Clamp(Names.Max(name => name.Length), 18, 40);
        void Row(string[] cells) => writer.WriteLine(
            Terminal.Printable(cells[0]).PadRight(width) + string.Concat(cells.Skip(1).Select(cell => cell.PadLeft(14))));

        string[][][] tables =
        [
            [["weight", "nominal", "robust"], .. WeightRows()],
            [.. CaseRows()],
            Frontier.Count > 0 ? [FrontierHeader, .. FrontierRows()] : [],
        ];
        foreach (string[][] table in tables.Where(table => table.Length > 0))
        {
            writer.WriteLine();
            Array.ForEach(table, Row);
        }

        writer.WriteLine();
        writer.WriteLine(PerPeriod);
    }

    public void AddTo(ReportPage page)
    {
        if (Robust.Weights.IsEmpty)
        {
            return;
        }

        var chart = new Chart("Worst-case frontier", "standard deviation per period", "mean return per period");
        chart.Line("frontier", Points.Select(point => (Math.Sqrt(point.Variance), point.Return)));
        chart.Mark("robust portfolio", Math.Sqrt(Robust.Variance), Robust.Return);
        chart.Mark(
            "nominal portfolio", Math.Sqrt(Figure(NominalAtWorst, solve => solve.Variance)),
            Figure(NominalAtWorst, solve => solve.Return));
        page.Heading("Portfolios").Note(PerPeriod).Table("Weights", ["asset", "nominal", "robust"], WeightRows()).Figures(chart)
            .Table("Points of the frontier", FrontierHeader, FrontierRows())
            .Table("Each portfolio in each case", ["", "nominal", "robust"], CaseRows());
    }

    private static (string Name, Func<RobustPortfolioSolution, double> Of)[] Figures() =>
        [("return", solve => solve.Return), ("variance", solve => solve.Variance), ("objective", solve => solve.Objective)];

    private static double Figure(RobustPortfolioSolution? solve, Func<RobustPortfolioSolution, double> figure) =>
        solve?.Status == Status.Optimal ? figure(solve) : double.NaN;

    private static string Text(double value, string format = "g5") => ReportPage.Number(value, format);

    private static void WriteCases(
        Utf8JsonWriter json, string key, RobustPortfolioSolution? nominal, RobustPortfolioSolution? worst)
    {
        json.WriteStartObject(key);
        foreach ((string name, Func<RobustPortfolioSolution, double> figure) in Figures())
        {
            string capital = char.ToUpperInvariant(name[0]) + name[1..];
            Result.WriteNumber(json, "nominal" + capital, Figure(nominal, figure));
            Result.WriteNumber(json, "worst" + capital, Figure(worst, figure));
        }

        json.WriteEndObject();
    }

    private IEnumerable<string[]> WeightRows() => Names.Select((name, i) => (string[])
    [
        name,
        Text(Math.Round(Figure(Nominal, solve => solve.Weights[i]), 4), "f4"),
        Text(Math.Round(Robust.Weights[i], 4), "f4"),
    ]);

    private IEnumerable<string[]> CaseRows() => Figures().SelectMany(figure => (string[][])
    [
        [$"nominal {figure.Name}", Text(Figure(Nominal, figure.Of)), Text(Figure(RobustAtNominal, figure.Of))],
        [$"worst {figure.Name}", Text(Figure(NominalAtWorst, figure.Of)), Text(figure.Of(Robust))],
    ]);

    private IEnumerable<string[]> FrontierRows() =>
        Points.Select(point => (string[])[Text(point.RiskAversion), .. Figures().Select(figure => Text(figure.Of(point)))]);

    private void WriteAssets(Utf8JsonWriter json)
    {
        json.WriteStartArray("assets");
        for (int i = 0; i < Robust.Weights.Length; i++)
        {
            json.WriteStartObject();
            json.WriteString("name", Names[i]);
            Result.WriteNumber(json, "robustWeight", Robust.Weights[i]);
            Result.WriteNumber(json, "nominalWeight", Figure(Nominal, solve => solve.Weights[i]));
            Result.WriteNumber(json, "worstMean", Robust.WorstMean[i]);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private void WriteFrontier(Utf8JsonWriter json)
    {
        json.WriteStartArray("frontier");
        foreach (RobustPortfolioSolution point in Points)
        {
            json.WriteStartObject();
            Result.WriteNumber(json, "riskAversion", point.RiskAversion);
            Array.ForEach(Figures(), figure => Result.WriteNumber(json, figure.Name, figure.Of(point)));
            Result.WriteArray(json, "weights", point.Weights);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
