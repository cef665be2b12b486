using System.Numerics.Tensors;

namespace Dikin.Dense;

/// <summary>Matrix-vector operations. They are bound by memory, so every back end shares them.</summary>
internal static class MatrixVector
{
    /// <summary>y += α op(A) x.</summary>
    public static void MultiplyAdd(double alpha, MatrixView a, Op op, ReadOnlySpan<double> x, Span<double> y)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            if (op == Op.None)
            {
                TensorPrimitives.MultiplyAdd(a.Column(j), alpha * x[j], y, y);
            }
            else
            {
                y[j] += alpha * TensorPrimitives.Dot(a.Column(j), x);
            }
        }
    }

    /// <summary>x = op(L)⁻¹x.</summary>
    public static void Solve(MatrixView l, Op op, Span<double> x)
    {
        for (int k = 0; k < l.Columns; k++)
        {
            int j = op == Op.None ? k : l.Columns - 1 - k;
            Span<double> below = l.Column(j)[(j + 1)..], rest = x[(j + 1)..];
            if (op == Op.None)
            {
                x[j] /= l[j, j];
                TensorPrimitives.MultiplyAdd(below, -x[j], rest, rest);
            }
            else
            {
                x[j] = (x[j] - TensorPrimitives.Dot<double>(below, rest)) / l[j, j];
            }
        }
    }
}
