using Dikin.Cli;

// Plain writers skip the console's terminal set-up, a noticeable share of a short run.
using var output = new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true };
using var error = new StreamWriter(Console.OpenStandardError()) { AutoFlush = true };
bool windows = OperatingSystem.IsWindows();
return Tool.Run(args, new Terminal(
    windows && !Console.IsOutputRedirected ? Console.Out : output,
    windows && !Console.IsErrorRedirected ? Console.Error : error,
    Console.OpenStandardInput));
