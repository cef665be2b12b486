using Dikin.Problems;

namespace Dikin.Applications;

/// <summary>The ellipsoid {centre + Eu : ‖u‖ ≤ 1}. If there is one, it lies inside the polytope, whatever the status.</summary>
public sealed class EllipsoidSolution
{
    private readonly double[] centre = [], semiAxes = [];

    internal EllipsoidSolution()
    {
    }

    /// <summary>
    /// How the solve ended. An empty or flat polytope is primal infeasible, and an unbounded one dual infeasible.
    /// </summary>
    public Status Status { get; internal init; }

    /// <summary>
    /// What kind of set the inequalities describe. Only a solid one has an ellipsoid; otherwise the arrays are empty.
    /// </summary>
    public PolytopeKind Polytope { get; internal init; }

    /// <summary>The centre.</summary>
    public ReadOnlySpan<double> Centre { get => centre; internal init => centre = value.ToArray(); }

    /// <summary>The symmetric positive definite matrix E.</summary>
    public double[,] Matrix { get; internal init; } = new double[0, 0];

    /// <summary>The lengths of the semi-axes, longest first: the eigenvalues of E.</summary>
    public ReadOnlySpan<double> SemiAxes { get => semiAxes; internal init => semiAxes = value.ToArray(); }

    /// <summary>ln det E: the logarithm of the volume over that of the unit ball.</summary>
    public double Objective { get; internal init; } = double.NaN;

    /// <summary>No ellipsoid in the polytope has a larger ln det than this.</summary>
    public double Bound { get; internal init; } = double.NaN;

    /// <summary>The Newton steps taken on the saddle-point problem.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
