using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The changes of units that keep a cone. Some rows, its axes, may take any positive factor, and the other rows' factors
/// follow. This base class is for a cone that allows only one factor for all its rows.
/// </summary>
internal class ConeSymmetry
{
    public static readonly ConeSymmetry Uniform = new(), Separable = new SeparableSymmetry();

    /// <summary>Whether it has several axes, and in the cone the other rows are at most about what those give them.</summary>
    public virtual bool AxesBoundTheRest => false;

    /// <summary>Whether the scaled cone's first two rows are mixtures of the original two.</summary>
    public virtual bool MixesRows => false;

    /// <summary>The cone that the mixed rows lie in.</summary>
    public virtual Cone AfterMixing(Cone cone) => cone;

    /// <summary>What must follow the given factors, on the first two rows.</summary>
    public virtual RowMixture Mixture(ReadOnlySpan<double> factors) => new(1, 0, 0, 1);

    /// <summary>Whether a vector is still in the cone, to the given share, once the mixing is undone.</summary>
    public virtual bool SurvivesUnmixing(ReadOnlySpan<double> vector, double share) => true;

    /// <summary>Overwrites the factors that follow from those of the axes.</summary>
    public virtual void Complete(Span<double> factors, bool dual = false) => factors.Fill(Vectors.MaxAbs(factors));

    /// <summary>Moves the logarithms of the factors towards the allowed ones that fit the targets in least squares.</summary>
    public virtual void Fit(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Span<double> logs)
    {
        if (Total(weights) is > 0 and double total)
        {
            logs.Fill(Vectors.Dot(targets, weights) / total);
        }
    }

    /// <summary>
    /// Sets an entry to 0, with as few others as keep the vector in the cone. Where there is a choice, what is smaller in the
    /// units of the factors goes.
    /// </summary>
    public virtual void Clear(Span<double> vector, int row, ReadOnlySpan<double> factors, bool dual) => vector.Clear();

    /// <summary>The size that each entry could have, given the axes. It changes with the units as the entry does.</summary>
    public void Envelope(ReadOnlySpan<double> vector, Span<double> sizes, bool dual = false)
    {
        for (int i = 0; i < vector.Length; i++)
        {
            sizes[i] = Math.Abs(vector[i]);
        }

        Complete(sizes, dual);
        for (int i = 0; i < vector.Length; i++)
        {
            sizes[i] = Math.Max(sizes[i], Math.Abs(vector[i]));
        }
    }

    protected static double Total(ReadOnlySpan<double> weights) => TensorPrimitives.Sum(weights);

    protected static double Scaled(double entry, double factor, bool dual) => dual ? entry / factor : entry * factor;

    /// <summary>Every row is an axis.</summary>
    private sealed class SeparableSymmetry : ConeSymmetry
    {
        public override void Complete(Span<double> factors, bool dual = false)
        {
        }

        public override void Fit(ReadOnlySpan<double> targets, ReadOnlySpan<double> weights, Span<double> logs) =>
            targets.CopyTo(logs);

        public override void Clear(Span<double> vector, int row, ReadOnlySpan<double> factors, bool dual) => vector[row] = 0;
    }
}

/// <summary>The map (u, v) → (Au + Bv, Cu + Dv).</summary>
internal readonly record struct RowMixture(double A, double B, double C, double D)
{
    public RowMixture Transpose => new(A, C, B, D);

    public RowMixture Inverse => new(D / Determinant, -B / Determinant, -C / Determinant, A / Determinant);

    private double Determinant => (A * D) - (B * C);

    public void Apply(ref double u, ref double v) => (u, v) = ((A * u) + (B * v), (C * u) + (D * v));
}
