using System.Numerics;

namespace Dikin.Dense;

/// <summary>
/// The symmetric eigenproblem: Householder reduction to tridiagonal form, then implicit QR with Wilkinson's shift.
/// </summary>
internal static class Eigensolver
{
    private const double Epsilon = 1.12e-16;

    /// <summary>As <see cref="DenseKernels.SymmetricEigen"/>, given three columns of scratch.</summary>
    public static bool Solve(MatrixView a, Span<double> values, bool wantVectors, MatrixView scratch)
    {
        int n = a.Rows;
        double largest = 0;
        for (int j = 0; j < n; j++)
        {
            largest = Math.Max(largest, Vectors.MaxAbs(a.Column(j)[j..]));
        }

        if (!double.IsFinite(largest))
        {
            return false;
        }

        // Scaled by a power of two, no square overflows or vanishes.
        double scale = largest > 1e-300 ? Math.ScaleB(1, Math.ILogB(largest)) : 1;
        for (int j = 0; j < n; j++)
        {
            Vectors.Scale(1 / scale, a.Column(j)[j..], a.Column(j)[j..]);
        }

        Span<double> off = scratch.Column(0), factors = scratch.Column(1);
        Tridiagonalize(a, values, off, factors, scratch.Column(2));
        if (wantVectors)
        {
            FormReflections(a, factors);
        }

        MatrixView vectors = a.Block(0, 0, wantVectors ? n : 0, n);
        bool converged = Diagonalize(values, off, vectors);
        Sort(values, vectors);
        Vectors.Scale(scale, values, values);
        return converged;
    }

    /// <summary>Column k keeps, below the diagonal, the v of its reflection I - factor·vvᵀ.</summary>
    private static void Tridiagonalize(
        MatrixView a, Span<double> diagonal, Span<double> off, Span<double> factors, Span<double> work)
    {
        for (int k = 0, n = a.Rows; k < n; k++)
        {
            Span<double> v = a.Column(k)[(k + 1)..], w = work[..v.Length];
            (diagonal[k], off[k], factors[k]) = (a[k, k], v.IsEmpty ? 0 : v[0], 0);
            double tail = v.Length > 1 ? Vectors.Dot(v[1..], v[1..]) : 0;
            if (tail < 1e-200)
            {
                continue;
            }

            off[k] = -Math.CopySign(Math.Sqrt(tail + (v[0] * v[0])), v[0]);
            v[0] -= off[k];
            factors[k] = -1 / (off[k] * v[0]);
            MatrixView rest = a.Block(k + 1, k + 1, v.Length, v.Length);
            w.Clear();
            for (int j = 0; j < v.Length; j++)
            {
                w[j] += (rest[j, j] * v[j]) + DotAndAdd(rest.Column(j)[(j + 1)..], v[(j + 1)..], v[j], w[(j + 1)..]);
            }

            Vectors.Scale(factors[k], w, w);
            Vectors.AddScaled(-0.5 * factors[k] * Vectors.Dot(w, v), v, w);
            for (int j = 0; j < v.Length; j++)
            {
                SubtractPair(rest.Column(j)[j..], w[j], v[j..], v[j], w[j..]);
            }
        }
    }

    private static void FormReflections(MatrixView a, ReadOnlySpan<double> factors)
    {
        for (int k = a.Rows - 1; k >= 0; k--)
        {
            Span<double> v = a.Column(k)[(k + 1)..];
            for (int j = k + 1; j < a.Rows && factors[k] != 0; j++)
            {
                Span<double> column = a.Column(j)[(k + 1)..];
                Vectors.AddScaled(-factors[k] * Vectors.Dot(v, column), v, column);
            }

            a.Column(k).Clear();
            a[k, k] = 1;
        }
    }

    private static bool Diagonalize(Span<double> d, Span<double> e, MatrixView vectors)
    {
        for (int last = d.Length - 1, sweeps = 0; last > 0;)
        {
            int first = last;
            while (first > 0 && Math.Abs(e[first - 1]) > (Epsilon * (Math.Abs(d[first - 1]) + Math.Abs(d[first]))) + 1e-60)
            {
                first--;
            }

            if (first == last)
            {
                last--;
                continue;
            }

            if (++sweeps > 40 * d.Length)
            {
                return false;
            }

            double half = (d[last - 1] - d[last]) / 2, square = e[last - 1] * e[last - 1];
            double x = d[first] - d[last] + (square / (half + Math.CopySign(Math.Sqrt((half * half) + square), half))), bulge =
                e[first];
            for (int k = first; k < last; k++)
            {
                double length = Math.Sqrt((x * x) + (bulge * bulge)), c = length > 0 ? x / length : 1, s = length > 0
                    ? bulge / length
                    : 0;
                if (k > first)
                {
                    e[k - 1] = length;
                }

                double mixed = (s * (d[k + 1] - d[k])) + (2 * c * e[k]);
                (d[k], d[k + 1]) = (d[k] + (s * mixed), d[k + 1] - (s * mixed));
                x = e[k] = (c * mixed) - e[k];
                (bulge, e[k + 1]) = k + 1 < last ? (s * e[k + 1], c * e[k + 1]) : (0, e[k + 1]);
                Rotate(vectors.Column(k), vectors.Column(k + 1), c, s);
            }
        }

        return true;
    }

    private static void Sort(Span<double> values, MatrixView vectors)
    {
        for (int j = 0; j < values.Length; j++)
        {
            int least = j;
            for (int i = j + 1; i < values.Length; i++)
            {
                least = values[i] < values[least] ? i : least;
            }

            if (least != j)
            {
                (values[j], values[least]) = (values[least], values[j]);
                Rotate(vectors.Column(j), vectors.Column(least), 0, 1);
            }
        }
    }

    /// <summary>y += αa, and returns a·x.</summary>
    private static double DotAndAdd(ReadOnlySpan<double> a, ReadOnlySpan<double> x, double alpha, Span<double> y)
    {
        Vector<double> sums = Vector<double>.Zero;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            var entries = new Vector<double>(a[i..]);
            sums += entries * new Vector<double>(x[i..]);
            (new Vector<double>(y[i..]) + (alpha * entries)).CopyTo(y[i..]);
        }

        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
        {
            sum += a[i] * x[i];
            y[i] += alpha * a[i];
        }

        return sum;
    }

    /// <summary>a -= αx + βy.</summary>
    private static void SubtractPair(Span<double> a, double alpha, ReadOnlySpan<double> x, double beta, ReadOnlySpan<double> y)
    {
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(a[i..]) - (alpha * new Vector<double>(x[i..])) - (beta * new Vector<double>(y[i..]))).CopyTo(
                a[i..]);
        }

        for (; i < a.Length; i++)
        {
            a[i] -= (alpha * x[i]) + (beta * y[i]);
        }
    }

    private static void Rotate(Span<double> x, Span<double> y, double c, double s)
    {
        int i = 0;
        for (; i <= x.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> first = new(x[i..]), second = new(y[i..]);
            ((c * first) + (s * second)).CopyTo(x[i..]);
            ((c * second) - (s * first)).CopyTo(y[i..]);
        }

        for (; i < x.Length; i++)
        {
            (x[i], y[i]) = ((c * x[i]) + (s * y[i]), (c * y[i]) - (s * x[i]));
        }
    }
}
