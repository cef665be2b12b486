using System.Diagnostics;
using System.Runtime;
using ControlLoop;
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
        foreach (string name in Chosen(names))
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
    /// Mean iterations from each kind of start, on the same problems of a closed control loop with noise and shoves.
    /// </summary>
    public static int WarmStarts()
    {
        const int Steps = 1000;
        Console.WriteLine("| Variables | Cold | From the last solution | saved | From the shifted plan | saved |");
        Console.WriteLine("|--:|--:|--:|--:|--:|--:|");
        foreach (MassChain chain in new MassChain[] { new(2, 4), new(3, 10), new(4, 15) })
        {
            var state = new double[chain.States];
            Problem problem = chain.Plan(state);
            ReusableSolver[] solvers = [new(problem), new(problem), new(problem)];
            double[] b = [.. problem.B], x = new double[problem.Variables], s = new double[b.Length], z = new double[b.Length];
            var means = new double[3];
            Solution[] last = Array.ConvertAll(solvers, solver => solver.Solve());
            var random = new Random(1);
            for (int step = 0; step < Steps; step++)
            {
                chain.Advance(step, last[0].X, random, state);
                chain.Shift(last[2], x, s, z);
                chain.Drift(state, b);
                Array.ForEach(solvers, solver => solver.UpdateB(b));
                last = [solvers[0].Solve(), solvers[1].SolveWarm(), solvers[2].SolveFrom(x, s, z)];
                for (int k = 0; k < means.Length; k++)
                {
                    means[k] += (double)Optimal(last[k]).Iterations / Steps;
                }
            }

            Console.WriteLine($"| {x.Length} | {means[0]:F2} | {means[1]:F2} | {1 - (means[1] / means[0]):P0} "
                + $"| {means[2]:F2} | {1 - (means[2] / means[0]):P0} |");
        }

        return 0;
    }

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

    private static Solution Optimal(Solution solution) =>
        solution.Status == Status.Optimal
            ? solution
            : throw new InvalidOperationException($"A solve ended with the status {solution.Status}.");

    private static IEnumerable<string> Chosen(string[] names) =>
        Family.Names.Where(name => names.Length == 0 || names.Any(start => name.StartsWith(start, StringComparison.Ordinal)));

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
