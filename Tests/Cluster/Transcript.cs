using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text;

namespace Dikin.Cluster.Tests;

/// <summary>Lines that a command or a process prints, for which a test can wait.</summary>
internal sealed class Transcript : TextWriter
{
    /// <summary>Only a broken test waits this long.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(150);

    private readonly ConcurrentQueue<string> lines = [];

    public override Encoding Encoding => Encoding.UTF8;

    public override void Write(string? value) => lines.Enqueue(value ?? "");

    public override void WriteLine(string? value) => Write(value);

    /// <summary>A line that has the text, by its place among those. It fails once whatever prints the lines has ended.</summary>
    public async Task<string> WaitForAsync(string text, Task printer, int place = 0)
    {
        for (long started = Stopwatch.GetTimestamp(); ; await Task.Delay(50))
        {
            bool isOver = printer.IsCompleted || Stopwatch.GetElapsedTime(started) > Deadline;
            if (lines.Where(line => line.Contains(text, StringComparison.Ordinal)).ElementAtOrDefault(place) is string found)
            {
                return found;
            }

            Assert.That(isOver, Is.False, $"No line has '{text}':\n{this}");
        }
    }

    public override string ToString() => string.Join('\n', lines);
}
