using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using Dikin.Batch;

namespace Dikin.Scenarios.Perf;

/// <summary>
/// The whole of <c>dikin batch</c>, from its start to its exit, against a warm BatchSolver with the same numbers.
/// </summary>
internal static class LocalRace
{
    public static void Run(int count)
    {
        Console.WriteLine(
            $"| LP | BatchSolver µs | dikin batch µs | Share of its rate | The same by CPU time | MiB for {count / 5} "
            + $"| MiB for {count} |\n|---|--:|--:|--:|--:|--:|--:|");
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            foreach (Packing packing in new[] { Packing.Tiny, Packing.Small })
            {
                int few = count / 5;
                var solver = new BatchSolver(packing.Problem);
                double sum = 0;
                solver.Solve(few, packing.Fill, _ => { });
                Measure own = Measure.Of(() => solver.Solve(few, packing.Fill, item => sum += item.Solution.Objective)).Each(few);

                (_, long fewBytes) = RunTool(packing, folder.FullName, few);
                (Measure tool, long bytes) = RunTool(packing, folder.FullName, count);
                double written = File.ReadLines(Path.Join(folder.FullName, "results.csv")).Skip(1).Take(few)
                    .Sum(line => double.Parse(line.Split(',')[2], CultureInfo.InvariantCulture));
                Console.WriteLine(Math.Abs((written / sum) - 1) > 1e-9
                    ? throw new InvalidOperationException(
                        $"The objectives add up to {written} in the results, but to {sum} here.")
                    : $"| {packing.Name} | {own.Wall:F1} | {tool.Wall:F1} | {own.Wall / tool.Wall:F2} "
                        + $"| {own.Cpu / tool.OthersCpu:F2} | {fewBytes >> 20} | {bytes >> 20} |");
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static (Measure Each, long PeakBytes) RunTool(Packing packing, string folder, int count)
    {
        packing.Write(folder, count);
        long started = Stopwatch.GetTimestamp(), peak = 0;
        double cpu = 0;
        using Process tool = Measure.StartTool(
            "Dikin.Cli.dll", "batch", $"{folder}/packing.mps", $"{folder}/scenarios.csv", "--output", $"{folder}/results.csv",
                "-q");
        while (!tool.WaitForExit(20))
        {
            try
            {
                tool.Refresh();
                peak = Math.Max(peak, tool.PeakWorkingSet64);
                cpu = Math.Max(cpu, tool.TotalProcessorTime.TotalSeconds);
            }
            catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
            {
                // It has just ended, and Unix tells nothing more about it.
            }
        }

        return tool.ExitCode == 0
            ? (new Measure(Stopwatch.GetElapsedTime(started).TotalSeconds, 0, cpu).Each(count), peak)
            : throw new InvalidOperationException($"dikin batch ended with status {tool.ExitCode}.");
    }
}
