using Dikin.Problems;

namespace Dikin.Complementarity;

/// <summary>A solution, a proof that there is none, or the best point found.</summary>
public sealed class ComplementaritySolution
{
    private readonly double[] y, z, certificate;

    internal ComplementaritySolution(double[] y, double[] z, double[] certificate) =>
        (this.y, this.z, this.certificate) = (y, z, certificate);

    /// <summary>
    /// <see cref="Status.Optimal"/> for a solution, and <see cref="Status.PrimalInfeasible"/> if there is none.
    /// </summary>
    public Status Status { get; internal init; }

    /// <summary>y. The signs of y and z are right and every yᵢzᵢ is exactly 0, whatever the status.</summary>
    public ReadOnlySpan<double> Y => y;

    /// <summary>z.</summary>
    public ReadOnlySpan<double> Z => z;

    /// <summary>
    /// If there is no solution, u with qᵀu = 1, Mᵀu ≤ 0 and Nᵀu ≤ 0; at a free variable, only Mᵀu = 0. Otherwise empty.
    /// </summary>
    public ReadOnlySpan<double> Certificate => certificate;

    /// <summary>The largest entry of My + Nz - q over that of q, once each row is divided by its largest coefficient.</summary>
    public double Residual { get; internal init; }

    /// <summary>The iterations taken, with those of the search for a certificate.</summary>
    public int Iterations { get; internal init; }

    /// <summary>The time taken.</summary>
    public TimeSpan Elapsed { get; internal init; }
}
