using System.Diagnostics;

namespace Dikin.Scenarios.Perf;

/// <summary>The cost of some work in seconds: on the clock, on this process's CPU, and on that of other processes.</summary>
internal sealed record Measure(double Wall, double Cpu, double OthersCpu)
{
    public static Measure Of(Action work, params IReadOnlyList<Process> others)
    {
        Measure before = Now(others);
        work();
        Measure after = Now(others);
        return new Measure(after.Wall - before.Wall, after.Cpu - before.Cpu, after.OthersCpu - before.OthersCpu);
    }

    /// <summary>Starts one of the two tools, which are built into this program's folder.</summary>
    public static Process StartTool(string assembly, params string[] args) => Process.Start(
        new ProcessStartInfo(
            "dotnet", [Path.Join(AppContext.BaseDirectory, assembly), .. args])
        { RedirectStandardOutput = true })!;

    /// <summary>The cost of one of several things, in microseconds.</summary>
    public Measure Each(double count) => new(1e6 * Wall / count, 1e6 * Cpu / count, 1e6 * OthersCpu / count);

    private static Measure Now(IReadOnlyList<Process> others) => new(
        Stopwatch.GetElapsedTime(0).TotalSeconds, Environment.CpuUsage.TotalTime.TotalSeconds,
        others.Sum(process => process.TotalProcessorTime.TotalSeconds));
}
