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
    private const int MostCaution = 3, MostRebasings = 2;

    /// <summary>An optimum whose objective is less sure than this many tolerances is worth a rebasing.</summary>
    private const double Doubtful = 30;

    /// <summary>An objective less sure than this is no evidence against a later one.</summary>
    private const double Vague = 0.05;

    private int iterations;

    public Solution Run()
    {
        // The other reductions change the central path, which a given start must be near.
        Reduction[] reductions = settings.FeasibleStart is null ? Reductions.For(problem)
            : Lowering.TryCreate(problem) is { } lowering ? [lowering] : [];
        Outcome best = Attempt(reductions, caution: 0, out bool mayRetry);
        for (int caution = 1; caution <= MostCaution && mayRetry && best.IsStuck && !budget.ShouldStop(); caution++)
        {
            Outcome next = Attempt(reductions, caution, out _);
            bool isCertificate = next.Solution.Status is Status.PrimalInfeasible or Status.DualInfeasible;
            best = isCertificate || (next.Beats(best) && (best.Uncertainty > Vague || best.Agrees(next))) ? next : best;
        }

        (best.Solution.Iterations, best.Solution.Elapsed) = (iterations, budget.Elapsed);
        return best.Solution;
    }

    private Outcome Attempt(Reduction[] reductions, int caution, out bool mayRetry)
    {
        PathLoop loop = NewLoop(reductions, caution);
        var best = new Outcome(loop.Run(iterationsSoFar: iterations), loop.Uncertainty);
        (iterations, mayRetry) = (best.Solution.Iterations, loop.TakesLongSteps);
        bool doubtful = best.Solution.Status == Status.Optimal && best.Uncertainty > Doubtful * settings.Tolerance;
        for (int round = 0; round < MostRebasings && mayRetry && (best.IsStuck || doubtful) && !budget.ShouldStop(); round++, doubtful = false)
        {
            Point reached = loop.Reduced;
            if (Rebasing.TryCreate(reductions.Length > 0 ? reductions[^1].Reduced : problem, reached, context.Kernels) is not { } rebasing)
            {
                break;
            }

            loop = NewLoop(reductions = [.. reductions, rebasing], caution);
            rebasing.Project(reached, loop.Reduced);
            var next = new Outcome(loop.Resume(iterations), loop.Uncertainty);
            iterations = next.Solution.Iterations;
            if (!next.Beats(best) || !best.Agrees(next))
            {
                break;
            }

            best = next;
        }

        return best;
    }

    private PathLoop NewLoop(Reduction[] reductions, int caution) =>
        new(problem, reductions, settings, context, budget, new Solution(problem.Variables, problem.Rows), caution);

    private sealed record Outcome(Solution Solution, double Uncertainty)
    {
        public bool IsStuck => Solution.Status is Status.NearOptimal or Status.NumericalTrouble;

        private double Error => Math.Max(Solution.Gap, Math.Max(Solution.PrimalResidual, Solution.DualResidual));

        public bool Beats(Outcome other) => Solution.Status == Status.Optimal || (other.IsStuck && Error < other.Error);

        /// <summary>The optimum of an ill-posed problem can jump with a change in the last digit, so a far one is not believed.</summary>
        public bool Agrees(Outcome later) =>
            Math.Abs(later.Solution.Objective - Solution.Objective) <= 10 * Math.Max(Uncertainty, Error) * Math.Max(1, Math.Abs(Solution.Objective));
    }
}
