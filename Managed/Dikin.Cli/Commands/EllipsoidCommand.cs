using System.CommandLine;
using Dikin.Applications;
using Dikin.Cli.Reports;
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
        .Add("objective", solution.Objective)
        .Add("bound", solution.Bound)
        .AddVector("centre", solution.Centre)
        .AddVector("semiAxes", solution.SemiAxes)
        .AddMatrix("matrix", solution.Matrix)
        .Add("iterations", solution.Iterations)
        .Add("seconds", solution.Elapsed.TotalSeconds, "0.000###");

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(input);
        Job job = solver.Begin(parsed, terminal, "Inscribed ellipsoid", path);
        PolytopeFile file = terminal.Read(path, (stream, name) => PolytopeFile.Read(stream, name));
        terminal.Warn(file.Warnings);
        Settings settings = solver.Settings(parsed) with
        {
            Progress = job.Follow(
                $"maximize ln det: {file.A.GetLength(1)} dimensions, {file.B.Length} inequalities", log =>
                    new IterationLog(log).Write),
        };
        EllipsoidSolution solution = job.Solve(cancellation => InscribedEllipsoid.Solve(
            file.A, file.B, settings, SaddleOptions.RuleOf(parsed.GetValue(method)), cancellation));
        Result result = Summarize(solution);
        int status = result.Print(terminal, job.Json);
        job.WriteReport(result, page => EllipsoidSection.AddTo(page, file.A, file.B, solution));
        return status;
    }
}
