using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace Dikin.Perf.Embedded;

/// <summary>
/// The 99.9th percentile of single solves. BenchmarkDotNet's own percentiles are of whole iterations, so a benchmark times its
/// solves one by one and leaves the figure here, which works because it runs in this process.
/// </summary>
internal sealed class TailColumn : IColumn
{
    public static Dictionary<(string Method, string Sequence), double> Microseconds { get; } = [];

    public string Id => nameof(TailColumn);

    public string ColumnName => "P99.9, µs";

    public string Legend => "The 99.9th percentile of single updates and solves";

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Statistics;

    public int PriorityInCategory => 10;

    public bool IsNumeric => true;

    public UnitType UnitType => UnitType.Dimensionless;

    public bool IsAvailable(Summary summary) =>
        summary.BenchmarksCases.Any(benchmark => benchmark.Descriptor.Type == typeof(WarmAgainstRelease));

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase) => Microseconds.TryGetValue(
        (benchmarkCase.Descriptor.WorkloadMethod.Name, $"{benchmarkCase.Parameters[nameof(WarmAgainstRelease.Name)]}"),
        out double time) ? $"{time:F1}" : "-";
}
