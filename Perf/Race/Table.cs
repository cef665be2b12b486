using Dikin.Perf.Peers;

namespace Dikin.Perf.Race;

/// <summary>A Markdown table of figures, printed as its rows arrive.</summary>
internal sealed class Table
{
    private readonly List<double[]> rows = [];

    public Table(string first, params string[] columns)
    {
        Console.WriteLine($"| {first} | {string.Join(" | ", columns)} |");
        Console.WriteLine($"|---|{string.Concat(columns.Select(_ => "--:|"))}");
    }

    /// <summary>The seconds that one call takes at best, over at least three rounds of calls.</summary>
    public static double Fastest(Action call) => Fastest(call, cpuClock: true);

    public static double Fastest(Action call, bool cpuClock)
    {
        // A round must outlast the reading of the clock.
        const double Round = 2e-4, Budget = 0.02;
        var meter = new Meter(cpuClock);
        double best = double.PositiveInfinity, spent = 0;
        for (int rounds = 0, calls = 1; spent < Budget || rounds < 3; rounds++)
        {
            meter.Measure(() =>
            {
                for (int k = 0; k < calls; k++)
                {
                    call();
                }

                return calls;
            });
            (best, spent) = (Math.Min(best, meter.Seconds / calls), spent + meter.Seconds);
            calls *= meter.Seconds < Round ? 2 : 1;
        }

        return best;
    }

    public void Add(string name, params double[] figures)
    {
        rows.Add(figures);
        Console.WriteLine($"| {name} | {string.Join(" | ", figures.Select(RaceReport.Figure))} |");
    }

    public void AddMeans() =>
        Add("geometric mean",
            [.. rows.Take(1).SelectMany(row => row.Select((_, k) => RaceReport.GeometricMean(rows.Select(r => r[k]))))]);
}
