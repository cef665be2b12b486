using Dikin.Cones;
using Dikin.Dense;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Runs the loop on one problem until it gives a firm answer. Where rounding stops a run short, a semidefinite problem goes on
/// in a basis that suits the point reached, and then any problem starts again, further out and with shorter steps.
/// </summary>
internal sealed class Attempts(Problem problem, Settings settings, ConeContext context, Budget budget)
{
    private const int MostCaution = 2;

    /// <summary>An optimum whose objective is less sure than this many tolerances is worth a rebasing.</summary>
    private const double Doubtful = 30;

    private int iterations;

    public Solution Run()
    {
        // The other reductions change the central path, which a given start must be near.
        Reduction[] reductions = settings.FeasibleStart is null ? Reductions.For(problem)
            : Lowering.TryCreate(problem) is { } lowering ? [lowering] : [];
        Solution best = Attempt(reductions, caution: 0, out bool mayRetry);
        for (int caution = 1; caution <= MostCaution && mayRetry && IsStuck(best) && !budget.ShouldStop(); caution++)
        {
            Solution next = Attempt(reductions, caution, out _);
            best = next.Status is Status.Optimal or Status.PrimalInfeasible or Status.DualInfeasible || Error(next) < Error(best) ? next : best;
        }

        (best.Iterations, best.Elapsed) = (iterations, budget.Elapsed);
        return best;
    }

    private static bool IsStuck(Solution solution) => solution.Status is Status.NearOptimal or Status.NumericalTrouble;

    private static double Error(Solution solution) => Math.Max(solution.Gap, Math.Max(solution.PrimalResidual, solution.DualResidual));

    private Solution Attempt(Reduction[] reductions, int caution, out bool mayRetry)
    {
        PathLoop loop = NewLoop(reductions, caution);
        Solution best = loop.Run(iterationsSoFar: iterations);
        (iterations, mayRetry) = (best.Iterations, loop.TakesLongSteps);
        bool fellShort = IsStuck(best) || (best.Status == Status.Optimal && loop.Uncertainty > Doubtful * settings.Tolerance);
        Problem reduced = reductions.Length > 0 ? reductions[^1].Reduced : problem;
        if (!mayRetry || !fellShort || budget.ShouldStop() || Rebasing.TryCreate(reduced, loop.Reduced, context.Kernels) is not { } rebasing)
        {
            return best;
        }

        PathLoop rebased = NewLoop([.. reductions, rebasing], caution);
        rebasing.Project(loop.Reduced, rebased.Reduced);
        Solution next = rebased.Resume(iterations);
        iterations = next.Iterations;

        // The new basis magnifies rounding, so an answer far from the old one is not believed.
        double doubt = 10 * Math.Max(loop.Uncertainty, best.Gap) * Math.Max(1, Math.Abs(best.Objective));
        return Math.Abs(next.Objective - best.Objective) <= doubt && (next.Status == Status.Optimal || (IsStuck(best) && Error(next) < Error(best)))
            ? next
            : best;
    }

    private PathLoop NewLoop(Reduction[] reductions, int caution) =>
        new(problem, reductions, settings, context, budget, new Solution(problem.Variables, problem.Rows), caution);
}
