using System.Text;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;
using static System.FormattableString;

namespace Dikin.Perf.Race;

/// <summary>A race's table and performance profiles.</summary>
internal static class RaceReport
{
    /// <summary>Below this many seconds, the start of a peer's program blurs its time.</summary>
    private const double LeastSemidefiniteSeconds = 0.05;

    public static double GeometricMean(IEnumerable<double> values) =>
        Math.Exp(values.Select(value => Math.Log(value)).DefaultIfEmpty(double.NaN).Average());

    /// <summary>Writes race.md and a profile for each class. Returns the summary.</summary>
    public static string Write(List<Heat> heats, string folder)
    {
        var summary = new StringBuilder();
        var tables = new StringBuilder();
        if (heats is [{ Terms: var terms }, ..])
        {
            summary.AppendLine(
                Invariant($"Dikin over the fastest peer: {terms.Threads} thread(s), {(terms.CpuClock ? "CPU" : "wall")} time."));
            summary.AppendLine(Invariant($"A failure is charged the limit of {terms.Limit} s."));
            summary.Append(heats.Any(heat => heat.ReusesPeers) ? "THE PEERS' TIMES ARE REUSED FROM AN EARLIER RUN.\n" : "");
        }

        summary.AppendLine(
            "\n| Class | Files | We solve | Peers solve | Raced | Ratio | Both solve | Their ratio | Memory ratio |");
        summary.AppendLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (IGrouping<string, Heat> group in heats.GroupBy(heat => heat.Class))
        {
            Heat[] raced = [.. group.Where(IsRaced)], both =
                [.. raced.Where(heat => heat.Ours.Fault is null && Best(heat) is not null)];
            summary.AppendLine(string.Join(
                " | ", $"| {group.Key}", group.Count(), group.Count(heat => heat.Ours.Fault is null),
                    group.Count(heat => Best(heat) is not null),
                raced.Length, Figure(GeometricMean(raced.Select(Ratio))), both.Length, Figure(GeometricMean(both.Select(Ratio))),
                Figure(GeometricMean(both.Select(MemoryRatio).Where(double.IsFinite))) + " |"));
            tables.AppendLine(Invariant($"\n## {group.Key}\n"));
            tables.AppendLine("| File | Ratio | Our ms | Iterations | MB | Peer | Its ms | Iterations | MB | Notes |");
            tables.AppendLine("|---|--:|--:|--:|--:|---|--:|--:|--:|---|");
            tables.AppendJoin('\n', group.OrderByDescending(heat => (IsRaced(heat), Ratio(heat))).Select(Row)).AppendLine();
            if (raced.Length > 0)
            {
                File.WriteAllText(Path.Combine(folder, $"{group.Key}.svg"), Profile(group.Key, raced));
            }
        }

        File.WriteAllText(Path.Combine(folder, "race.md"), $"# Race\n\n{summary}{tables}");
        return summary.ToString();
    }

    public static string Row(Heat heat)
    {
        IEnumerable<string> notes = heat.Peers.Prepend(heat.Ours)
            .Where(entry => entry.Fault is not null && (entry == heat.Ours || Best(heat) is null || entry.Fault != "time limit"))
            .Select(entry => $"{entry.Solver}: {entry.Fault}");
        return string.Join(
            " | ", $"| {heat.File}", IsRaced(heat)
                ? Figure(Ratio(heat))
                : "", Cells(heat.Ours), Best(heat)?.Solver, Cells(Best(heat)),
            string.Join("; ", notes) + " |");

        static string Cells(Entry? entry) => entry?.Outcome is { Seconds: > 0 } outcome
            ? Invariant($"{Figure(1e3 * outcome.Seconds)} | {outcome.Iterations:#} | {outcome.PeakBytes / 1e6:F1}")
            : " | | ";
    }

    public static string Figure(double value) =>
        double.IsNaN(value) ? "" : value >= 100 ? Invariant($"{value:F0}") : Invariant($"{value:G3}");

    private static Entry? Best(Heat heat) => heat.Peers.Where(entry => entry.Fault is null).MinBy(entry => entry.Outcome.Seconds);

    private static double Charge(Heat heat, Entry? entry) => entry is { Fault: null } ? entry.Outcome.Seconds : heat.Terms.Limit;

    private static double Ratio(Heat heat) => Charge(heat, heat.Ours) / Charge(heat, Best(heat));

    /// <summary>Only where either side needs 10 MB, since a page or a heap segment swamps less.</summary>
    private static double MemoryRatio(Heat heat) =>
        (heat.Ours.Outcome.PeakBytes, Best(heat)?.Outcome.PeakBytes) is (long own and > 0, long peer and > 0)
            && Math.Max(own, peer) >= 1e7
            ? (double)own / peer
            : double.NaN;

    private static bool IsRaced(Heat heat) =>
        heat.Peers.Length > 0 && (heat.Class != "sdp" || Charge(heat, Best(heat)) >= LeastSemidefiniteSeconds);

    /// <summary>For each side, the share of files that it solves within a factor of the faster side's time.</summary>
    private static string Profile(string title, Heat[] heats)
    {
        const double Widest = 100;
        var plot = new PlotModel
        {
            Title = title,
            DefaultFont = "sans-serif",
            Background = OxyColors.White,
            Legends = { new Legend { LegendPosition = LegendPosition.BottomRight, LegendLineSpacing = 8 } },
            Axes =
            {
                new LogarithmicAxis { Position = AxisPosition.Bottom, Title = "Time over the fastest", Minimum = 1, Maximum =
                    Widest },
                new LinearAxis { Position = AxisPosition.Left, Title = "Share of files solved", Minimum = 0, Maximum = 1.02 },
            },
        };
        (plot.Axes[0].AxisTitleDistance, plot.Axes[1].AxisTitleDistance) = (12, 22);
        Add(Entrants.Dikin, "#0072B2", heats.Where(heat => heat.Ours.Fault is null).Select(Ratio));
        Add(string.Join(" or ", heats[0].Peers.Select(entry => entry.Solver)), "#D55E00",
            heats.Where(heat => Best(heat) is not null).Select(heat => 1 / Ratio(heat)));
        return new SvgExporter { Width = 640, Height = 400, UseVerticalTextAlignmentWorkaround = true }.ExportToString(plot);

        void Add(string name, string colour, IEnumerable<double> ratios)
        {
            double[] factors = [.. ratios.Select(ratio => Math.Max(1, ratio))];
            var steps = new StairStepSeries { Title = name.PadRight(name.Length + 12), Color = OxyColor.Parse(colour) };
            steps.Points.AddRange(factors.Append(1).Append(Widest).Order().Distinct()
                .Select(factor => new DataPoint(factor, (double)factors.Count(other => other <= factor) / heats.Length)));
            plot.Series.Add(steps);
        }
    }
}
