using Dikin.Cones;
using Dikin.Presolve;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// Runs the loop on one problem until it gives a firm answer. Where rounding stops a run short, a semidefinite problem goes on
/// in a basis that suits the point reached, and then any problem starts again, further out and with shorter steps.
/// </summary>
internal sealed class Attempts(Problem problem, Settings settings, ConeContext context, Budget budget)
{
    private const int MostRebasings = 2;

    /// <summary>An optimum whose objective is less sure than this many tolerances is worth a rebasing.</summary>
    private const double Doubtful = 1000;

    private int iterations;
    private bool mayRetry;

    public Solution Run()
    {
        // The other reductions change the central path, which a given start must be near.
        Reduction[] reductions = settings.FeasibleStart is null ? Reductions.For(problem)
            : Lowering.TryCreate(problem) is { } lowering ? [lowering] : [];
        (Solution best, RunOutcome outcome) = Attempt(reductions, caution: 0);
        for (int caution = 1; caution <= RunOutcome.MostCaution && mayRetry && outcome.IsStuck && !budget.ShouldStop(); caution++)
        {
            // Rounding in the linear presolve may itself be the obstacle, so the last run does without.
            bool isLast = caution == RunOutcome.MostCaution && reductions.Any(reduction => reduction is LinearPresolve);
            reductions = isLast ? Reductions.For(problem, withLinear: false) : reductions;
            (Solution Solution, RunOutcome Outcome) next = Attempt(reductions, caution);
            (best, outcome) = outcome.YieldsToRetry(next.Outcome) ? next : (best, outcome);
        }

        (best.Iterations, best.Elapsed) = (iterations, budget.Elapsed);
        return best;
    }

    private (Solution, RunOutcome) Attempt(Reduction[] reductions, int caution)
    {
        PathLoop loop = NewLoop(reductions);
        Solution best = loop.Run(warm: false, iterations, caution);
        var outcome = new RunOutcome(best, loop.Uncertainty);
        (iterations, mayRetry) = (best.Iterations, loop.TakesLongSteps);
        bool wanting = outcome.IsStuck || (best.Status == Status.Optimal && outcome.Uncertainty > Doubtful * settings.Tolerance);
        for (int round = 0; round < MostRebasings && mayRetry && wanting && !budget.ShouldStop(); round++)
        {
            Problem reduced = reductions.Length > 0 ? reductions[^1].Reduced : problem;
            Point reached = loop.Reduced;
            if (Rebasing.TryCreate(reduced, reached, context.Kernels) is not { } rebasing)
            {
                break;
            }

            loop = NewLoop(reductions = [.. reductions, rebasing]);
            rebasing.Project(reached, loop.Reduced);
            Solution sequel = loop.Resume(iterations, caution);
            var next = new RunOutcome(sequel, loop.Uncertainty);
            iterations = sequel.Iterations;
            if (!outcome.YieldsToSequel(next))
            {
                break;
            }

            (best, outcome, wanting) = (sequel, next, next.IsStuck);
        }

        return (best, outcome);
    }

    private PathLoop NewLoop(Reduction[] reductions) =>
        new(problem, reductions, settings, context, budget, new Solution(problem.Variables, problem.Rows));
}
