using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>What a solver lends to its cones.</summary>
internal sealed class ConeContext(DenseKernels kernels)
{
    public DenseKernels Kernels { get; } = kernels;

    public int Seed { get; init; }

    public int Threads { get; init; } = 1;

    /// <summary>True once the solve is cancelled or out of time. Long work inside a cone polls it and gives up.</summary>
    public Func<bool> ShouldStop { get; init; } = () => false;
}
