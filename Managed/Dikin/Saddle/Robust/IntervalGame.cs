using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// min over x of max over c and Q of cᵀx + ½wᵀQw, with w = scale ∘ x, subject to Ax ≤ b, some equalities, intervals on c and Q,
/// and Q ⪰ 0. The scale makes the diagonal of Q one: its upper bound is always worst, and makes Q only more definite.
/// </summary>
internal sealed record IntervalGame(
    double[] LowerCost, double[] UpperCost, DenseMatrix Lower, DenseMatrix Upper, double[] Scale, DenseMatrix A, double[] B,
    Subspace Plane)
{
    public int Size => Scale.Length;

    /// <summary>The largest dot product of g with a point of a box.</summary>
    public static double Support(ReadOnlySpan<double> g, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        double sum = 0;
        for (int k = 0; k < g.Length; k++)
        {
            sum += g[k] * (g[k] > 0 ? upper[k] : lower[k]);
        }

        return sum;
    }

    public DenseMatrix Midpoint()
    {
        DenseMatrix middle = Lower.Copy();
        Vectors.AddScaled(1, Upper.Data, middle.Data);
        Vectors.Scale(0.5, middle.Data, middle.Data);
        return middle;
    }

    /// <summary>The size of the objective's terms for a point with entries like those of x; never 0.</summary>
    public double Magnitude(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < Size; i++)
        {
            sum += (Math.Max(-LowerCost[i], UpperCost[i]) * Math.Abs(x[i])) + (Scale[i] * x[i] * Scale[i] * x[i] / 2);
        }

        double data =
            Math.Max(Math.Pow(Vectors.MaxAbs(Scale), 2), Math.Max(Vectors.MaxAbs(LowerCost), Vectors.MaxAbs(UpperCost)));
        return sum > 0 ? sum : data > 0 ? data : 1;
    }
}

/// <summary>A point of an <see cref="IntervalGame"/>.</summary>
internal sealed record IntervalPlay(double[] X, double[] Cost, DenseMatrix Q);
