using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using Dikin.Applications;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Subgradient;

namespace Dikin.Perf.Applications;

/// <summary>Whole solves by each route, in full or to a certified gap. Each runs once, as it takes seconds.</summary>
[MemoryDiagnoser]
[SimpleJob(RunStrategy.ColdStart, launchCount: 1, invocationCount: 1)]
[IterationCount(1)]
public abstract class Routes
{
    protected const double RoughGap = 0.02, WideGap = 0.1;

    protected static double Finished(BoundedSolution solution) => solution.Status == Status.Optimal
        ? solution.Objective
        : throw new InvalidOperationException($"The solve ended with {solution.Status}.");
}

/// <summary>Random set covers with costs from 1 to 100. Their factors fill in, so the interior-point route costs rows³.</summary>
public class CoverRoutes : Routes
{
    private const int ColumnsPerRow = 5, EntriesPerRow = 40;
    private SparseMatrix matrix = SparseMatrix.Zero(0, 0);
    private double[] costs = [];

    [Params(300, 1500, 5000)]
    public int Rows { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        costs = [.. Enumerable.Range(0, ColumnsPerRow * Rows).Select(_ => 1.0 + random.Next(100))];
        matrix = SparseMatrix.FromTriplets(
            Rows, costs.Length,
            Enumerable.Range(0, EntriesPerRow * Rows).Select(k => (k % Rows, random.Next(costs.Length), 1.0)).Distinct());
    }

    [Benchmark(Baseline = true)]
    public double InteriorPoint() => Solve(Route.InteriorPoint, null);

    [Benchmark]
    public double Subgradient() => Solve(Route.Subgradient, RoughGap);

    [Benchmark]
    public double SubgradientWide() => Solve(Route.Subgradient, WideGap);

    private double Solve(Route route, double? gap) =>
        Finished(Covering.Solve(matrix, costs, settings: new() { Route = route, Gap = gap }));
}

/// <summary>
/// Square grids of two-way roads with mixed capacities, and trips between all pairs of twice as many zones as the side.
/// </summary>
public class FlowRoutes : Routes
{
    private readonly List<(int, int, double)> arcs = [], demands = [];

    [Params(6, 10, 16)]
    public int Side { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        for (int node = 0; node < Side * Side; node++)
        {
            int[] neighbours = [(node + 1) % Side == 0 ? -1 : node + 1, node + Side];
            foreach (int next in neighbours.Where(next => (uint)next < Side * Side))
            {
                double capacity = 500 << random.Next(4);
                arcs.AddRange((node, next, capacity), (next, node, capacity));
            }
        }

        int[] zones = [.. Enumerable.Range(0, 2 * Side).Select(_ => random.Next(Side * Side))];
        demands.AddRange(
            zones.SelectMany(origin => zones.Select(destination => (origin, destination, 20 * random.NextDouble()))));
    }

    [Benchmark(Baseline = true)]
    public double InteriorPoint() => Solve(Route.InteriorPoint, null);

    [Benchmark]
    public double InteriorPointWide() => Solve(Route.InteriorPoint, WideGap);

    [Benchmark]
    public double SubgradientWide() => Solve(Route.Subgradient, WideGap);

    private double Solve(Route route, double? gap) =>
        Finished(ConcurrentFlow.Solve(arcs, demands, settings: new() { Route = route, Gap = gap }));
}

/// <summary>Max-cut on random graphs of mean degree 10, with rounding and local search.</summary>
public class MaxCutRoutes : Routes
{
    private (int, int, double)[] edges = [];

    [Params(100, 400)]
    public int Vertices { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new Random(1);
        edges = [.. Enumerable.Range(0, 5 * Vertices).Select(_ => (random.Next(Vertices), random.Next(Vertices), 1.0))];
    }

    [Benchmark(Baseline = true)]
    public double InteriorPoint() => Solve(Route.InteriorPoint, null);

    [Benchmark]
    public double LowRank() => Solve(Route.LowRank, null);

    [Benchmark]
    public double Subgradient() => Solve(Route.Subgradient, RoughGap);

    private double Solve(Route route, double? gap) => Finished(MaxCut.Solve(Vertices, edges, new() { Route = route, Gap = gap }));
}
