using Dikin.Problems;

namespace Dikin.Modeling;

// What a model writes: the log of a solve, and itself as a file.
public sealed partial class Model
{
    private IterationLog? iterations;

    /// <summary>
    /// Where <see cref="Solve"/> and <see cref="SolveWarm"/> write their sizes, iterations and status, such as
    /// <see cref="Console.Out"/>; null for nowhere. The objectives are the model's own, also for a maximum.
    /// </summary>
    public TextWriter? Log { get; set; }

    /// <summary>The settings that also log. They are equal from solve to solve, so a warm solver is kept.</summary>
    private Settings? BeginLog(Settings? settings)
    {
        if (Log is null)
        {
            return settings;
        }

        Log.WriteLine($"{(maximizes ? "maximize" : "minimize")}: {IterationLog.Describe(ToProblem())}");
        iterations = new IterationLog(Log, maximizes);
        return (settings ?? new Settings()) with { Progress = LogIteration + settings?.Progress };
    }

    private void LogIteration(IterationInfo info) => iterations!.Write(info);

    private void EndLog() => Log?.WriteLine(
        FormattableString.Invariant($"{Solution.Status} after {Solution.Iterations} iterations: objective {Objective + 0.0:G9}"));
}
