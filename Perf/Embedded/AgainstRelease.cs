using BenchmarkDotNet.Attributes;

namespace Dikin.Perf.Embedded;

/// <summary>The time of an update and a warm solve, in this build and in the release.</summary>
[MemoryDiagnoser(displayGenColumns: false)]
public class WarmAgainstRelease
{
    private Action<int> solve = null!;

    public static IEnumerable<string> Names => Sequence.Names;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    [GlobalSetup(Target = nameof(Released))]
    public void SetUpReleased() => SetUp(Release.Of(Sequence.Prepare)(Name));

    [GlobalSetup(Target = nameof(Current))]
    public void SetUpCurrent() => SetUp(Sequence.Prepare(Name));

    [GlobalCleanup(Target = nameof(Released))]
    public void TimeReleasedSingly() => TailColumn.Microseconds[(nameof(Released), Name)] = EmbeddedReports.Tail(solve);

    [GlobalCleanup(Target = nameof(Current))]
    public void TimeCurrentSingly() => TailColumn.Microseconds[(nameof(Current), Name)] = EmbeddedReports.Tail(solve);

    [Benchmark(Baseline = true, OperationsPerInvoke = Sequence.Length)]
    public void Released() => Run();

    [Benchmark(OperationsPerInvoke = Sequence.Length)]
    public void Current() => Run();

    private void SetUp(Action<int> prepared)
    {
        solve = prepared;
        EmbeddedThroughput.WarmUp(Run);
    }

    private void Run()
    {
        for (int step = 0; step < Sequence.Length; step++)
        {
            solve(step);
        }
    }
}

/// <summary>The time of cold solves of all the small files, set-up included, in this build and in the release.</summary>
public class ColdAgainstRelease
{
    private Action[] solves = [];

    [GlobalSetup(Target = nameof(Released))]
    public void SetUpReleased() => SetUp(Release.Of(SmallFiles.Prepare));

    [GlobalSetup(Target = nameof(Current))]
    public void SetUpCurrent() => SetUp(SmallFiles.Prepare);

    [Benchmark(Baseline = true)]
    public void Released() => Run();

    [Benchmark]
    public void Current() => Run();

    private void SetUp(Func<string, Action> prepare)
    {
        solves = [.. SmallFiles.Paths().Select(prepare)];
        EmbeddedThroughput.WarmUp(Run);
    }

    private void Run() => Array.ForEach(solves, solve => solve());
}
