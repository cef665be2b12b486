using System.CommandLine;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Cli;

/// <summary><c>dikin solve</c>: solves the problem in a file.</summary>
internal sealed class SolveCommand
{
    private readonly Command command = new("solve", "Solve a linear, quadratic, conic or semidefinite program from a file.");
    private readonly Argument<string> input = Options.InputFile("An MPS, QPS, SDPA sparse or CBF file");
    private readonly Option<bool> relax = Options.Relax();
    private readonly Option<string> barrier = Options.Choice(
        "--barrier", "sampled uses all cones but equalities and the orthant through membership tests alone", "exact", "sampled");
    private readonly Option<int?> repeat = Options.Integer(
        "--repeat", "Solve N times and report the fastest, which leaves out the JIT", 1);
    private readonly Option<string> output = new("--output", "-o")
    {
        Description = "Write the primal and dual values, under the file's own names, as JSON",
        HelpName = "FILE",
    };
    private readonly SolverOptions solver;
    private readonly MethodOptions methods;
    private readonly Terminal terminal;

    private SolveCommand(Terminal terminal)
    {
        this.terminal = terminal;
        solver = new SolverOptions(command);
        command.Arguments.Add(input);
        command.Options.Add(relax);
        command.Options.Add(barrier);
        methods = new MethodOptions(command);
        command.Options.Add(repeat);
        command.Options.Add(output);
        command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new SolveCommand(terminal).command;

    private static Result Summarize(ProblemFile file, Solution solution) => new Result(solution.Status)
        .Add("objective", file.ToFileObjective(solution.Objective))
        .Add("dualObjective", file.ToFileObjective(solution.DualObjective))
        .Add("primalResidual", solution.PrimalResidual, "0.0e+00")
        .Add("dualResidual", solution.DualResidual, "0.0e+00")
        .Add("gap", solution.Gap, "0.0e+00")
        .Add("iterations", solution.Iterations)
        .Add("seconds", solution.Elapsed.TotalSeconds, "0.000###")
        .Add("backend", Result.NameOf(solution.Backend))
        .Add("membershipCalls", solution.MembershipCalls)
        .Add(
            "dualStatistical", json => json.WriteBoolean("dualStatistical", solution.IsDualStatistical),
            solution.IsDualStatistical ? "yes: the dual bound rests on sampling" : null);

    private static Solution Fastest(Problem problem, Settings settings, int runs, CancellationToken cancellation)
    {
        Solution best = Solver.Solve(problem, settings, cancellation);
        for (int run = 1; run < runs && !cancellation.IsCancellationRequested; run++)
        {
            Solution next = Solver.Solve(problem, settings with { Progress = null }, cancellation);
            best = next.Elapsed < best.Elapsed && next.Status != Status.Cancelled ? next : best;
        }

        return best;
    }

    private int Run(ParseResult parsed)
    {
        OutputFile? target = parsed.GetValue(output) is string path ? new OutputFile(path, parsed.GetRequiredValue(input)) : null;
        ProblemFile file = terminal.ReadProblem(parsed.GetRequiredValue(input), parsed.GetValue(relax));

        Settings settings = methods.Apply(parsed, solver.Settings(parsed) with { SampledBarrier = parsed.GetValue(barrier) == "sampled" });
        TextWriter? log = solver.Log(parsed, terminal);
        if (log is not null)
        {
            log.WriteLine($"{(file.Maximize ? "maximize" : "minimize")}: {IterationLog.Describe(file.Problem)}");
            settings = settings with { Progress = new IterationLog(log, file.Maximize, settings.SampledBarrier).Write };
        }

        Solution solution = terminal.Interruptible(
            cancellation => Fastest(file.Problem, settings, parsed.GetValue(repeat) ?? 1, cancellation));
        log?.WriteLine();
        Result result = MethodOptions.AddTo(Summarize(file, solution), solution);
        int status = result.Print(terminal, solver.Json(parsed));
        target?.Write(stream => SolutionFile.Write(stream, result, file, solution));
        return status;
    }
}
