using Dikin.ActiveSet;
using Dikin.Dense;
using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>
/// A first try at a small quadratic program, by the active-set method from an empty working set. It needs no presolve and no
/// ordering, which on such a problem cost more than the iterations. Whatever it does not solve goes to the interior point.
/// </summary>
internal static class DenseRoute
{
    /// <summary>Beyond so many variables and equalities, the interior point's blocked factorizations win.</summary>
    private const int LargestOrder = 200;

    /// <summary>Variables without curvature take proximal rounds, and many more changes of the working set.</summary>
    private const int LargestFlatOrder = 48;

    /// <summary>
    /// The work grows with the cube of the order, and the interior point's with the size of the data. They break even here when
    /// most bounds end up active, as in a long-only portfolio.
    /// </summary>
    private const double MostCubePerEntry = 600;

    /// <summary>
    /// It has no iterates to report, and a linear program keeps the interior point's answer, which lies amid all the optima.
    /// </summary>
    public static bool Suits(Problem problem, Settings settings)
    {
        if (settings is not
            { Method: Method.Default, Progress: null, FeasibleStart: null, Polish: false, SampledBarrier: false }
            || settings.Backend is not (Backend.Auto or Backend.Managed) || !problem.P.Values.ContainsAnyExcept(0.0)
            || !Array.TrueForAll(problem.ConeArray, cone => cone.IsSeparable))
        {
            return false;
        }

        double order = problem.Variables + problem.ConeArray.Sum(cone => cone.IsEquality ? cone.Dimension : 0);
        double size = problem.Variables + problem.Rows + problem.A.Entries.Length + problem.P.Entries.Length;
        return order * order * order <= MostCubePerEntry * size
            && (order <= LargestFlatOrder || (order <= LargestOrder && IsCurvedThroughout(problem)));
    }

    /// <summary>An optimum that passes the usual termination, or null. The convexity of P must have been checked.</summary>
    public static Solution? TrySolve(Problem problem, Settings settings, Budget budget)
    {
        using var arena = new Arena(isBorrowed: true);
        var solution = new Solution(problem.Variables, problem.Rows);
        if (problem.P.Deficit > 0 || ActiveSetSolver.TryCreate(problem, arena: arena) is not { } solver
            || !solver.TrySolve(guess: null, settings.MaxIterations, budget, IsOptimal, solution))
        {
            return null;
        }

        solution.Status = Status.Optimal;
        solution.Backend = Backend.Managed;
        solution.Elapsed = budget.Elapsed;
        return solution;

        bool IsOptimal(in Verification check) => Termination.IsOptimum(check, settings.Tolerance);
    }

    private static bool IsCurvedThroughout(Problem problem)
    {
        for (int j = 0; j < problem.Variables; j++)
        {
            if (!(problem.P[j, j] > 0))
            {
                return false;
            }
        }

        return true;
    }
}
