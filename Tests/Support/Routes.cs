using Dikin.Batch;
using Dikin.PathFollowing;
using Dikin.Problems;

namespace Dikin.Tests.Support;

/// <summary>The three ways to solve a problem, which must agree.</summary>
public enum SolveRoute
{
    Once,
    Reused,
    Batch,
}

internal static class Routes
{
    public static Solution Solve(this SolveRoute route, Problem problem, Settings? settings = null) => route switch
    {
        SolveRoute.Once => Solver.Solve(problem, settings),
        SolveRoute.Reused => new ReusableSolver(problem, settings).Solve(),
        _ => new BatchSolver(problem, settings).Solve([problem])[0],
    };
}
