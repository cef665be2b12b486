using Dikin.Dense;
using Dikin.Sampling;

namespace Dikin.Cones;

/// <summary>What a solver lends to its cones.</summary>
internal sealed class ConeContext(DenseKernels kernels)
{
    public DenseKernels Kernels { get; } = kernels;

    public int Seed { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>
    /// Whether b may change and a solve may start from a given point, so that neither has a pattern to rely on.
    /// </summary>
    public bool IsReused { get; init; }

    /// <summary>Counts the membership tests against the solve's limit.</summary>
    public CallMeter? Calls { get; init; }

    /// <summary>True once the solve is cancelled or out of time. Long work inside a cone polls it and gives up.</summary>
    public Func<bool> ShouldStop { get; init; } = () => false;
}
