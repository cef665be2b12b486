using System.Diagnostics;

namespace Dikin.Cli.Scenarios;

/// <summary>Says how far a batch is: on the status line of a terminal, or otherwise now and then in the log.</summary>
/// <param name="terminal">The outside.</param>
/// <param name="log">Null with <c>--quiet</c>.</param>
/// <param name="table">The file of scenarios, whose position tells the share that is done.</param>
/// <param name="kept">The number of rows from an earlier run.</param>
internal sealed class BatchProgress(Terminal terminal, TextWriter? log, Stream table, long kept)
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(5);

    private readonly long started = Stopwatch.GetTimestamp();
    private TimeSpan lastLogged;

    public void Show(long count)
    {
        // The reading runs some way ahead of the results, so a table that has all been read tells no share.
        TimeSpan elapsed = Stopwatch.GetElapsedTime(started);
        string share = table.CanSeek && table.Position < table.Length ? $" ({100 * table.Position / table.Length}% read)" : "";
        string text = $"{count:N0} done{share}, {(count - kept) / elapsed.TotalSeconds:#,0.#}/s";
        terminal.Doing(text);
        if (terminal.Status is null && elapsed - lastLogged >= LogInterval)
        {
            log?.WriteLine(text);
            lastLogged = elapsed;
        }
    }
}
