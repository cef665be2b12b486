using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Runtime;
using BenchmarkDotNet.Attributes;

namespace Dikin.Perf.Embedded;

/// <summary>
/// The time for one problem of a family, update included, from a cold start. ECOS solves the conic form of the QPs.
/// </summary>
[MemoryDiagnoser(displayGenColumns: false)]
[SuppressMessage("Design", "CA1001", Justification = "BenchmarkDotNet calls CleanUp, not Dispose.")]
public class EmbeddedThroughput
{
    private Contest contest = null!;

    public static IEnumerable<string> Names => Family.Names;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup]
    public void SetUp()
    {
        contest = new Contest(Name);
        WarmUp(() => contest.Resolve());
    }

    [GlobalSetup(Target = nameof(Ecos))]
    public void SetUpEcos()
    {
        contest = new Contest(Name);
        contest.Ecos();
    }

    [GlobalSetup(Targets = [nameof(Batch), nameof(BatchOnTwoThreads)])]
    public void SetUpBatches()
    {
        contest = new Contest(Name);
        contest.Batch(threads: 2);
        WarmUp(() => contest.Batch(threads: 1));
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

    /// <summary>The JIT compiler takes longer to reach its last tier than the job's own warm-up lasts.</summary>
    internal static void WarmUp(Action run)
    {
        var total = Stopwatch.StartNew();
        for (var quiet = Stopwatch.StartNew(); quiet.ElapsedMilliseconds < 400 && total.Elapsed.TotalSeconds < 10;)
        {
            long compiled = JitInfo.GetCompiledMethodCount();
            run();

            // The code has not reached its last tier while methods are still being compiled.
            if (JitInfo.GetCompiledMethodCount() > compiled)
            {
                quiet.Restart();
            }
        }
    }
}
