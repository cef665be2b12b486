using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;

namespace Dikin.PathFollowing;

/// <summary>
/// Solves a problem with membership cones through polyhedral models of them, which remember what each call taught. Where the cuts
/// cannot decide, the sampled barrier takes over.
/// </summary>
internal static class CuttingRoute
{
    public static bool Suits(Problem problem) => Array.Exists(problem.ConeArray, cone => cone is ISliced);

    /// <summary>Whether the settings leave the route open, and ask for nothing that only the sampled barrier has.</summary>
    public static bool MayCut(Settings settings) =>
        settings is { Method: Method.Default, SampledBarrier: false, SamplingErrors: null, FixedSample: 0 };

    public static Solution Solve(Problem problem, Settings settings, ConeContext context, Budget budget)
    {
        var run = new CuttingRun(problem, settings, context, budget);
        Solution? cut = MayCut(settings) ? Cut(problem, run) : null;

        // Sampling gets closer to the noise than differences do, but would spend millions of calls to find that it is the end.
        if (cut is { Status: not (Status.NearOptimal or Status.NumericalTrouble) } || cut?.MembershipNoise > settings.Tolerance)
        {
            return cut;
        }

        Solution sampled = Sample(Solver.AsSolved(problem, settings), run, context, budget);
        sampled.MembershipNoise = cut?.MembershipNoise ?? 0;
        if (cut is not null && sampled.Status != Status.Optimal && !sampled.Status.IsCertificate() && Error(cut) < Error(sampled))
        {
            cut.Status = sampled.Status is Status.NearOptimal or Status.NumericalTrouble ? cut.Status : sampled.Status;
            sampled.CopyAnswer(cut);
        }

        return sampled;
    }

    private static double Error(Solution solution) =>
        Math.Max(solution.Gap, Math.Max(solution.PrimalResidual, solution.DualResidual));

    /// <summary>Null if cuts cannot enclose one of the cones.</summary>
    private static Solution? Cut(Problem problem, CuttingRun run)
    {
        ConeModel[]? models = null;
        CuttingLoop? loop = null;
        try
        {
            if ((models = Survey(problem, run)) is null)
            {
                return null;
            }

            loop = new CuttingLoop(problem, models, run);
            Solution answer = loop.Solve() ?? loop.Settle(Status.NumericalTrouble);

            // A ray says little if there is no point to start it from.
            if (answer.Status == Status.DualInfeasible
                && new CuttingLoop(WithoutCost(problem), models, run).Solve() is { Status: Status.PrimalInfeasible } infeasible)
            {
                answer = infeasible;
            }

            return run.Sign(answer, models);
        }
        catch (CuttingRun.LimitException) when (run.Limit is { } limit)
        {
            return run.Sign(loop?.Settle(limit) ?? Unstarted(problem, limit), models ?? []);
        }
    }

    /// <summary>Follows the sampled barrier's path, with the counts and the limits going on from the run's.</summary>
    private static Solution Sample(Problem problem, CuttingRun run, ConeContext context, Budget budget)
    {
        IterationInfo Continue(IterationInfo info) =>
            info with { Iteration = run.Iterations + info.Iteration, MembershipCalls = run.Calls + info.MembershipCalls };

        budget.Calls.Spend(run.Calls);
        Settings rest = run.Settings with
        {
            MaxIterations = run.Settings.MaxIterations - run.Iterations,
            Progress = run.Settings.Progress is { } progress ? info => progress(Continue(info)) : null,
        };
        Solution sampled = Solver.FollowPath(problem, rest, context, budget);
        sampled.Iterations += run.Iterations;
        sampled.MembershipCalls += run.Calls;
        return sampled;
    }

    private static ConeModel[]? Survey(Problem problem, CuttingRun run)
    {
        var models = new List<ConeModel>();
        var surveys = new Dictionary<Cone, (Slice, Outline)?>();
        (int row, int column) = (0, problem.Variables);
        foreach (Cone cone in problem.ConeArray)
        {
            if (cone is ISliced sliced)
            {
                if ((surveys[cone] = surveys.GetValueOrDefault(cone) ?? sliced.Survey(run.Spend)) is not var (slice, outline))
                {
                    return null;
                }

                models.Add(new ConeModel(slice, outline, row, column, run.Settings.Seed));
                column += cone.Dimension;
            }

            row += cone.Dimension;
        }

        return [.. models];
    }

    private static Problem WithoutCost(Problem problem) => new(
        SparseMatrix.Zero(problem.Variables, problem.Variables), new double[problem.Variables], problem.A, problem.RightSide,
        problem.ConeArray, 0);

    /// <summary>The point 0, for a solve that had to stop during the survey.</summary>
    private static Solution Unstarted(Problem problem, Status limit)
    {
        var solution = new Solution(problem.Variables, problem.Rows) { Status = limit, IsDualStatistical = true };
        solution.SetFigures(new Verifier(problem).Check(solution));
        return solution;
    }
}
