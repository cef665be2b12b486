using System.Diagnostics;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Perf.Embedded;

/// <summary>The files under 30 kB in the folders lp and qp of the folder that DIKIN_DATA names.</summary>
internal static class SmallFiles
{
    private const int MostBytes = 30_000, Rounds = 12;

    public static string[] Paths()
    {
        string data = Environment.GetEnvironmentVariable("DIKIN_DATA")
            ?? throw new InvalidOperationException("Set DIKIN_DATA to a folder that holds the folders lp and qp.");
        return [.. Directory.GetFiles(Path.Combine(data, "lp")).Concat(Directory.GetFiles(Path.Combine(data, "qp")))
            .Where(path => new FileInfo(path).Length < MostBytes).Order(StringComparer.Ordinal)];
    }

    /// <summary>A function that solves a file's problem from cold. Its answer has been verified once.</summary>
    public static Action Prepare(string path)
    {
        Problem problem = ProblemFile.Read(path).Problem;
        Solution solution = Solver.Solve(problem);
        return solution.Status == Status.Optimal && new Verifier(problem).Check(solution).Error <= Contest.Tolerance
            ? () => Solver.Solve(problem)
            : throw new InvalidOperationException($"{path} has no verified optimum: the status is {solution.Status}.");
    }

    /// <summary>Each file's best time of a few rounds in the release and in this build, and the mean of the ratios.</summary>
    public static int Report()
    {
        string[] paths = Paths();
        Action[] solves = [.. paths.SelectMany(path => new[] { Release.Of(Prepare)(path), Prepare(path) })];
        double[] best = Array.ConvertAll(solves, _ => double.PositiveInfinity);
        EmbeddedThroughput.WarmUp(() => Array.ForEach(solves, solve => solve()));
        for (int round = 0; round < Rounds; round++)
        {
            for (int k = 0; k < solves.Length; k++)
            {
                long start = Stopwatch.GetTimestamp();
                solves[k]();
                best[k] = Math.Min(best[k], Stopwatch.GetElapsedTime(start).TotalMicroseconds);
            }
        }

        double[][] pairs = [.. best.Chunk(2)];
        Console.WriteLine("| File | Release, µs | Now, µs | Ratio |");
        Console.WriteLine("|---|--:|--:|--:|");
        foreach ((string path, double[] pair) in paths.Zip(pairs))
        {
            Console.WriteLine($"| {Path.GetFileName(path)} | {pair[0]:F0} | {pair[1]:F0} | {pair[1] / pair[0]:F2} |");
        }

        Console.WriteLine($"\nGeometric mean of the ratios: {Math.Exp(pairs.Average(pair => Math.Log(pair[1] / pair[0]))):F2}");
        Console.WriteLine($"Ratio of the totals: {pairs.Sum(pair => pair[1]) / pairs.Sum(pair => pair[0]):F2}");
        return 0;
    }
}
