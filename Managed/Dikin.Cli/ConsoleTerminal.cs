namespace Dikin.Cli;

/// <summary>The terminal of this process.</summary>
internal static class ConsoleTerminal
{
    public static int Run(Func<Terminal, int> run)
    {
        // Plain writers skip the console's terminal set-up, a noticeable share of a short run.
        using var plainOutput = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
        using var plainError = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
        bool windows = OperatingSystem.IsWindows();
        TextWriter output = windows && !Console.IsOutputRedirected ? Console.Out : plainOutput;
        TextWriter error = windows && !Console.IsErrorRedirected ? Console.Error : plainError;
        if (Console.IsErrorRedirected)
        {
            return run(new Terminal(output, error, Console.OpenStandardInput));
        }

        var status = new StatusLine(error);
        status.Start();
        return run(new Terminal(status.Share(output), status.Share(error), Console.OpenStandardInput) { Status = status });
    }
}
