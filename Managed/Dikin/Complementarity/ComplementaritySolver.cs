using Dikin.Problems;

namespace Dikin.Complementarity;

/// <summary>
/// Solves linear complementarity problems that are monotone or sufficient, from an infeasible start. Such a problem has a
/// solution whenever My + Nz = q has a nonnegative one. Any other problem may end in numerical trouble, but not in a wrong
/// answer.
/// </summary>
public static class ComplementaritySolver
{
    /// <summary>Solves one problem. Progress gives the answer's residual as the primal residual, and μ.</summary>
    /// <exception cref="ArgumentException">A setting is out of range.</exception>
    public static ComplementaritySolution Solve(
        ComplementarityProblem problem, Settings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(problem);
        settings ??= new Settings();
        settings.Check();
        return ComplementarityRun.Solve(problem, settings, cancellation);
    }
}
