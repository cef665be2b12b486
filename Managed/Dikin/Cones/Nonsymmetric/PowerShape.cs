using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>What a power cone and its dual share: the dual is the cone itself with xᵢ divided by αᵢ.</summary>
internal sealed class PowerShape
{
    public PowerShape(ReadOnlySpan<double> weights, int normDimension)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(normDimension);
        double sum = TensorPrimitives.Sum(weights);
        if (weights.IsEmpty || !(TensorPrimitives.Min(weights) > 0) || !double.IsFinite(sum))
        {
            throw new ArgumentException(
                "A power cone needs at least one weight, and all must be positive and finite.", nameof(weights));
        }

        Weights = new double[weights.Length];
        TensorPrimitives.Divide(weights, sum, Weights);
        NormDimension = normDimension;
    }

    public double[] Weights { get; }

    public int NormDimension { get; }

    public double Violation(ReadOnlySpan<double> v, bool dual)
    {
        double negative = 0, logMean = 0;
        for (int i = 0; i < Weights.Length; i++)
        {
            negative = Math.Max(negative, -v[i]);
            logMean += Weights[i] * Math.Log(Math.Max(0, v[i]) * Factor(i, dual));
        }

        return Math.Max(negative, Vectors.Norm(v[Weights.Length..]) - Math.Exp(logMean));
    }

    /// <summary>A balanced tree of three-dimensional power cones for the mean, above a second-order cone for the norm.</summary>
    public bool Lower(ConeLowering lowering, bool dual)
    {
        int count = Weights.Length;
        if (NormDimension == 0)
        {
            AddRows(lowering, 0, count);
            lowering.AddCone(new NonnegativeCone(count));
        }
        else if (count > 1 && NormDimension == 1)
        {
            BoundByMean(lowering, 0, count, count, dual);
        }
        else
        {
            lowering.AddRow(Mean(lowering, 0, count, dual));
            AddRows(lowering, count, count + NormDimension);
            lowering.AddCone(new SecondOrderCone(1 + NormDimension));
        }

        return true;
    }

    private static void AddRows(ConeLowering lowering, int from, int to)
    {
        for (int i = from; i < to; i++)
        {
            lowering.AddRow((i, 1));
        }
    }

    private double Factor(int i, bool dual) => dual ? 1 / Weights[i] : 1;

    /// <summary>A term that can reach, and not exceed, the weighted mean of x[from..to].</summary>
    private (int Index, double Factor) Mean(ConeLowering lowering, int from, int to, bool dual)
    {
        if (to - from == 1)
        {
            return (from, Factor(from, dual));
        }

        int mean = lowering.AddVariable();
        BoundByMean(lowering, from, to, mean, dual);
        return (mean, 1);
    }

    private void BoundByMean(ConeLowering lowering, int from, int to, int bounded, bool dual)
    {
        int middle = (from + to) / 2;
        (int, double) left = Mean(lowering, from, middle, dual), right = Mean(lowering, middle, to, dual);
        lowering.AddRow(left);
        lowering.AddRow(right);
        lowering.AddRow((bounded, 1));
        lowering.AddCone(new PowerCone([TensorPrimitives.Sum<double>(Weights.AsSpan(from..middle)),
            TensorPrimitives.Sum<double>(Weights.AsSpan(middle..to))]));
    }
}
