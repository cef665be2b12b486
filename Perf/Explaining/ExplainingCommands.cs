using System.CommandLine;
using Dikin.Explaining;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Perf.Peers;
using Dikin.Perf.Race;
using Dikin.Problems;

namespace Dikin.Perf.Explaining;

/// <summary>Checks conflicts with HiGHS, and measures how often polishing succeeds and what it costs, in CPU time.</summary>
internal static class ExplainingCommands
{
    /// <summary>The relative error within which a point of HiGHS's shows that constraints are feasible.</summary>
    private const double Feasible = 1e-6;

    public static Command Conflicts()
    {
        var limit = new Option<double>("--limit") { Description = "Seconds for one file", DefaultValueFactory = _ => 60 };
        var command = new Command("conflicts", "Finds a conflict in each infeasible LP, and checks it with HiGHS")
        {
            RaceCommand.Paths, RaceCommand.Only, limit,
        };
        command.SetAction(parsed => CheckConflicts(parsed, TimeSpan.FromSeconds(parsed.GetValue(limit))));
        return command;
    }

    public static Command Polish()
    {
        var command = new Command("polish", "Solves each LP or QP with and without polishing")
        {
            RaceCommand.Paths, RaceCommand.Only,
        };
        command.SetAction(ComparePolish);
        return command;
    }

    /// <summary>Fails if HiGHS finds a conflict feasible, or can drop a constraint from one that is called irreducible.</summary>
    private static int CheckConflicts(ParseResult parsed, TimeSpan limit)
    {
        var meter = new Meter(cpuClock: true);
        int files = 0, confirmed = 0, refuted = 0;
        Console.WriteLine("| File | Rows | Conflict | Search | Relaxation | Seconds | HiGHS: whole | HiGHS: needed |");
        Console.WriteLine("|---|--:|--:|---|---|--:|---|--:|");
        foreach ((_, string name, ProblemFile file) in RaceCommand.Files(parsed))
        {
            Explanation found = meter.Measure(() => Explainer.Explain(file.Problem, new Settings { TimeLimit = limit }));
            var rows = new ProblemRows(file.Problem);
            HashSet<RowRange> members = [.. found.Conflict];
            Piece[] conflict = [.. Piece.Split(file.Problem).Where(piece => members.Contains(piece.Rows))];
            Status whole = ByHighs(rows.Restrict(conflict));
            int needed = !found.IsIrreducible ? 0
                : conflict.Count(piece => ByHighs(rows.Restrict(conflict.Except([piece]))) == Status.Optimal);
            bool holds = whole == Status.PrimalInfeasible && (!found.IsIrreducible || needed == conflict.Length);
            files++;
            confirmed += holds && found.IsIrreducible ? 1 : 0;
            refuted += holds ? 0 : 1;
            string search = found.IsIrreducible ? "irreducible" : $"{found.Interruption ?? found.Solution.Status}";
            Console.WriteLine(
                $"| {name} | {file.Problem.Rows} | {conflict.Length} | {search} | {found.Relaxation?.Status}: "
                + $"{found.Relaxation?.Changes.Count} | {meter.Seconds:0.000} | {whole} | {needed} |");
        }

        Console.WriteLine($"\nHiGHS confirms {confirmed} of {files} as irreducible, and disagrees on {refuted}.");
        return refuted == 0 ? 0 : 1;
    }

    private static Status ByHighs(Problem problem)
    {
        using var highs = new Highs(problem, new Terms(Threads: 1, Limit: double.PositiveInfinity, CpuClock: true))
        {
            Method = "simplex",
        };
        Outcome outcome = highs.Run(new Meter(cpuClock: true));
        return outcome.Error > Feasible ? Status.NumericalTrouble : outcome.Claim;
    }

    private static void ComparePolish(ParseResult parsed)
    {
        var meter = new Meter(cpuClock: true);
        List<(bool IsPolished, double Plain, double Polished)> runs = [];
        Console.WriteLine("| File | Polished | Error before | Error after | Seconds | Time ratio |\n|---|---|--:|--:|--:|--:|");
        foreach ((_, string name, ProblemFile file) in RaceCommand.Files(parsed))
        {
            (Solution before, double plain) = Fastest(file.Problem, new Settings());
            (Solution after, double polished) = Fastest(file.Problem, new Settings { Polish = true });
            var verifier = new Verifier(file.Problem);
            runs.Add((after.IsPolished, plain, polished));
            Console.WriteLine(
                $"| {name} | {(after.IsPolished ? "yes" : "no")} | {verifier.Check(before).Error:0e0} "
                + $"| {verifier.Check(after).Error:0e0} | {plain:0.0000} | {polished / plain:0.00} |");
        }

        Console.WriteLine(
            $"\nPolished {runs.Count(run => run.IsPolished)} of {runs.Count}. The time ratio is "
            + $"{RaceReport.GeometricMean(runs.Select(run => run.Polished / run.Plain)):0.00} in the geometric mean, and "
            + $"{runs.Sum(run => run.Polished) / runs.Sum(run => run.Plain):0.00} in total.");

        (Solution Solution, double Seconds) Fastest(Problem problem, Settings settings)
        {
            const double Budget = 0.02;
            Solution solution = meter.Measure(() => Solver.Solve(problem, settings));
            double best = meter.Seconds;
            for (double spent = best; spent < Budget; spent += meter.Seconds)
            {
                meter.Measure(() => Solver.Solve(problem, settings));
                best = Math.Min(best, meter.Seconds);
            }

            return (solution, best);
        }
    }
}
