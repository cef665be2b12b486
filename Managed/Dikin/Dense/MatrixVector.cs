using System.Numerics;

namespace Dikin.Dense;

/// <summary>Matrix-vector operations, four columns at a time. They are bound by memory, so every back end shares them.</summary>
internal static unsafe class MatrixVector
{
    private const int Group = 4;

    /// <summary>y += α op(A) x.</summary>
    public static void MultiplyAdd(double alpha, MatrixView a, Op op, ReadOnlySpan<double> x, Span<double> y)
    {
        fixed (double* matrix = a.Data, from = x[..(op == Op.None ? a.Columns : a.Rows)], to =
            y[..(op == Op.None ? a.Rows : a.Columns)])
        {
            for (int j = 0; j < a.Columns && a.Rows > 0; j += Group)
            {
                double* columns = matrix + ((nint)j * a.Stride);
                if (op == Op.None)
                {
                    AddColumns(alpha, columns, a.Stride, a.Rows, Math.Min(Group, a.Columns - j), from + j, to);
                }
                else
                {
                    AddDots(alpha, columns, a.Stride, a.Rows, Math.Min(Group, a.Columns - j), from, to + j);
                }
            }
        }
    }

    /// <summary>
    /// x = op(L)⁻¹x. If L has more rows than columns, it stands for the triangle that continues it with the identity.
    /// </summary>
    public static void Solve(MatrixView l, Op op, Span<double> x)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(l.Rows, l.Columns);
        fixed (double* matrix = l.Data, vector = x[..l.Rows])
        {
            for (int k = 0; k < l.Columns; k += Group)
            {
                int j = op == Op.None ? k : ((l.Columns - 1) / Group * Group) - k, width = Math.Min(Group, l.Columns - j);
                nint stride = l.Stride;
                double* corner = matrix + (j * (stride + 1)), own = vector + j;
                if (op == Op.Transpose)
                {
                    AddDots(-1, corner + width, stride, l.Rows - j - width, width, own + width, own);
                }

                for (int c = width - 1; c >= 0 && op == Op.Transpose; c--)
                {
                    double sum = own[c], inverse = 1 / corner[c * (stride + 1)];
                    for (int i = width - 1; i > c; i--)
                    {
                        sum -= corner[i + (c * stride)] * own[i];
                    }

                    own[c] = sum * inverse;
                }

                for (int c = 0; c < width && op == Op.None; c++)
                {
                    double sum = own[c], inverse = 1 / corner[c * (stride + 1)];
                    for (int i = 0; i < c; i++)
                    {
                        sum -= corner[c + (i * stride)] * own[i];
                    }

                    own[c] = sum * inverse;
                }

                if (op == Op.None)
                {
                    AddColumns(-1, corner + width, stride, l.Rows - j - width, width, own, own + width);
                }
            }
        }
    }

    /// <summary>y += αAx. Missing columns repeat the first, with a factor of zero.</summary>
    private static void AddColumns(double alpha, double* a, nint stride, int rows, int columns, double* x, double* y)
    {
        double* b = columns > 1 ? a + stride : a, c = columns > 2 ? b + stride : a, d = columns > 3 ? c + stride : a;
        double x0 = alpha * x[0], x1 = columns > 1 ? alpha * x[1] : 0, x2 = columns > 2 ? alpha * x[2] : 0, x3 = columns > 3
            ? alpha * x[3]
            : 0;
        Vector<double> v0 = new(x0), v1 = new(x1), v2 = new(x2), v3 = new(x3);
        nint i = 0;
        for (; i <= rows - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> sum = Vector.MultiplyAddEstimate(
                Vector.Load(b + i), v1, Vector.MultiplyAddEstimate(Vector.Load(a + i), v0, Vector.Load(y + i)));
            Vector.MultiplyAddEstimate(Vector.Load(d + i), v3, Vector.MultiplyAddEstimate(Vector.Load(c + i), v2, sum)).Store(
                y + i);
        }

        for (; i < rows; i++)
        {
            y[i] += (a[i] * x0) + (b[i] * x1) + ((c[i] * x2) + (d[i] * x3));
        }
    }

    /// <summary>y += αAᵀx.</summary>
    private static void AddDots(double alpha, double* a, nint stride, int rows, int columns, double* x, double* y)
    {
        double* b = columns > 1 ? a + stride : a, c = columns > 2 ? b + stride : a, d = columns > 3 ? c + stride : a;
        Vector<double> v0 = default, v1 = default, v2 = default, v3 = default;
        nint i = 0;
        for (; i <= rows - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> entries = Vector.Load(x + i);
            v0 = Vector.MultiplyAddEstimate(Vector.Load(a + i), entries, v0);
            v1 = Vector.MultiplyAddEstimate(Vector.Load(b + i), entries, v1);
            v2 = Vector.MultiplyAddEstimate(Vector.Load(c + i), entries, v2);
            v3 = Vector.MultiplyAddEstimate(Vector.Load(d + i), entries, v3);
        }

        double s0 = Vector.Sum(v0), s1 = Vector.Sum(v1), s2 = Vector.Sum(v2), s3 = Vector.Sum(v3);
        for (; i < rows; i++)
        {
            (s0, s1, s2, s3) = (s0 + (a[i] * x[i]), s1 + (b[i] * x[i]), s2 + (c[i] * x[i]), s3 + (d[i] * x[i]));
        }

        for (int k = 0; k < columns; k++, (s0, s1, s2) = (s1, s2, s3))
        {
            y[k] += alpha * s0;
        }
    }
}
