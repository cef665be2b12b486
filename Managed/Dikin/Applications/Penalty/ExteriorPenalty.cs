using Dikin.Dense;
using Dikin.Problems;
using Dikin.Saddle;

namespace Dikin.Applications;

/// <summary>
/// Solves semidefinite programs with a convex quadratic objective from any starting point, feasible or not. It minimizes the
/// objective plus 2T times the negative eigenvalues of the slack, and raises T until the constraint holds.
/// </summary>
public static class ExteriorPenalty
{
    private const double Growth = 10;
    private const int MostRounds = 30;

    /// <summary>
    /// Solves a problem with semidefinite, nonnegative and zero cones. The <see cref="Verifier"/> decides the status.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="start">Any point; empty for 0.</param>
    /// <param name="penalty">
    /// The first T. It is exact once it passes half the largest eigenvalue of the optimal multiplier.
    /// </param>
    /// <param name="settings">The tolerance and limits.</param>
    /// <param name="rule">The step rule. The maximization over the multiplier is explicit in each.</param>
    /// <param name="cancellation">Stops the solve, with the best point so far.</param>
    /// <exception cref="ArgumentException">
    /// The problem has another cone or is not convex, or an argument is out of range.
    /// </exception>
    public static PenaltySolution Solve(
        Problem problem, ReadOnlySpan<double> start = default, double penalty = 1, Settings? settings = null,
        StepRule rule = StepRule.LongStep, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        Require.That(penalty > 0 && double.IsFinite(penalty), $"The penalty is {penalty}; it must be positive and finite.");
        Require.Vector(problem.B, problem.Rows, "b");
        double[] x = start.IsEmpty ? new double[problem.Variables] : Require.Vector(start, problem.Variables, nameof(start));
        new Convexity(problem.P).Require(problem.P, Convexity.SixDigits);
        var run = new SaddleRun(settings, rule, cancellation);
        var system = new PenaltySystem(problem, x, run.Kernels, run.Settings.Tolerance) { Penalty = penalty };
        if (system.FindFlatRay())
        {
            return new PenaltySolution(Report(problem, system.Best, run, Status.DualInfeasible), penalty);
        }

        Status reason;
        for (int round = 1; ; round++)
        {
            // The first t leaves the kink of the penalty as wide as the slack, so that Newton's method sees a smooth function.
            var path = new SaddlePath(system, run, x);
            reason = path.Follow(1 / (system.Penalty * SlackSize(problem, x)));
            if (reason != Status.NumericalTrouble || !system.IsSaturated || round == MostRounds)
            {
                break;
            }

            x = system.IsCentred ? path.Z : x;
            system.Penalty *= Growth;
        }

        return new PenaltySolution(Report(problem, system.Best, run, reason), system.Penalty);
    }

    private static double SlackSize(Problem problem, double[] x)
    {
        double[] slack = [.. problem.B];
        problem.A.MultiplyAdd(-1, x, slack);
        return Vectors.MaxAbs(slack) is > 0 and var size ? size : 1;
    }

    private static Solution Report(Problem problem, Point point, SaddleRun run, Status reason)
    {
        Verification check = new Verifier(problem).Check(reason, point);
        var solution = new Solution(problem.Variables, problem.Rows)
        {
            Status = run.Conclude(reason, check.Error),
            Objective = check.Objective,
            DualObjective = check.DualObjective,
            PrimalResidual = check.PrimalResidual,
            DualResidual = check.DualResidual,
            Gap = check.Gap,
            Iterations = run.Iterations,
            Elapsed = run.Elapsed,
            Backend = run.Kernels.Used,
        };
        solution.Point.CopyFrom(point);
        return solution;
    }
}
