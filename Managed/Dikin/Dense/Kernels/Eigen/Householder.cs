using System.Runtime.CompilerServices;

namespace Dikin.Dense;

/// <summary>
/// The reduction of a symmetric matrix to tridiagonal form by reflections I - factor·vvᵀ, four columns at a time.
/// </summary>
internal static unsafe class Householder<TSimd>
    where TSimd : struct, ISimd<TSimd>
{
    /// <summary>The vectors of scratch that each method needs.</summary>
    public const int Scratch = 4;

    /// <summary>
    /// Column k keeps its v below the diagonal. Each step's update A -= vwᵀ + wvᵀ waits for the next step's product Av, so that
    /// the two share one pass over the matrix.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Reduce(double* a, nint stride, int n, double* diagonal, double* off, double* factors, double* scratch)
    {
        new Span<double>(scratch, 2 * n).Clear();
        double* v = scratch, w = scratch + n, y = scratch + (2 * n);
        for (int k = 0; k < n; k++)
        {
            if (k % 64 == 63)
            {
                Interruption.Check();
            }

            double* next = a + (k * stride);
            double tail = 0, vk = v[k], wk = w[k];
            for (int i = k; i < n; i++)
            {
                next[i] -= (vk * w[i]) + (wk * v[i]);
                tail += i > k + 1 ? next[i] * next[i] : 0;
                y[i] = 0;
            }

            diagonal[k] = next[k];
            off[k] = k + 1 < n ? next[k + 1] : 0;
            factors[k] = 0;
            if (tail >= 1e-200)
            {
                off[k] = -Math.CopySign(Math.Sqrt(tail + (next[k + 1] * next[k + 1])), next[k + 1]);
                next[k + 1] -= off[k];
                factors[k] = -1 / (off[k] * next[k + 1]);
            }

            // The odd columns are the last, which are short.
            for (int j = k + 1; j < n; j += 4)
            {
                int end = Math.Min(j + 4, n);
                for (int c = j; c < end; c++)
                {
                    double* column = a + (c * stride);
                    double sum = (column[c] -= 2 * v[c] * w[c]) * next[c];
                    for (int i = c + 1; i < end; i++)
                    {
                        double entry = column[i] -= (v[c] * w[i]) + (w[c] * v[i]);
                        (sum, y[i]) = (sum + (entry * next[i]), y[i] + (entry * next[c]));
                    }

                    y[c] += sum;
                }

                if (end < n)
                {
                    UpdateAndMultiply(a + (j * (stride + 1)), stride, n - j, v + j, w + j, next + j, y + j);
                }
            }

            double dot = 0, factor = factors[k];
            for (int i = k + 1; i < n; i++)
            {
                dot += y[i] * next[i];
            }

            v = next;
            for (int i = k + 1; i < n; i++)
            {
                w[i] = factor * (y[i] - (0.5 * factor * dot * v[i]));
            }
        }
    }

    /// <summary>
    /// Overwrites the reflections with their product. Its column j needs only those before j, so the last go first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Accumulate(double* a, nint stride, int n, double* factors, double* scratch)
    {
        double* q0 = scratch, q1 = q0 + n, q2 = q1 + n, q3 = q2 + n;
        for (int end = n; end > 0; end -= 4)
        {
            int first = Math.Max(0, end - 4);
            new Span<double>(scratch, 4 * n).Clear();
            for (int j = first; j < end; j++)
            {
                scratch[((j - first) * n) + j] = 1;
            }

            for (int k = end - 2; k >= 0; k--)
            {
                double* v = a + (k * stride);
                TSimd s0 = default, s1 = default, s2 = default, s3 = default;

                // Whole vectors end at the last row, so that a load meets the very store of the reflection before.
                int top = n - ((n - k - 1) / TSimd.Count * TSimd.Count);
                for (int i = top; i < n; i += TSimd.Count)
                {
                    TSimd entries = TSimd.Load(v + i);
                    TSimd.Accumulate(entries, TSimd.Load(q0 + i), ref s0);
                    TSimd.Accumulate(entries, TSimd.Load(q1 + i), ref s1);
                    TSimd.Accumulate(entries, TSimd.Load(q2 + i), ref s2);
                    TSimd.Accumulate(entries, TSimd.Load(q3 + i), ref s3);
                }

                double d0 = TSimd.Sum(s0), d1 = TSimd.Sum(s1), d2 = TSimd.Sum(s2), d3 = TSimd.Sum(s3), factor = -factors[k];
                for (int i = k + 1; i < top; i++)
                {
                    (d0, d1, d2, d3) = (d0 + (v[i] * q0[i]), d1 + (v[i] * q1[i]), d2 + (v[i] * q2[i]), d3 + (v[i] * q3[i]));
                }

                (d0, d1, d2, d3) = (factor * d0, factor * d1, factor * d2, factor * d3);
                for (int i = k + 1; i < top; i++)
                {
                    q0[i] = q0[i] + (d0 * v[i]);
                    q1[i] = q1[i] + (d1 * v[i]);
                    q2[i] = q2[i] + (d2 * v[i]);
                    q3[i] = q3[i] + (d3 * v[i]);
                }

                (s0, s1, s2, s3) = (TSimd.Broadcast(d0), TSimd.Broadcast(d1), TSimd.Broadcast(d2), TSimd.Broadcast(d3));
                for (int i = top; i < n; i += TSimd.Count)
                {
                    TSimd entries = TSimd.Load(v + i);
                    TSimd.Store(TSimd.MultiplyAdd(entries, s0, TSimd.Load(q0 + i)), q0 + i);
                    TSimd.Store(TSimd.MultiplyAdd(entries, s1, TSimd.Load(q1 + i)), q1 + i);
                    TSimd.Store(TSimd.MultiplyAdd(entries, s2, TSimd.Load(q2 + i)), q2 + i);
                    TSimd.Store(TSimd.MultiplyAdd(entries, s3, TSimd.Load(q3 + i)), q3 + i);
                }
            }

            for (int j = first; j < end; j++)
            {
                new Span<double>(scratch + ((j - first) * n), n).CopyTo(new Span<double>(a + (j * stride), n));
            }
        }
    }

    /// <summary>For the rows below a corner of order four: A -= vwᵀ + wvᵀ, and then y += (A + Aᵀ)x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UpdateAndMultiply(double* a, nint stride, int rows, double* v, double* w, double* x, double* y)
    {
        double* b = a + stride, c = b + stride, d = c + stride;
        TSimd s0 = default, s1 = default, s2 = default, s3 = default;
        TSimd v0 = TSimd.Broadcast(-v[0]), v1 = TSimd.Broadcast(-v[1]), v2 = TSimd.Broadcast(-v[2]), v3 = TSimd.Broadcast(-v[3]);
        TSimd w0 = TSimd.Broadcast(-w[0]), w1 = TSimd.Broadcast(-w[1]), w2 = TSimd.Broadcast(-w[2]), w3 = TSimd.Broadcast(-w[3]);
        TSimd x0 = TSimd.Broadcast(x[0]), x1 = TSimd.Broadcast(x[1]), x2 = TSimd.Broadcast(x[2]), x3 = TSimd.Broadcast(x[3]);
        for (int i = 4; i < rows; i += TSimd.Count)
        {
            int left = rows - i;
            TSimd mask = left < TSimd.Count ? TSimd.Mask(0, left) : default;
            TSimd vi = Read(v + i, left, mask), wi = Read(w + i, left, mask), xi = Read(x + i, left, mask);
            TSimd e0 = TSimd.MultiplyAdd(vi, w0, TSimd.MultiplyAdd(wi, v0, Read(a + i, left, mask)));
            TSimd e1 = TSimd.MultiplyAdd(vi, w1, TSimd.MultiplyAdd(wi, v1, Read(b + i, left, mask)));
            TSimd e2 = TSimd.MultiplyAdd(vi, w2, TSimd.MultiplyAdd(wi, v2, Read(c + i, left, mask)));
            TSimd e3 = TSimd.MultiplyAdd(vi, w3, TSimd.MultiplyAdd(wi, v3, Read(d + i, left, mask)));
            TSimd sum = Read(y + i, left, mask) + (TSimd.MultiplyAdd(e0, x0, e1 * x1) + TSimd.MultiplyAdd(e2, x2, e3 * x3));
            TSimd.Accumulate(e0, xi, ref s0);
            TSimd.Accumulate(e1, xi, ref s1);
            TSimd.Accumulate(e2, xi, ref s2);
            TSimd.Accumulate(e3, xi, ref s3);
            Write(e0, a + i, left, mask);
            Write(e1, b + i, left, mask);
            Write(e2, c + i, left, mask);
            Write(e3, d + i, left, mask);
            Write(sum, y + i, left, mask);
        }

        (y[0], y[1], y[2], y[3]) = (y[0] + TSimd.Sum(s0), y[1] + TSimd.Sum(s1), y[2] + TSimd.Sum(s2), y[3] + TSimd.Sum(s3));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TSimd Read(double* source, int left, TSimd mask) =>
        left < TSimd.Count ? TSimd.Load(source, mask) : TSimd.Load(source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(TSimd value, double* destination, int left, TSimd mask)
    {
        if (left < TSimd.Count)
        {
            TSimd.Store(value, destination, mask);
        }
        else
        {
            TSimd.Store(value, destination);
        }
    }
}
