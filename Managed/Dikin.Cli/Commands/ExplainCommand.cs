using System.CommandLine;
using Dikin.Explaining;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary><c>dikin explain</c>: says why the problem in a file has no optimum.</summary>
internal sealed class ExplainCommand
{
    private readonly Command command = new("explain", "Find the constraints that conflict, or the variables that run away.");
    private readonly Argument<string> input = Options.InputFile("A file that 'dikin solve' reads");
    private readonly Option<bool> relax = Options.Relax();
    private readonly SolverOptions solver;
    private readonly Terminal terminal;

    private ExplainCommand(Terminal terminal)
    {
        this.terminal = terminal;
        solver = new SolverOptions(command);
        command.Arguments.Add(input);
        command.Options.Add(relax);
        command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new ExplainCommand(terminal).command;

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(input);
        Job job = solver.Begin(parsed, terminal, "Explanation", path);
        ProblemFile file = terminal.ReadProblem(path, parsed.GetValue(relax));
        Settings settings = solver.Settings(parsed) with
        {
            Progress = job.Follow(IterationLog.Describe(file.Problem, file.Counts), _ => _ => { }),
        };
        var explanation = new FileExplanation(
            file, job.Solve(cancellation => Explainer.Explain(file.Problem, settings, cancellation)));
        Result result = explanation.Summarize();
        int status = result.Print(terminal, job.Json);
        if (!job.Json)
        {
            explanation.Print(terminal.Output);
        }

        job.WriteReport(result, explanation.AddTo, Reports.ConvergenceStyle.Minimized);
        return status;
    }
}
