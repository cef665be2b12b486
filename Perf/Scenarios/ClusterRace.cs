using System.Diagnostics;
using System.Net;
using Dikin.Batch;
using Dikin.Cluster;
using Dikin.Problems;

namespace Dikin.Scenarios.Perf;

/// <summary>A local batch against one and two worker processes of one thread each, all warm; and what a client spends.</summary>
internal static class ClusterRace
{
    public static async Task RunAsync(int seconds)
    {
        Packing packing = Packing.Medium;
        var local = new BatchSolver(packing.Problem);
        double sum = 0;
        Measure Local(int problems)
        {
            sum = 0;
            return Measure.Of(() => local.Solve(problems, packing.Fill, item => sum += item.Solution.Objective)).Each(problems);
        }

        Local(1000);
        int count = (int)(1e6 * seconds / Local(300).Cpu);
        Measure alone = Local(count);
        Console.WriteLine($"{count} scenarios of an LP of {packing.Name}, with whole solutions; times are µs for one.\n");
        Console.WriteLine("| Solver | Time | Rate against local | Workers' CPU | Client's CPU |\n|---|--:|--:|--:|--:|");
        Console.WriteLine($"| BatchSolver | {alone.Wall:F0} | 1.00 | {alone.Cpu:F0} | |");

        List<Process> workers = [];
        try
        {
            ClusterSettings settings = new() { Port = FreePort() };
            StartWorker(workers, settings);
            await using ClusterConnection cluster = await ClusterConnection.OpenAsync(settings);
            var solver = new ClusterSolver(cluster, packing.Problem);
            Measure Race()
            {
                Solve(solver, packing, 1500 * workers.Count, workers);
                (Measure each, double total) = Solve(solver, packing, count, workers);
                Console.WriteLine(Math.Abs((total / sum) - 1) > 1e-9
                    ? throw new InvalidOperationException($"The objectives add up to {total} on the cluster, but to {sum} here.")
                    : $"| {workers.Count} of the workers | {each.Wall:F0} | {alone.Wall / each.Wall:F2} | {each.OthersCpu:F0} "
                        + $"| {each.Cpu:F1} |");
                return each;
            }

            // The tiny problems come first, since they also warm the code that sends messages.
            string costs = ClientCosts(cluster, workers);
            Measure one = Race();
            StartWorker(workers, settings);
            Console.WriteLine($"\nTwo workers give {one.Wall / Race().Wall:F2} times one.\n{costs}");
        }
        finally
        {
            workers.ForEach(worker => worker.Kill());
        }
    }

    /// <summary>Parts the client's CPU time into that for a chunk and that for a scenario, by two sizes of chunk.</summary>
    private static string ClientCosts(ClusterConnection cluster, List<Process> workers)
    {
        const int Count = 200_000;
        Packing tiny = Packing.Tiny;
        Measure With(double chunkSeconds) => Solve(
            new ClusterSolver(cluster, tiny.Problem) { Parts = SolutionParts.None, ChunkSeconds = chunkSeconds }, tiny, Count,
            workers).Each;
        With(0);
        Measure small = With(0), large = With(0.2);
        int size =
            new ChunkSource(tiny.Problem, _ => false, new AnswerLayout(0, 0, 0), 0).SizeFor(new BatchSolver(tiny.Problem).Lanes);
        return $"Without vectors, the client spends {large.Cpu:F1} µs on a scenario. A chunk costs it "
            + $"{(small.Cpu - large.Cpu) * size:F0} µs, and a worker {(small.OthersCpu - large.OthersCpu) * size:F0} µs.";
    }

    private static (Measure Each, double Sum) Solve(ClusterSolver solver, Packing packing, int count, List<Process> workers)
    {
        double sum = 0;
        async Task SumAsync()
        {
            await foreach (ClusterResult result in solver.SolveAsync(count, packing.Fill))
            {
                sum += result.Solution.Status == Status.Optimal ? result.Solution.Objective
                    : throw new InvalidOperationException($"Scenario {result.Index} is {result.Solution.Status}.");
            }
        }

        return (Measure.Of(() => SumAsync().GetAwaiter().GetResult(), workers).Each(count), sum);
    }

    private static int FreePort()
    {
        using PortPair pair = PortPair.Claim(IPAddress.Loopback, 19_000);
        return pair.First;
    }

    private static void StartWorker(List<Process> workers, ClusterSettings settings)
    {
        workers.Add(Measure.StartTool("dikin-cluster.dll", "worker", "--threads", "1", "--port", $"{settings.Port}"));
        _ = workers[^1].StandardOutput.ReadLine() ?? throw new InvalidOperationException("A worker did not start.");
    }
}
