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
    /// <summary>
    /// The sampled barrier can reach the first multiple of a test's noise, and reaches the second at about its usual cost.
    /// </summary>
    private const double LeastSampled = 4, EasilySampled = 16;

    /// <summary>Cuts that stop above this multiple of the noise were stopped by something else.</summary>
    private const double MostCut = 1e6;

    /// <summary>The loosest tolerance that noise can set.</summary>
    private const double Loosest = 0.1;

    public static bool Suits(Problem problem) => Array.Exists(problem.ConeArray, cone => cone is ISliced);

    /// <summary>Whether the settings leave the route open, and ask for nothing that only the sampled barrier has.</summary>
    public static bool MayCut(Settings settings) =>
        settings is { Method: Method.Default, SampledBarrier: false, SamplingErrors: null, FixedSample: 0 };

    public static Solution Solve(Problem problem, Settings settings, ConeContext context, Budget budget)
    {
        var run = new CuttingRun(problem, settings, context, budget);
        double noise = 0;
        Solution? cut = MayCut(settings) ? Cut(problem, run, out noise) : null;

        // Sampling gets closer to the noise than differences do, but would spend millions of calls to find that it is the end.
        bool isTooNoisy = LeastSampled * noise > settings.Tolerance;
        if (cut is { Status: not (Status.NearOptimal or Status.NumericalTrouble) }
            || (cut is not null && isTooNoisy && Error(cut) < MostCut * noise))
        {
            return cut;
        }

        double attainable = Math.Max(settings.Tolerance, isTooNoisy ? Math.Min(Loosest, EasilySampled * noise) : 0);
        Solution sampled = Sample(Solver.AsSolved(problem, settings), run, attainable, context, budget);
        sampled.MembershipNoise = noise;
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
    private static Solution? Cut(Problem problem, CuttingRun run, out double noise)
    {
        noise = 0;
        ConeModel[]? models = null;
        CuttingLoop? loop = null;
        try
        {
            if ((models = Survey(problem, run, out noise)) is null)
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

            noise = run.Sign(answer, models).MembershipNoise;
            return answer;
        }
        catch (CuttingRun.LimitException) when (run.Limit is { } limit)
        {
            return run.Sign(loop?.Settle(limit) ?? Unstarted(problem, limit), models ?? []);
        }
    }

    /// <summary>
    /// Follows the sampled barrier's path to the given tolerance, with the counts and the limits going on from the run's.
    /// </summary>
    private static Solution Sample(Problem problem, CuttingRun run, double tolerance, ConeContext context, Budget budget)
    {
        IterationInfo Continue(IterationInfo info) =>
            info with { Iteration = run.Iterations + info.Iteration, MembershipCalls = run.Calls + info.MembershipCalls };

        budget.Calls.Spend(run.Calls);
        Settings rest = run.Settings with
        {
            Tolerance = tolerance,
            MaxIterations = run.Settings.MaxIterations - run.Iterations,
            Progress = run.Settings.Progress is { } progress ? info => progress(Continue(info)) : null,
        };
        Solution sampled = Solver.FollowPath(problem, rest, context, budget);
        sampled.Iterations += run.Iterations;
        sampled.MembershipCalls += run.Calls;
        if (tolerance > run.Settings.Tolerance)
        {
            // A firm status must meet the tolerance that was asked for. A certificate has one residual, and the other is NaN.
            bool isRough = sampled.PrimalResidual > run.Settings.Tolerance || sampled.DualResidual > run.Settings.Tolerance;
            sampled.Status = sampled.Status == Status.Optimal ? Status.NearOptimal
                : sampled.Status.IsCertificate() && isRough ? Status.NumericalTrouble
                : sampled.Status;
        }

        return sampled;
    }

    /// <summary>Null if cuts cannot enclose a cone, whose noise is then measured, since that may be why.</summary>
    private static ConeModel[]? Survey(Problem problem, CuttingRun run, out double noise)
    {
        noise = 0;
        var models = new List<ConeModel>();
        var surveys = new Dictionary<Cone, (Slice, Outline)?>();
        (int row, int column) = (0, problem.Variables);
        foreach (Cone cone in problem.ConeArray)
        {
            if (cone is ISliced sliced)
            {
                if ((surveys[cone] = surveys.GetValueOrDefault(cone) ?? sliced.Survey(run.Spend)) is not var (slice, outline))
                {
                    noise = sliced.MeasureNoise(run.Spend);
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
