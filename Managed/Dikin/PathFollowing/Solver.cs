using Dikin.Problems;

namespace Dikin.PathFollowing;

/// <summary>Solves conic problems by following the central path of their homogeneous embedding.</summary>
public static class Solver
{
    /// <summary>Solves one problem.</summary>
    public static Solution Solve(Problem problem, Settings? settings = null, CancellationToken cancellation = default) =>
        throw new NotImplementedException();
}
