using System.Globalization;
using System.Text.Json;
using Dikin.Applications;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>The robust portfolio and the nominal one, each under the other's assumptions too, and the robust frontier.</summary>
internal sealed record PortfolioComparison(string[] Names, RobustPortfolioSolution Robust)
{
    public RobustPortfolioSolution? Nominal { get; init; }

    public RobustPortfolioSolution? NominalAtWorst { get; init; }

    public RobustPortfolioSolution? RobustAtNominal { get; init; }

    public IReadOnlyList<RobustPortfolioSolution> Frontier { get; init; } = [];

    /// <summary>The statuses of the further solves that did not end optimal. Their figures are left out.</summary>
    public Status[] Unfinished =>
        [.. Frontier.Concat([Nominal, NominalAtWorst, RobustAtNominal]).Select(solve => solve?.Status ?? Status.Optimal)
            .Where(status => status != Status.Optimal)];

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
        void Row(string label, params string[] cells) =>
            writer.WriteLine(string.Concat(label.Select(c => char.IsControl(c) ? ' ' : c)).PadRight(width)
                + string.Concat(cells.Select(cell => cell.PadLeft(14))));

        writer.WriteLine();
        Row("weight", "nominal", "robust");
        for (int i = 0; i < Names.Length; i++)
        {
            Row(Names[i], Text(Math.Round(Figure(Nominal, solve => solve.Weights.Span[i]), 4), "f4"),
                Text(Math.Round(Robust.Weights.Span[i], 4), "f4"));
        }

        writer.WriteLine();
        foreach ((string name, Func<RobustPortfolioSolution, double> figure) in Figures())
        {
            Row($"nominal {name}", Text(Figure(Nominal, figure)), Text(Figure(RobustAtNominal, figure)));
            Row($"worst {name}", Text(Figure(NominalAtWorst, figure)), Text(figure(Robust)));
        }

        if (Frontier.Count > 0)
        {
            writer.WriteLine();
            Row("risk aversion", [.. Figures().Select(figure => figure.Name)]);
            foreach (RobustPortfolioSolution point in Points)
            {
                Row(Text(point.RiskAversion), [.. Figures().Select(figure => Text(figure.Of(point)))]);
            }
        }
    }

    private static (string Name, Func<RobustPortfolioSolution, double> Of)[] Figures() =>
        [("return", solve => solve.Return), ("variance", solve => solve.Variance), ("objective", solve => solve.Objective)];

    private static double Figure(RobustPortfolioSolution? solve, Func<RobustPortfolioSolution, double> figure) =>
        solve?.Status == Status.Optimal ? figure(solve) : double.NaN;

    private static string Text(double value, string format = "g5") =>
        double.IsFinite(value) ? (value == 0 ? 0 : value).ToString(format, CultureInfo.InvariantCulture) : "-";

    private static void WriteCases(Utf8JsonWriter json, string key, RobustPortfolioSolution? nominal, RobustPortfolioSolution? worst)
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

    private void WriteAssets(Utf8JsonWriter json)
    {
        json.WriteStartArray("assets");
        for (int i = 0; i < Robust.Weights.Length; i++)
        {
            json.WriteStartObject();
            json.WriteString("name", Names[i]);
            Result.WriteNumber(json, "robustWeight", Robust.Weights.Span[i]);
            Result.WriteNumber(json, "nominalWeight", Figure(Nominal, solve => solve.Weights.Span[i]));
            Result.WriteNumber(json, "worstMean", Robust.WorstMean.Span[i]);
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
            SaddleOptions.WriteArray(json, "weights", point.Weights.ToArray());
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
