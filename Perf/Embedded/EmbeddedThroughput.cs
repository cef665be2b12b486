using BenchmarkDotNet.Attributes;

namespace Dikin.Perf.Embedded;

/// <summary>
/// The time for one problem of a family, update included, from a cold start. ECOS solves the conic form of the QPs.
/// </summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class EmbeddedThroughput
{
    private Contest contest = null!;

    public static IEnumerable<string> Names => Family.Names;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void SetUp() => contest = new Contest(Name);

    [GlobalSetup(Target = nameof(Ecos))]
    public void SetUpEcos()
    {
        SetUp();
        contest.Ecos();
    }

    [GlobalSetup(Targets = [nameof(Batch), nameof(BatchOnTwoThreads)])]
    public void SetUpBatches()
    {
        SetUp();
        contest.Batch(threads: 1);
        contest.Batch(threads: 2);
    }

    [GlobalCleanup]
    public void CleanUp() => contest.Dispose();

    [Benchmark(Baseline = true, OperationsPerInvoke = Family.Size)]
    public double Ecos() => contest.Ecos();

    [Benchmark(OperationsPerInvoke = Family.Size)]
    public double Resolve() => contest.Resolve();

    [Benchmark(OperationsPerInvoke = Contest.BatchSize)]
    public double Batch() => contest.Batch(threads: 1);

    [Benchmark(OperationsPerInvoke = Contest.BatchSize)]
    public double BatchOnTwoThreads() => contest.Batch(threads: 2);
}
