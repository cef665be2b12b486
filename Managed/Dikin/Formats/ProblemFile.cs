using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Formats;

/// <summary>
/// A problem read from an LP, MPS, QPS, SDPA sparse or CBF file, with the way from a solution back to the file's own terms.
/// </summary>
public sealed class ProblemFile
{
    private readonly FileModel model;

    private ProblemFile(FileFormat format, FileModel model, Problem problem, IReadOnlyList<string> warnings)
    {
        this.model = model;
        Format = format;
        Problem = problem;
        Warnings = warnings;
    }

    /// <summary>The problem in standard form. It always minimizes: the objective of a file that maximizes is negated.</summary>
    public Problem Problem { get; }

    /// <summary>The format that the content turned out to have.</summary>
    public FileFormat Format { get; }

    /// <summary>The name that the file gives the problem; empty if none.</summary>
    public string Name => model.Name;

    /// <summary>Whether the file maximizes.</summary>
    public bool Maximize => model.Maximize;

    /// <summary>The places where the reader had to choose a meaning or leave something out, each with file and line.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The name of each of the problem's variables.</summary>
    public IReadOnlyList<string> VariableNames => field ??= model.VariableNames();

    internal FileModel Model => model;

    /// <inheritdoc cref="FileModel.Counts"/>
    internal (int Rows, int Nonzeros) Counts => model.Counts;

    /// <summary>Reads a file, gzipped or not, in the format that its content shows.</summary>
    /// <exception cref="InputFileException">
    /// The content is malformed, past a limit, or not a continuous convex problem.
    /// </exception>
    /// <exception cref="IOException">The file cannot be opened or read.</exception>
    public static ProblemFile Read(string path, ReadOptions? options = null)
    {
        using FileStream stream = File.OpenRead(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads a stream to its end and leaves it open. Messages call it <paramref name="fileName"/>.</summary>
    /// <exception cref="InputFileException">
    /// The content is malformed, past a limit, or not a continuous convex problem.
    /// </exception>
    public static ProblemFile Read(Stream stream, string fileName, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        ArgumentNullException.ThrowIfNull(fileName);
        using var reader = new LineReader(stream, fileName, options);
        var preamble = Preamble.Read(reader);
        FileModel model = preamble.Format switch
        {
            FileFormat.Mps => new MpsReader(reader, preamble).Read(),
            FileFormat.Lp => new LpReader(reader).Read(preamble.Name),
            FileFormat.Sdpa => SdpaReader.Read(reader),
            _ => new CbfReader(reader).Read(),
        };
        Problem problem = model.ToProblem();
        try
        {
            ProblemChecks.Check(problem);
        }
        catch (ArgumentException fault)
        {
            // Each number was finite when it was read, but sums and scaling can overflow.
            throw new InputFileException(fileName, 0, $"the numbers are too large: in standard form, {fault.Message}", fault);
        }

        return new ProblemFile(preamble.Format, model, problem, reader.Warnings);
    }

    /// <summary>Writes a problem so that it reads back the same, up to the order of its cones. The stream stays open.</summary>
    /// <exception cref="NotSupportedException">The format cannot hold the problem; nothing has been written.</exception>
    public static void Write(Problem problem, Stream stream, FileFormat format)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Write(problem, stream, format, maximize: false, variableNames: null, rowNames: null);
    }

    /// <summary>
    /// Writes this problem with its objective sense; among MPS and LP also with its names, bounds and quadratic rows.
    /// </summary>
    /// <exception cref="NotSupportedException">The format cannot hold the problem; nothing has been written.</exception>
    public void Write(Stream stream, FileFormat format) =>
        Write(Problem, Maximize, () => model as MpsModel ?? MpsWriter.ModelOf(Problem, Maximize, null, null), stream, format);

    /// <inheritdoc cref="FileModel.ConstraintAt"/>
    internal FileConstraint ConstraintAt(int row, Cone cone) => model.ConstraintAt(row, cone);

    /// <summary>Turns an objective of <see cref="Problem"/>, primal or dual, into the file's own sense.</summary>
    public double ToFileObjective(double objective) => Maximize ? 0 - objective : objective;

    /// <summary>
    /// The file's variables in a solution of <see cref="Problem"/>; a matrix gives its lower triangle, unscaled.
    /// </summary>
    public IEnumerable<FileValue> Variables(Solution solution) =>
        model.Variables(PointOf(solution)).Select(value => InFileSense(value, solution.Status));

    /// <summary>The file's rows in a solution of <see cref="Problem"/>; a matrix gives its lower triangle, unscaled.</summary>
    public IEnumerable<FileValue> Rows(Solution solution) =>
        model.Rows(PointOf(solution), solution.Status == Status.DualInfeasible)
            .Select(value => InFileSense(value, solution.Status));

    /// <summary>
    /// Writes a problem under the names of its variables and of its rows, which MPS and LP keep. They are mended and numbered as
    /// the format needs, so they may be empty or repeated. To <paramref name="maximize"/>, the objective is written negated.
    /// </summary>
    internal static void Write(
        Problem problem, Stream stream, FileFormat format, bool maximize, IReadOnlyList<string>? variableNames,
        IReadOnlyList<string>? rowNames) =>
        Write(problem, maximize, () => MpsWriter.ModelOf(problem, maximize, variableNames, rowNames), stream, format);

    private static void Write(Problem problem, bool maximize, Func<MpsModel> named, Stream stream, FileFormat format)
    {
        using var text = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
        switch (format)
        {
            case FileFormat.Mps:
                MpsWriter.Write(named(), text);
                break;
            case FileFormat.Lp:
                LpWriter.Write(named(), text);
                break;
            case FileFormat.Sdpa:
                SdpaWriter.Write(problem, maximize, text);
                break;
            case FileFormat.Cbf:
                CbfWriter.Write(problem, maximize, text);
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(format), $"{format} is not a file format.");
        }
    }

    private Point PointOf(Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        return solution.X.Length == Problem.Variables && solution.Z.Length == Problem.Rows
            ? solution.Point
            : throw new ArgumentException("The solution is of another problem: its sizes differ.", nameof(solution));
    }

    /// <summary>A certificate has only one half, and one of infeasibility does not involve the objective's sense.</summary>
    private FileValue InFileSense(FileValue value, Status status) => status switch
    {
        Status.PrimalInfeasible => value with { Value = double.NaN },
        Status.DualInfeasible => value with { Dual = double.NaN },
        _ => value with { Dual = Maximize ? 0 - value.Dual : value.Dual },
    };
}
