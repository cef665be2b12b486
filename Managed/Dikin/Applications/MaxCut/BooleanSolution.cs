using Dikin.Subgradient;

namespace Dikin.Applications;

/// <summary>
/// Signs, whose value is the objective, and the semidefinite relaxation that bounds it. The status and the gap say how well the
/// relaxation is solved, not that the signs are the best.
/// </summary>
public sealed class BooleanSolution : BoundedSolution
{
    private readonly int[] signs;
    private readonly double[] diagonal;
    private readonly UnitVectors vectors;

    internal BooleanSolution(Outcome outcome, Route route, int[] signs, RelaxationBounds bounds)
        : base(outcome) =>
        (Route, this.signs, diagonal, vectors, Relaxation) =
            (route, signs, bounds.Diagonal, bounds.Vectors, bounds.Bracket.Objective);

    /// <summary>The route taken.</summary>
    public Route Route { get; }

    /// <summary>Each xᵢ, +1 or -1; for max-cut, the side of each vertex.</summary>
    public ReadOnlySpan<int> Signs => signs;

    /// <summary>The value of the unit vectors. The relaxation's optimum lies between this and the bound.</summary>
    public double Relaxation { get; }

    /// <summary>
    /// y, with Diag(y) - A positive semidefinite and Σ yᵢ equal to the bound. For max-cut, A is a quarter of the Laplacian.
    /// </summary>
    public ReadOnlySpan<double> Diagonal => diagonal;

    /// <summary>The unit vector that stands for xᵢ in the relaxation.</summary>
    public ReadOnlySpan<double> Vector(int index) => vectors[index];
}
