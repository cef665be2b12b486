using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Perf.Peers;

/// <summary>What a peer's own program printed.</summary>
/// <param name="Text">Its standard output.</param>
/// <param name="ClockShare">What turns the wall times that it reports into those of the race's clock.</param>
/// <param name="PeakBytes">The peak of the whole process.</param>
internal sealed record Printout(string Text, double ClockShare, long PeakBytes)
{
    /// <summary>The group that the pattern captures at its last match; NaN without one.</summary>
    public double Number(string pattern) =>
        Regex.Matches(Text, pattern, RegexOptions.Multiline) is [.., Match last]
        && double.TryParse(last.Groups[1].Value, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;

    public bool Says(string pattern) => Regex.IsMatch(Text, pattern);
}

/// <summary>A temporary folder for a peer that reads files, and in which its program runs.</summary>
internal sealed class Scratch : IDisposable
{
    public const string SdpaFile = "problem.dat-s";

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("dikin-race-");

    public string this[string name] => Path.Combine(folder.FullName, name);

    public static Scratch WithSdpaFile(Problem problem)
    {
        var scratch = new Scratch();
        using FileStream stream = File.Create(scratch[SdpaFile]);
        ProblemFile.Write(problem, stream, FileFormat.Sdpa);
        return scratch;
    }

    /// <summary>Runs a program; null if it had to be stopped.</summary>
    public Printout? Run(Terms terms, string package, string program, params string[] arguments)
    {
        // Starting and reading are not part of the solve that the limit is for.
        const double Grace = 0.5;
        var start =
            new ProcessStartInfo(program, arguments) { WorkingDirectory = folder.FullName, RedirectStandardOutput = true };
        (double cpuBefore, long began, long peak) = (Meter.ChildSeconds(), Stopwatch.GetTimestamp(), 0);
        using Process process = Start(start, package);
        Task<string> text = process.StandardOutput.ReadToEndAsync();
        while (!process.WaitForExit(10))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
                if ((terms.CpuClock ? process.TotalProcessorTime : Stopwatch.GetElapsedTime(began)).TotalSeconds > terms.Limit
                    + Grace)
                {
                    process.Kill();
                    process.WaitForExit();
                    return null;
                }
            }
            catch (Exception fault) when (fault is InvalidOperationException or Win32Exception)
            {
                // It ended between the two looks.
            }
        }

        double share = (Meter.ChildSeconds() - cpuBefore) / Stopwatch.GetElapsedTime(began).TotalSeconds;
        return new Printout(text.Result, terms.CpuClock ? Math.Min(1, share) : 1, peak);
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static Process Start(ProcessStartInfo start, string package)
    {
        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception fault)
        {
            throw new DllNotFoundException($"{start.FileName} could not be started. Run 'apt install {package}'.", fault);
        }
    }
}
