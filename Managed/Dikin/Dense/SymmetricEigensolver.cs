using System.Numerics;
using System.Numerics.Tensors;

namespace Dikin.Dense;

/// <summary>Householder tridiagonalization followed by implicit QL.</summary>
internal static class SymmetricEigensolver
{
    public static bool Solve(MatrixView a, Span<double> d, bool wantVectors, Span<double> work)
    {
        int n = a.Rows;
        double largest = 0;
        for (int j = 0; j < n; j++)
        {
            largest = Math.Max(largest, Math.Abs(TensorPrimitives.MaxMagnitude<double>(a.Column(j)[j..])));
        }

        if (!double.IsFinite(largest))
        {
            return false;
        }

        // A power of two keeps the squares in range and changes no digit.
        int exponent = Math.Clamp(Math.ILogB(largest), -1000, 1000);
        for (int j = 0; j < n; j++)
        {
            TensorPrimitives.Multiply(a.Column(j)[j..], Math.ScaleB(1, -exponent), a.Column(j)[j..]);
        }

        Span<double> e = work[..n], tau = work.Slice(n, n);
        Tridiagonalize(a, d, e, tau, work[(2 * n)..]);
        if (wantVectors)
        {
            FormBasis(a, tau);
        }

        MatrixView z = a.Block(0, 0, wantVectors ? n : 0, n);
        if (!Diagonalize(d, e, z))
        {
            return false;
        }

        for (int j = 0; j < n; j++)
        {
            int least = j + TensorPrimitives.IndexOfMin<double>(d[j..]);
            (d[j], d[least]) = (Math.ScaleB(d[least], exponent), least == j ? Math.ScaleB(d[j], exponent) : d[j]);
            for (int i = 0; i < z.Rows; i++)
            {
                (z[i, j], z[i, least]) = (z[i, least], z[i, j]);
            }
        }

        return true;
    }

    private static void Tridiagonalize(MatrixView a, Span<double> d, Span<double> e, Span<double> tau, Span<double> work)
    {
        for (int j = 0; j < a.Rows; j++)
        {
            Span<double> v = a.Column(j)[(j + 1)..], w = work[..v.Length];
            (d[j], e[j], tau[j]) = (a[j, j], v.IsEmpty ? 0 : v[0], 0);
            double tail = v.Length < 2 ? 0 : TensorPrimitives.SumOfSquares<double>(v[1..]);
            if (tail < 1e-290)
            {
                continue;
            }

            e[j] = -Math.CopySign(Math.Sqrt(tail + (v[0] * v[0])), v[0]);
            tau[j] = (e[j] - v[0]) / e[j];
            TensorPrimitives.Multiply(v, 1 / (v[0] - e[j]), v);
            v[0] = 1;
            MatrixView rest = a.Block(j + 1, j + 1, v.Length, v.Length);
            w.Clear();
            for (int k = 0; k < v.Length; k++)
            {
                Span<double> column = rest.Column(k)[k..];
                w[k] += TensorPrimitives.Dot<double>(column, v[k..]);
                TensorPrimitives.MultiplyAdd(column[1..], v[k], w[(k + 1)..], w[(k + 1)..]);
            }

            TensorPrimitives.Multiply(w, tau[j], w);
            TensorPrimitives.MultiplyAdd(v, -0.5 * tau[j] * TensorPrimitives.Dot<double>(w, v), w, w);
            for (int k = 0; k < v.Length; k++)
            {
                Span<double> column = rest.Column(k)[k..];
                TensorPrimitives.MultiplyAdd(v[k..], -w[k], column, column);
                TensorPrimitives.MultiplyAdd(w[k..], -v[k], column, column);
            }
        }
    }

    private static void FormBasis(MatrixView a, ReadOnlySpan<double> tau)
    {
        for (int j = a.Rows - 1; j >= 0; j--)
        {
            Span<double> v = a.Column(j)[(j + 1)..];
            for (int k = j + 1; k < a.Rows && tau[j] != 0; k++)
            {
                Span<double> column = a.Column(k)[(j + 1)..];
                TensorPrimitives.MultiplyAdd(v, -tau[j] * TensorPrimitives.Dot<double>(v, column), column, column);
            }

            a.Column(j).Clear();
            a[j, j] = 1;
        }
    }

    private static bool Diagonalize(Span<double> d, Span<double> e, MatrixView z)
    {
        int budget = 50 * d.Length;
        for (int first = 0; first < d.Length;)
        {
            int last = first;
            while (last + 1 < d.Length && Math.Abs(e[last]) > (1.2e-16 * (Math.Abs(d[last]) + Math.Abs(d[last + 1]))) + 1e-40)
            {
                last++;
            }

            if (last == first)
            {
                first++;
                continue;
            }

            if (budget-- == 0)
            {
                return false;
            }

            double g = (d[first + 1] - d[first]) / (2 * e[first]), s = 1, c = 1, p = 0;
            g = d[last] - d[first] + (e[first] / (g + Math.CopySign(Math.Sqrt((g * g) + 1), g)));
            for (int i = last - 1; i >= first; i--)
            {
                double f = s * e[i], b = c * e[i], r = double.Hypot(f, g);
                e[i + 1] = r;
                (s, c) = r == 0 ? (0, 1) : (f / r, g / r);
                g = d[i + 1] - p;
                r = ((d[i] - g) * s) + (2 * c * b);
                p = s * r;
                d[i + 1] = g + p;
                g = (c * r) - b;
                Rotate(z.Column(i), z.Column(i + 1), c, s);
            }

            d[first] -= p;
            (e[first], e[last]) = (g, 0);
        }

        return true;
    }

    private static void Rotate(Span<double> x, Span<double> y, double c, double s)
    {
        int i = 0;
        for (; i + Vector<double>.Count <= x.Length; i += Vector<double>.Count)
        {
            Vector<double> u = new(x[i..]), v = new(y[i..]);
            ((c * u) - (s * v)).CopyTo(x[i..]);
            ((s * u) + (c * v)).CopyTo(y[i..]);
        }

        for (; i < x.Length; i++)
        {
            (x[i], y[i]) = ((c * x[i]) - (s * y[i]), (s * x[i]) + (c * y[i]));
        }
    }
}
