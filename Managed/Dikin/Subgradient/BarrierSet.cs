using Dikin.Dense;

namespace Dikin.Subgradient;

/// <summary>
/// A bounded convex set P, cut by linear equations from a set Q that has a self-concordant barrier F. Immutable.
/// </summary>
public abstract class BarrierSet
{
    private protected BarrierSet(int dimension, double degree, bool isConic) =>
        (Dimension, Degree, IsConic) = (dimension, degree, isConic);

    /// <summary>The length of a point.</summary>
    public int Dimension { get; }

    /// <summary>The barrier's parameter ν.</summary>
    public double Degree { get; }

    /// <summary>Whether Q is a cone and F is logarithmically homogeneous.</summary>
    internal bool IsConic { get; }

    /// <summary>
    /// Nesterov's δ. After this many steps of <see cref="Weighting.Fixed"/>, the mean of the values met is within Mδ of the
    /// maximum; in relative accuracy, and online, their geometric mean is within a factor of exp(-δ).
    /// </summary>
    public double WorstCaseGap(long steps)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(steps);
        double share = Degree / steps, radius = IsConic ? 1 : 3;
        return 2 * (Math.Sqrt(share) + share) * (1 + Math.Log(2 + (0.5 * radius * Math.Sqrt(Degree * steps))));
    }

    internal abstract Projector CreateProjector(DenseKernels kernels);
}
