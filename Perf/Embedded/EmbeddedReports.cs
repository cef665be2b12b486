using System.Diagnostics;

namespace Dikin.Perf.Embedded;

/// <summary>Figures that BenchmarkDotNet does not give. Each command takes the names of families, or their beginnings.</summary>
internal static class EmbeddedReports
{
    /// <summary>Microseconds and iterations for one problem: the best of several rounds, in which the solvers take turns.</summary>
    public static int Throughput(string[] names)
    {
        Console.WriteLine(
            "| Family | ECOS µs (iterations) | its error | Re-solve | Batch | retried | ECOS / re-solve | re-solve / batch | ECOS / batch | two threads |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (string name in Chosen(names))
        {
            using var contest = new Contest(name);
            Lap[] best = Race(
                (contest.Ecos, Family.Size), (contest.Resolve, Family.Size), (() => contest.Batch(1), Contest.BatchSize), (() => contest.Batch(2), Contest.BatchSize));
            (Lap ecos, Lap resolve, Lap batch, Lap two) = (best[0], best[1], best[2], best[3]);
            Console.WriteLine(
                $"| {name} | {ecos} | {contest.EcosError:0e0} | {resolve} | {batch} | {contest.Retried:P0} | {ecos.Time / resolve.Time:F2} "
                + $"| {resolve.Time / batch.Time:F2} | {ecos.Time / batch.Time:F1} | {batch.Time / two.Time:F2} |");
        }

        return 0;
    }

    private static IEnumerable<string> Chosen(string[] names) =>
        Family.Names.Where(name => names.Length == 0 || names.Any(start => name.StartsWith(start, StringComparison.Ordinal)));

    private static Lap[] Race(params (Func<double> Run, int Problems)[] runners)
    {
        Lap[] best = Array.ConvertAll(runners, _ => new Lap(double.PositiveInfinity, 0));
        var total = Stopwatch.StartNew();
        for (int round = 0; round < 4 || total.Elapsed.TotalSeconds < 1.5; round++)
        {
            for (int k = 0; k < runners.Length; k++)
            {
                long start = Stopwatch.GetTimestamp();
                double iterations = runners[k].Run();
                best[k] = new Lap(Math.Min(best[k].Time, Stopwatch.GetElapsedTime(start).TotalMicroseconds / runners[k].Problems), iterations);
            }
        }

        return best;
    }

    private readonly record struct Lap(double Time, double Iterations)
    {
        public override string ToString() => $"{Time:F1} ({Iterations:F1})";
    }
}
