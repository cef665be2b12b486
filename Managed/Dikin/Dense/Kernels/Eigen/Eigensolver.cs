using System.Runtime.CompilerServices;

namespace Dikin.Dense;

/// <summary>The symmetric eigenproblem: reduction to tridiagonal form, then implicit QR with Wilkinson's shift.</summary>
internal static unsafe class Eigensolver<TSimd>
    where TSimd : struct, ISimd<TSimd>
{
    private const double Epsilon = 1.12e-16;

    /// <summary>
    /// The rotations of so many sweeps are applied together, to a few rows at a time, which then stay in cache.
    /// </summary>
    private const int Sweeps = 16;

    public static int ScratchColumns(bool wantVectors) => 2 + (wantVectors ? 2 * Sweeps : Householder<TSimd>.Scratch);

    /// <summary>
    /// As <see cref="DenseKernels.SymmetricEigen"/>, given <see cref="ScratchColumns"/>. With a blocked method for the
    /// eigenvectors, that takes the place of the iteration.
    /// </summary>
    public static bool Solve(
        MatrixView a, Span<double> values, bool wantVectors, MatrixView scratch, BlockedEigenvectors? blocked)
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

        bool converged;
        fixed (double* matrix = a.Data, d = values, off = scratch.Data)
        {
            double* factors = off + n, work = factors + n;
            Householder<TSimd>.Reduce(matrix, a.Stride, n, d, off, factors, work);
            if (!wantVectors)
            {
                converged = FindValues(d, off, n);
                values.Sort();
            }
            else if (blocked is not null)
            {
                converged = blocked.Solve(a, values, new(off, n), new(factors, n));
            }
            else
            {
                Householder<TSimd>.Accumulate(matrix, a.Stride, n, factors, work);
                converged = Diagonalize(d, off, n, matrix, a.Stride, work);
                Sort(values, a);
            }
        }

        Vectors.Scale(scale, values, values);
        return converged;
    }

    /// <summary>The eigenvalue of [before, e; e, last] that is nearer to the last.</summary>
    private static double Shift(double before, double last, double square)
    {
        double half = (before - last) / 2;
        return last - (square / (half + Math.CopySign(Math.Sqrt((half * half) + square), half)));
    }

    /// <summary>Pal, Walker and Kahan's form of the iteration, which works on the squares of e and takes no roots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool FindValues(double* d, double* e, int n)
    {
        for (int k = 0; k < n; k++)
        {
            e[k] *= e[k];
        }

        for (int last = n - 1, sweeps = 0; last > 0;)
        {
            int first = last;
            while (first > 0 && Negligible(d[first - 1], d[first]) is double bound && e[first - 1] > bound * bound)
            {
                first--;
            }

            if (first == last)
            {
                last--;
                continue;
            }

            if (++sweeps > 40 * n)
            {
                return false;
            }

            // c and s are the squares of a rotation's cosine and sine, and p is γ²/c.
            double shift = Shift(d[last - 1], d[last], e[last - 1]), c = 1, s = 0, gamma = d[first] - shift, p = gamma * gamma;
            for (int k = first; k < last; k++)
            {
                double square = e[k], r = p + square, lastC = c, lastGamma = gamma;
                if (k > first)
                {
                    e[k - 1] = s * r;
                }

                (c, s) = (p / r, square / r);
                gamma = (c * (d[k + 1] - shift)) - (s * lastGamma);
                d[k] = lastGamma + (d[k + 1] - gamma);
                p = p > 1e-280 ? gamma * gamma * (r / p) : lastC * square;
            }

            (e[last - 1], d[last]) = (s * p, shift + gamma);
        }

        return true;
    }

    private static double Negligible(double before, double after) => (Epsilon * (Math.Abs(before) + Math.Abs(after))) + 1e-60;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Diagonalize(double* d, double* e, int n, double* vectors, nint stride, double* rotations)
    {
        Span<(int First, int Last)> waiting = stackalloc (int, int)[Sweeps];
        int sweeps = 0;
        for (int last = n - 1; last > 0;)
        {
            int first = last;
            while (first > 0 && Math.Abs(e[first - 1]) > Negligible(d[first - 1], d[first]))
            {
                first--;
            }

            if (first == last)
            {
                last--;
                continue;
            }

            double x = d[first] - Shift(d[last - 1], d[last], e[last - 1] * e[last - 1]), bulge = e[first];
            double* own = rotations + (2 * n * (sweeps % Sweeps));
            for (int k = first; k < last; k++)
            {
                double length = Math.Sqrt((x * x) + (bulge * bulge));
                double c = own[2 * k] = length > 0 ? x / length : 1, s = own[(2 * k) + 1] = length > 0 ? bulge / length : 0;
                if (k > first)
                {
                    e[k - 1] = length;
                }

                double mixed = (s * (d[k + 1] - d[k])) + (2 * c * e[k]);
                (d[k], d[k + 1]) = (d[k] + (s * mixed), d[k + 1] - (s * mixed));
                x = e[k] = (c * mixed) - e[k];
                (bulge, e[k + 1]) = k + 1 < last ? (s * e[k + 1], c * e[k + 1]) : (0, e[k + 1]);
            }

            waiting[sweeps++ % Sweeps] = (first, last);
            Rotate(vectors, stride, n, sweeps % Sweeps == 0 ? waiting : [], rotations);
            if (sweeps > 40 * n)
            {
                return false;
            }
        }

        Rotate(vectors, stride, n, waiting[..(sweeps % Sweeps)], rotations);
        return true;
    }

    /// <summary>
    /// Applies sweeps to two vectors of rows at a time. The column that one rotation hands to the next stays in registers.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(double* vectors, nint stride, int n, ReadOnlySpan<(int First, int Last)> sweeps, double* rotations)
    {
        for (int top = 0; top < n && !sweeps.IsEmpty; top += 2 * TSimd.Count)
        {
            TSimd upper = TSimd.Mask(0, n - top), lower = TSimd.Mask(0, n - top - TSimd.Count);
            bool isWhole = n - top >= 2 * TSimd.Count;
            for (int sweep = 0; sweep < sweeps.Length; sweep++)
            {
                (int first, int last) = sweeps[sweep];
                double* column = vectors + top + (first * stride), pair = rotations + (2 * ((n * sweep) + first));
                TSimd x0 = TSimd.Load(column, upper), x1 = TSimd.Load(column + TSimd.Count, lower);
                for (int k = first; k < last; k++, column += stride, pair += 2)
                {
                    TSimd c = TSimd.Broadcast(pair[0]), s = TSimd.Broadcast(pair[1]), minusS = default(TSimd) - s, y0, y1;
                    if (isWhole)
                    {
                        y0 = TSimd.Load(column + stride);
                        y1 = TSimd.Load(column + stride + TSimd.Count);
                        TSimd.Store(TSimd.MultiplyAdd(c, x0, s * y0), column);
                        TSimd.Store(TSimd.MultiplyAdd(c, x1, s * y1), column + TSimd.Count);
                    }
                    else
                    {
                        y0 = TSimd.Load(column + stride, upper);
                        y1 = TSimd.Load(column + stride + TSimd.Count, lower);
                        TSimd.Store(TSimd.MultiplyAdd(c, x0, s * y0), column, upper);
                        TSimd.Store(TSimd.MultiplyAdd(c, x1, s * y1), column + TSimd.Count, lower);
                    }

                    (x0, x1) = (TSimd.MultiplyAdd(minusS, x0, c * y0), TSimd.MultiplyAdd(minusS, x1, c * y1));
                }

                TSimd.Store(x0, column, upper);
                TSimd.Store(x1, column + TSimd.Count, lower);
            }
        }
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

            (values[j], values[least]) = (values[least], values[j]);
            Span<double> own = vectors.Column(j), other = vectors.Column(least);
            for (int i = 0; i < own.Length && least != j; i++)
            {
                (own[i], other[i]) = (other[i], own[i]);
            }
        }
    }
}
