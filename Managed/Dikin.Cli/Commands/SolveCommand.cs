using System.CommandLine;
using System.Text.Json;
using Dikin.Cli.Reports;
using Dikin.Cones;
using Dikin.Explaining;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;
using static System.FormattableString;

namespace Dikin.Cli;

/// <summary><c>dikin solve</c>: solves the problem in a file.</summary>
internal sealed class SolveCommand
{
    private readonly Command command = new("solve", "Solve a linear, quadratic, conic or semidefinite program from a file.");
    private readonly Argument<string> input = Options.InputFile("An LP, MPS, QPS, SDPA sparse or CBF file");
    private readonly Option<bool> relax = Options.Relax();
    private readonly Option<string> barrier = Options.Choice(
        "--barrier", "sampled uses all cones but equalities and the orthant through membership tests alone", "exact", "sampled");
    private readonly Option<int?> repeat = Options.Integer(
        "--repeat", "Solve N times and report the fastest, which leaves out the JIT", 1);
    private readonly Option<bool> polish =
        new("--polish") { Description = "Finish an LP or QP on its active set, for exact zeros and bounds" };
    private readonly SolverOptions solver;
    private readonly MethodOptions methods;
    private readonly Terminal terminal;

    private SolveCommand(Terminal terminal)
    {
        this.terminal = terminal;
        solver = new SolverOptions(command, "Write the primal and dual values, under the file's own names, as JSON or .csv");
        command.Arguments.Add(input);
        command.Options.Add(relax);
        command.Options.Add(polish);
        command.Options.Add(barrier);
        methods = new MethodOptions(command);
        command.Options.Add(repeat);
        command.SetAction(Run);
    }

    public static Command Create(Terminal terminal) => new SolveCommand(terminal).command;

    private static Result Summarize(ProblemFile file, Solution solution, FileConstraint? missed) => new Result(solution.Status)
        .Add("objective", file.ToFileObjective(solution.Objective))
        .Add("dualObjective", file.ToFileObjective(solution.DualObjective))
        .Add("primalResidual", solution.PrimalResidual, "0.0e+00")
        .Add("dualResidual", solution.DualResidual, "0.0e+00")
        .Add("gap", solution.Gap, "0.0e+00")
        .Add(
            "largestViolation", json => WriteViolation(json, solution.LargestViolation, missed),
            missed is null ? null : Invariant($"{solution.LargestViolation:0.0e+00}, in the {missed.Kind} {missed.Name}"))
        .Add(
            "convexityDeficit", json => Result.WriteNumber(json, "convexityDeficit", solution.ConvexityDeficit),
            solution.ConvexityDeficit > 0 ? Invariant($"{solution.ConvexityDeficit:0.0e+00}, taken for rounding") : null)
        .Add("iterations", solution.Iterations)
        .Add("seconds", solution.Elapsed.TotalSeconds, "0.000###")
        .Add("backend", Result.NameOf(solution.Backend))
        .Add(
            "membershipCalls", json => json.WriteNumber("membershipCalls", solution.MembershipCalls),
            solution.MembershipCalls > 0 ? $"{solution.MembershipCalls}" : null)
        .Add(
            "dualStatistical", json => json.WriteBoolean("dualStatistical", solution.IsDualStatistical),
            solution.IsDualStatistical ? "yes: the dual bound rests on sampling" : null);

    private static FileConstraint? MostViolated(ProblemFile file, Solution solution)
    {
        if (solution.MostViolatedRow < 0)
        {
            return null;
        }

        Piece piece = Piece.Holding(file.Problem, new ConeIndex(file.Problem.ConeArray), solution.MostViolatedRow);
        return file.ConstraintAt(piece.First, piece.Cone);
    }

    private static void WriteViolation(Utf8JsonWriter json, double amount, FileConstraint? missed)
    {
        Result.WriteNumber(json, "largestViolation", amount);
        json.WriteString("mostViolated", missed?.Name);
        json.WriteString("mostViolatedKind", missed?.Kind);
    }

    private Solution Fastest(Problem problem, Settings settings, int runs, CancellationToken cancellation)
    {
        Solution best = Solver.Solve(problem, settings, cancellation);
        for (int run = 1; run < runs && !cancellation.IsCancellationRequested; run++)
        {
            terminal.Doing($"run {run + 1} of {runs}");
            Solution next = Solver.Solve(problem, settings with { Progress = null }, cancellation);
            best = next.Elapsed < best.Elapsed && next.Status != Status.Cancelled ? next : best;
        }

        return best;
    }

    private void AddExplanation(ReportPage page, ProblemFile file, Solution solution, Settings settings)
    {
        if (solution.Status.IsCertificate())
        {
            // A report must not take much longer than the solve; 'dikin explain' has no such limit.
            settings = settings with { TimeLimit = settings.TimeLimit ?? TimeSpan.FromSeconds(10) + (10 * solution.Elapsed) };
            Explanation found =
                terminal.Interruptible(stop => Explainer.Explain(file.Problem, solution, new Solves(settings, stop)));
            new FileExplanation(file, found).AddTo(page);
        }
    }

    private int Run(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(input);
        Job job = solver.Begin(parsed, terminal, "Solution", path);
        ProblemFile file = terminal.ReadProblem(path, parsed.GetValue(relax));
        bool sampled = parsed.GetValue(barrier) == "sampled";
        Settings settings = methods.Apply(parsed, solver.Settings(parsed) with { SampledBarrier = sampled }) with
        {
            Polish = parsed.GetValue(polish),
            Progress = job.Follow(
                $"{(file.Maximize ? "maximize" : "minimize")}: {IterationLog.Describe(file.Problem, file.Counts)}",
                log => new IterationLog(log, file.Maximize, sampled).Write),
        };
        Solution solution =
            job.Solve(cancellation => Fastest(file.Problem, settings, parsed.GetValue(repeat) ?? 1, cancellation));
        Result result = MethodOptions.AddTo(Summarize(file, solution, MostViolated(file, solution)), solution);
        if (settings.Polish)
        {
            result.Add(
                "polished", json => json.WriteBoolean("polished", solution.IsPolished), solution.IsPolished ? "yes" : "no");
        }

        int status = result.Print(terminal, job.Json);
        var answer = new SolutionView(file, solution);
        if (!job.Json)
        {
            answer.Print(terminal.Output, saved: job.Output is not null || job.Report is not null);
        }

        answer.Write(job.Output, result);
        job.WriteReport(
            result,
            page =>
            {
                AddExplanation(page, file, solution, settings);
                answer.AddTo(page);
            },
            file.Maximize ? ConvergenceStyle.Maximized : ConvergenceStyle.Minimized);
        return status;
    }
}
