using Dikin.Formats;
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

    /// <summary>
    /// Writes the standard form with the model's sense and the parameters' present values. MPS and LP also keep the names of the
    /// variables and the labels of the constraints, as far as they allow the characters. The stream stays open.
    /// </summary>
    /// <exception cref="NotSupportedException">The format cannot hold the model; nothing has been written.</exception>
    public void Write(Stream stream, FileFormat format)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Problem problem = ToProblem();
        string[] variableNames = AuxiliaryNames(problem.Variables), rowNames = AuxiliaryNames(problem.Rows);
        columns.ForEach(variable => variableNames[variable.Index] = variable.Name);
        foreach (Constraint constraint in constraints)
        {
            for (int k = 0; k < constraint.Slacks.Length; k++)
            {
                rowNames[Compiled.FirstRows[constraint.Index] + k] = constraint.Label + constraint.EntryOf(k);
            }
        }

        ProblemFile.Write(problem, stream, format, maximizes, variableNames, rowNames);

        static string[] AuxiliaryNames(int count) => [.. Enumerable.Range(0, count).Select(k => $"aux{k}")];
    }

    /// <summary>Writes a file as <see cref="Write(Stream, FileFormat)"/> does, in place of any that has the name.</summary>
    /// <exception cref="NotSupportedException">The format cannot hold the model; the file has not been touched.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Write(string path, FileFormat format)
    {
        using var content = new MemoryStream();
        Write(content, format);
        using FileStream file = File.Create(path);
        content.WriteTo(file);
    }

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
