using Dikin.Cli.Reports;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary>One run of a command that solves something: where its progress, its result and its files go.</summary>
/// <param name="terminal">The outside.</param>
/// <param name="title">The command and its input files.</param>
internal sealed class Job(Terminal terminal, string title)
{
    private string description = "";
    private History? history;

    public required bool Json { get; init; }

    /// <summary>Null with <c>--quiet</c>.</summary>
    public required TextWriter? Log { get; init; }

    public required OutputFile? Report { get; init; }

    public required OutputFile? Output { get; init; }

    /// <summary>Logs what is to be solved, and returns the callback for its progress.</summary>
    /// <param name="problem">A line or two about the problem.</param>
    /// <param name="logIteration">Makes what writes the log.</param>
    public Action<IterationInfo> Follow(string problem, Func<TextWriter, Action<IterationInfo>> logIteration)
    {
        description = problem;
        history = Report is null ? null : new History();
        Log?.WriteLine(problem);
        Action<IterationInfo>? write = Log is null ? null : logIteration(Log);
        return info =>
        {
            write?.Invoke(info);
            history?.Add(info);
            if (terminal.Status is not null)
            {
                terminal.Doing($"iteration {info.Iteration}" + (double.IsFinite(info.Gap) ? $", gap {info.Gap:0.0e+00}" : ""));
            }
        };
    }

    /// <summary>Does the work, which Ctrl-C cancels.</summary>
    public T Solve<T>(Func<CancellationToken, T> work)
    {
        T answer = terminal.Interruptible(work);
        Log?.WriteLine();
        return answer;
    }

    /// <summary>Writes the report, if one is asked for: the verdict, the answer, and then how the solve went.</summary>
    public void WriteReport(
        Result result, Action<ReportPage>? addAnswer = null, ConvergenceStyle style = ConvergenceStyle.Bracket)
    {
        if (Report is not null)
        {
            terminal.Doing("writing the report");
            var page = new ReportPage(title, result);
            addAnswer?.Invoke(page);
            page.Heading("The solve").Note(description).Details(result);
            history?.Plot(page, style);
            Report.Write(page.Write);
        }
    }
}
