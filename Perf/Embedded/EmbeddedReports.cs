using System.Diagnostics;

namespace Dikin.Perf.Embedded;

/// <summary>Figures that BenchmarkDotNet does not give. Each command takes the names of families, or their beginnings.</summary>
internal static class EmbeddedReports
{
    /// <summary>Microseconds and iterations for one problem: the best of several rounds, in which the solvers take turns.</summary>
    public static int Throughput(string[] names)
    {
        Console.WriteLine("| Family | ECOS µs | its iterations | its error | Re-solve µs | its iterations | ECOS / re-solve |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (string name in Chosen(names))
        {
            using var contest = new Contest(name);
            (double Time, double Iterations)[] best = Race(contest.Ecos, contest.Resolve);
            (double ecos, double resolve) = (best[0].Time, best[1].Time);
            Console.WriteLine(
                $"| {name} | {ecos:F1} | {best[0].Iterations:F1} | {contest.EcosError:0e0} | {resolve:F1} | {best[1].Iterations:F1} | {ecos / resolve:F2} |");
        }

        return 0;
    }

    private static IEnumerable<string> Chosen(string[] names) =>
        Family.Names.Where(name => names.Length == 0 || names.Any(start => name.StartsWith(start, StringComparison.Ordinal)));

    private static (double Time, double Iterations)[] Race(params Func<int>[] runners)
    {
        var best = Array.ConvertAll(runners, _ => (Time: double.PositiveInfinity, Iterations: 0.0));
        var total = Stopwatch.StartNew();
        for (int round = 0; round < 4 || total.Elapsed.TotalSeconds < 1.5; round++)
        {
            for (int k = 0; k < runners.Length; k++)
            {
                long start = Stopwatch.GetTimestamp();
                double iterations = runners[k]();
                best[k] = (Math.Min(best[k].Time, Stopwatch.GetElapsedTime(start).TotalMicroseconds / Family.Size), iterations / Family.Size);
            }
        }

        return best;
    }
}
