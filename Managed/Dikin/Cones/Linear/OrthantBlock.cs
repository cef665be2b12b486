using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>An orthant under a diagonal scaling that need not map z to s.</summary>
internal abstract class OrthantBlock(int dimension) : DiagonalBlock(dimension, dimension)
{
    private readonly double[] dual = new double[dimension];

    public override bool HasPrimalDualScaling => false;

    /// <summary>The diagonal of H.</summary>
    protected double[] Scaling { get; } = new double[dimension];

    public override void Centre(Span<double> s, Span<double> z)
    {
        s.Fill(1);
        z.Fill(1);
    }

    public override void ScaledDual(ReadOnlySpan<double> s, Span<double> result) => Vectors.Multiply(Scaling, dual, result);

    public override double MaxStep(
        ReadOnlySpan<double> s, ReadOnlySpan<double> z, ReadOnlySpan<double> ds, ReadOnlySpan<double> dz, double limit)
    {
        for (int i = 0; i < s.Length; i++)
        {
            limit = -1 / Math.Min(-1 / limit, Math.Min(ds[i] / s[i], dz[i] / z[i]));
        }

        return limit;
    }

    public override void Diagonal(Span<double> d) => Scaling.CopyTo(d);

    public override void SlackStep(ReadOnlySpan<double> r, ReadOnlySpan<double> dz, Span<double> ds)
    {
        TensorPrimitives.MultiplyAddEstimate(Scaling, dz, r, ds);
        TensorPrimitives.Negate(ds, ds);
    }

    /// <summary>Ends an update. False if the pair is not interior.</summary>
    protected bool Adopt(ReadOnlySpan<double> s, ReadOnlySpan<double> z)
    {
        z.CopyTo(dual);
        return s.IsEmpty || (TensorPrimitives.Min(s) > 0 && TensorPrimitives.Min(z) > 0);
    }
}
