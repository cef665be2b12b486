namespace Dikin.Cones;

/// <summary>
/// One cone's working state in one solver. F is the barrier of the dual cone, so the central path is s = -μF'(z), and a
/// step linearizes it as ds + H dz = -r, with a scaling H ≻ 0 and a target r that the block supplies. Every span holds
/// the block's own rows only. The subclass says in which shape H enters the Newton system.
/// </summary>
internal abstract class ConeBlock(int dimension, double degree)
{
    public int Dimension { get; } = dimension;

    /// <summary>The barrier parameter ν.</summary>
    public double Degree { get; } = degree;

    /// <summary>The block's first row in the problem; set before any other call.</summary>
    public int Offset { get; set; }

    /// <summary>Whether Hz = s at every interior pair, which is what allows long steps far from the central path.</summary>
    public virtual bool HasPrimalDualScaling => true;

    /// <summary>Whether the cone is symmetric: any interior pair will then do, and <see cref="Margin"/> works.</summary>
    public virtual bool IsSymmetric => HasPrimalDualScaling;

    /// <summary>The block's rows of a vector over all rows.</summary>
    public Span<double> Of(double[] vector) => vector.AsSpan(Offset, Dimension);

    /// <summary>Begins a solve: writes a pair with s = -F'(z).</summary>
    public abstract void Centre(Span<double> s, Span<double> z);

    /// <summary>Computes the scaling at a new iterate. False if the iterate proves not to be interior.</summary>
    public abstract bool Update(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu);

    /// <summary>Hz, at the iterate of the last <see cref="Update"/>.</summary>
    public virtual void ScaledDual(ReadOnlySpan<double> s, Span<double> result) => s.CopyTo(result);

    /// <summary>r = s + target·F'(z), which aims at the central point with μ = target.</summary>
    public abstract void Target(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double target, Span<double> r);

    /// <summary>Adds to r weight times the second-order term that a step along (ds, dz) leaves behind.</summary>
    public virtual void AddCorrection(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
        double weight, Span<double> r)
    {
    }

    /// <summary>
    /// Gondzio's correction: adds to r what moves the complementarity products at the band's step into the band.
    /// </summary>
    public virtual void AddCentrality(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz,
        CentralityBand band, Span<double> r)
    {
    }

    /// <summary>For a symmetric cone, the least eigenvalue of v: the largest t with v - t·centre in the cone.</summary>
    public virtual double Margin(ReadOnlySpan<double> v) => double.NaN;

    /// <summary>The longest step along (ds, dz), up to the limit, that keeps s and z in their cones.</summary>
    public abstract double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit);

    /// <summary>Whether a trial iterate is close enough to the central path at μ to go on from.</summary>
    public virtual bool Accepts(ReadOnlySpan<double> s, ReadOnlySpan<double> z, double mu) => true;
}
