using System.Diagnostics;
using System.Runtime;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Perf.Embedded;

/// <summary>Figures that BenchmarkDotNet does not give.</summary>
internal static class EmbeddedReports
{
    /// <summary>
    /// Microseconds and iterations for one problem: the best of several rounds, in which the solvers take turns. The arguments
    /// choose families by the beginnings of their names.
    /// </summary>
    public static int Throughput(string[] names)
    {
        Console.WriteLine(
            "| Family | ECOS µs (iterations) | its error | Re-solve | Batch | retried "
            + "| ECOS / re-solve | re-solve / batch | ECOS / batch | two threads |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|");
        foreach (string name in Chosen(Family.Names, names))
        {
            using var contest = new Contest(name);
            Lap[] best = Race(
                (contest.Ecos, Family.Size), (contest.Resolve, Family.Size),
                (() => contest.Batch(1), Contest.BatchSize), (() => contest.Batch(2), Contest.BatchSize));
            (Lap ecos, Lap resolve, Lap batch, Lap two) = (best[0], best[1], best[2], best[3]);
            Console.WriteLine(
                $"| {name} | {ecos} | {contest.EcosError:0e0} | {resolve} | {batch} | {contest.Retried:P0} | "
                + $"{ecos.Time / resolve.Time:F2} "
                + $"| {resolve.Time / batch.Time:F2} | {ecos.Time / batch.Time:F1} | {batch.Time / two.Time:F2} |");
        }

        return 0;
    }

    /// <summary>
    /// Microseconds for an update and a warm solve, in the release and in this build. Each step counts with its best time of
    /// several rounds, which leaves out the interruptions of a busy machine; the last column leaves them in.
    /// </summary>
    public static int WarmStarts(string[] names)
    {
        Console.WriteLine("| Sequence | Release | slowest step | Now | slowest step | Speed-up | 99.9th percentile |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        foreach (string name in Chosen(Sequence.Names, names))
        {
            double[][] released = Laps(Release.Of(Sequence.Prepare)(name)), current = Laps(Sequence.Prepare(name));
            (double[] before, double[] now) = (Best(released), Best(current));
            Console.WriteLine(
                $"| {name} | {before.Average():F1} | {before.Max():F1} | {now.Average():F2} | {now.Max():F1} "
                + $"| {before.Average() / now.Average():F1} | {Tail(released):F1} → {Tail(current):F1} |");
        }

        return 0;

        static double[] Best(double[][] laps) => [.. Enumerable.Range(0, Sequence.Length).Select(k => laps.Min(lap => lap[k]))];
    }

    /// <summary>The 99.9th percentile of a sequence's steps, in microseconds.</summary>
    public static double Tail(Action<int> solve) => Tail(Laps(solve));

    /// <summary>Memory and latency over many cold re-solves, update included. The arguments are a family and a count.</summary>
    public static int Latency(string[] args)
    {
        int count = 1_000_000;
        if (args.Length > 2 || (args.Length > 0 && !Family.Names.Contains(args[0]))
            || (args.Length > 1 && !(int.TryParse(args[1], out count) && count > 0)))
        {
            Console.Error.WriteLine($"Usage: latency [FAMILY [COUNT]]. The families are {string.Join(", ", Family.Names)}.");
            return 2;
        }

        var family = new Family(args.FirstOrDefault("control-24"));
        var solver = new ReusableSolver(family.Instances[0]);
        var times = new float[count];
        Array.Fill(times, 1);
        for (var warmUp = Stopwatch.StartNew(); warmUp.Elapsed.TotalSeconds < 2;)
        {
            Resolve(times.AsSpan(0, Math.Min(count, Family.Size)));
        }

        Console.WriteLine("| Re-solves | Bytes allocated | Collections | Working set, MB |");
        Console.WriteLine("|--:|--:|--:|--:|");
        (long allocated, int collections) = (0, GC.CollectionCount(0));
        for (long quarter = 0, done = 0; quarter <= 4; quarter++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread(), end = count * quarter / 4;
            Resolve(times.AsSpan((int)done..(int)end));
            (allocated, done) = (allocated + GC.GetAllocatedBytesForCurrentThread() - before, end);
            Console.WriteLine(
                $"| {done} | {allocated} | {GC.CollectionCount(0) - collections} | {Environment.WorkingSet / 1e6:F1} |");
        }

        Array.Sort(times);
        Console.WriteLine(
            $"\nMedian {times[count / 2]:F1} µs, 99.9th percentile {times[(int)(0.999 * count)]:F1} µs, "
            + $"longest {times[^1]:F1} µs");
        return allocated == 0 ? 0 : 1;

        void Resolve(Span<float> microseconds)
        {
            for (int k = 0; k < microseconds.Length; k++)
            {
                long start = Stopwatch.GetTimestamp();
                family.Update(solver, k % Family.Size);
                Optimal(solver.Solve());
                microseconds[k] = (float)Stopwatch.GetElapsedTime(start).TotalMicroseconds;
            }
        }
    }

    private static double Tail(double[][] laps) =>
        laps.SelectMany(lap => lap).Order().ElementAt((int)(0.999 * laps.Length * Sequence.Length));

    private static Solution Optimal(Solution solution) =>
        solution.Status == Status.Optimal
            ? solution
            : throw new InvalidOperationException($"A solve ended with the status {solution.Status}.");

    private static IEnumerable<string> Chosen(IEnumerable<string> all, string[] names) =>
        all.Where(name => names.Length == 0 || names.Any(start => name.StartsWith(start, StringComparison.Ordinal)));

    /// <summary>The time of each step in the last rounds of a run that is long enough for the JIT compiler to finish.</summary>
    private static double[][] Laps(Action<int> solve)
    {
        const int Kept = 64;
        var laps = new Queue<double[]>();
        TimeSpan until = Environment.CpuUsage.TotalTime + TimeSpan.FromSeconds(0.7);
        while (laps.Count < 4 || Environment.CpuUsage.TotalTime < until)
        {
            double[] lap = laps.Count < Kept ? new double[Sequence.Length] : laps.Dequeue();
            long start = Stopwatch.GetTimestamp();
            for (int step = 0; step < lap.Length; step++)
            {
                solve(step);
                long end = Stopwatch.GetTimestamp();
                lap[step] = 1e6 * (end - start) / Stopwatch.Frequency;
                start = end;
            }

            laps.Enqueue(lap);
        }

        return [.. laps];
    }

    private static Lap[] Race(params (Func<double> Run, int Problems)[] runners)
    {
        Lap[] best = Array.ConvertAll(runners, _ => new Lap(double.PositiveInfinity, 0));
        var total = Stopwatch.StartNew();
        for (int round = 0; round < 4 || total.Elapsed.TotalSeconds < 1.5; round++)
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            for (int k = 0; k < runners.Length; k++)
            {
                long start = Stopwatch.GetTimestamp();
                double iterations = runners[k].Run();
                best[k] = new Lap(
                    Math.Min(best[k].Time, Stopwatch.GetElapsedTime(start).TotalMicroseconds / runners[k].Problems), iterations);
            }

            // The code has not reached its last tier while methods are still being compiled.
            if (JitInfo.GetCompiledMethodCount() > compiled)
            {
                total.Restart();
            }
        }

        return best;
    }

    private readonly record struct Lap(double Time, double Iterations)
    {
        public override string ToString() => $"{Time:F1} ({Iterations:F1})";
    }
}
