using System.Diagnostics;
using System.Text;

namespace Dikin.Cli;

/// <summary>
/// One line at the foot of a terminal that says what a long run is doing. It appears only while nothing else is printed, and
/// leaves no trace.
/// </summary>
internal sealed class StatusLine(TextWriter screen)
{
    /// <summary>A line that wraps cannot be erased by a carriage return. The terminal may echo "^C" after it.</summary>
    private const int Width = 77, Echo = 2;

    private static readonly TimeSpan Silence = TimeSpan.FromSeconds(1), Tick = TimeSpan.FromSeconds(0.25);
    private readonly Lock gate = new();
    private volatile string? activity;
    private TimeSpan now, lastWrite;
    private int shown;
    private bool midLine;

    /// <summary>Says what is going on; null erases the line.</summary>
    public void Show(string? text)
    {
        activity = text;
        if (text is null)
        {
            lock (gate)
            {
                Erase();
            }
        }
    }

    /// <summary>Refreshes the line for the rest of the process.</summary>
    public void Start() => new Thread(() =>
    {
        for (long started = Stopwatch.GetTimestamp(); ; Refresh(Stopwatch.GetElapsedTime(started)))
        {
            Thread.Sleep(Tick);
        }
    })
    { IsBackground = true }.Start();

    public void Refresh(TimeSpan elapsed)
    {
        lock (gate)
        {
            now = elapsed;
            if (activity is string text && !midLine && now - lastWrite >= Silence)
            {
                text = Terminal.Printable($"[{(int)now.TotalMinutes}:{now.Seconds:00}] {text}");
                text = text.Length > Width ? text[..(Width - 3)] + "..." : text;
                Draw(shown > 0 ? text.PadRight(shown + Echo) + "\r" + text : text);
                shown = text.Length;
            }
        }
    }

    /// <summary>A writer to the same screen that moves the line out of its way.</summary>
    public TextWriter Share(TextWriter writer) => new SharedWriter(this, writer);

    private void Erase()
    {
        if (shown > 0)
        {
            Draw(new string(' ', shown + Echo) + "\r");
            shown = 0;
        }
    }

    private void Draw(string text)
    {
        try
        {
            screen.Write("\r" + text);
        }
        catch (IOException)
        {
            // The terminal has gone, which must not end a run whose result goes to a file.
        }
    }

    private sealed class SharedWriter(StatusLine line, TextWriter inner) : TextWriter
    {
        public override Encoding Encoding => inner.Encoding;

        public override void Write(char value) => Write(value.ToString());

        public override void WriteLine() => Write(NewLine);

        public override void WriteLine(string? value) => Write(value + NewLine);

        public override void Write(string? value)
        {
            lock (line.gate)
            {
                line.Erase();
                inner.Write(value);
                line.lastWrite = line.now;
                line.midLine = value is [.., char last] ? last != '\n' : line.midLine;
            }
        }
    }
}
