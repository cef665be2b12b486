using System.CommandLine;
using Dikin.Applications;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary><c>dikin ellipsoid</c>: the largest ellipsoid inside a polytope.</summary>
internal sealed class EllipsoidCommand
{
    private readonly Command command = new("ellipsoid", "Find the ellipsoid of largest volume inside a polytope.");
    private readonly Argument<string> input = Options.InputFile("A cdd .ine file of inequalities");
    private readonly Option<string> method = SaddleOptions.Method();
    private readonly SolverOptions solver;
    private readonly Terminal terminal;

    private EllipsoidCommand(Terminal terminal)
    {
        this.terminal = terminal;
        solver = new SolverOptions(command);
        command.Arguments.Add(input);
        command.Options.Add(method);
        command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new EllipsoidCommand(terminal).command;

    private static Result Summarize(EllipsoidSolution solution) => new Result(solution.Status)
        .Add("polytope", solution.Polytope.ToString().ToLowerInvariant())
        .Add("objective", solution.LogDeterminant)
        .Add("bound", solution.Bound)
        .AddVector("centre", solution.Centre)
        .AddVector("semiAxes", solution.SemiAxes)
        .AddMatrix("matrix", solution.Matrix)
        .Add("iterations", solution.Iterations)
        .Add("seconds", solution.Elapsed.TotalSeconds, "0.000###");

    private int Run(ParseResult parsed)
    {
        PolytopeFile file = terminal.Read(parsed.GetRequiredValue(input), (stream, name) => PolytopeFile.Read(stream, name));
        terminal.Warn(file.Warnings);
        Settings settings = solver.Settings(parsed);
        TextWriter? log = solver.Log(parsed, terminal);
        if (log is not null)
        {
            log.WriteLine($"maximize ln det: {file.A.GetLength(1)} dimensions, {file.B.Length} inequalities");
            settings = settings with { Progress = new IterationLog(log).Write };
        }

        EllipsoidSolution solution = terminal.Interruptible(
            cancellation => InscribedEllipsoid.Solve(
                file.A, file.B.Span, settings, SaddleOptions.RuleOf(parsed.GetValue(method)), cancellation));
        log?.WriteLine();
        return Summarize(solution).Print(terminal, solver.Json(parsed));
    }
}
