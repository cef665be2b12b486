using Dikin.Problems;

namespace Dikin.Batch;

/// <summary>What a batch needs to do with the problems and solutions that it reuses.</summary>
internal static class Copies
{
    public static Problem CopyValues(this Problem problem) =>
        new(problem.P.CopyValues(), [.. problem.Q], problem.A.CopyValues(), [.. problem.B], problem.ConeArray, problem.Constant);

    /// <summary>Marks a problem that was never started: it has no point and no figures.</summary>
    public static Solution SetUnsolved(this Solution solution, Status status)
    {
        Array.Fill(solution.Point.X, double.NaN);
        Array.Fill(solution.Point.S, double.NaN);
        Array.Fill(solution.Point.Z, double.NaN);
        solution.Objective = solution.DualObjective = solution.PrimalResidual = solution.DualResidual = solution.Gap = double.NaN;
        (solution.LargestViolation, solution.MostViolatedRow) = (double.NaN, -1);
        solution.Status = status;
        solution.Iterations = 0;
        solution.Elapsed = TimeSpan.Zero;
        solution.Backend = Dense.Backend.Managed;
        return solution;
    }
}
