using System.Numerics;
using System.Numerics.Tensors;

namespace Dikin.Dense;

/// <summary>Vector operations under the names the methods use. All accept empty spans.</summary>
internal static class Vectors
{
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Dot(x, y);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(TensorPrimitives.Dot(x, x));

    /// <summary>The largest magnitude; NaN if there is one.</summary>
    public static double MaxAbs(ReadOnlySpan<double> x)
    {
        Vector<double> lanes = Vector<double>.Zero;
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            lanes = Vector.Max(lanes, Vector.Abs(new Vector<double>(x[i..])));
        }

        double largest = 0;
        for (int lane = 0; i > 0 && lane < Vector<double>.Count; lane++)
        {
            largest = Math.Max(largest, lanes[lane]);
        }

        for (; i < x.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(x[i]));
        }

        return largest;
    }

    /// <summary>y += αx.</summary>
    public static void AddScaled(double alpha, ReadOnlySpan<double> x, Span<double> y) => TensorPrimitives.MultiplyAddEstimate(x, alpha, y, y);

    /// <summary>result = y + αx.</summary>
    public static void AddScaled(double alpha, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        TensorPrimitives.MultiplyAddEstimate(x, alpha, y, result);

    /// <summary>result = αx.</summary>
    public static void Scale(double alpha, ReadOnlySpan<double> x, Span<double> result) => TensorPrimitives.Multiply(x, alpha, result);

    /// <summary>result = x ∘ y.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) => TensorPrimitives.Multiply(x, y, result);
}
