using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>The triangular solves with the panels of a factor, a strip of columns at a time.</summary>
internal static unsafe class PanelSolver
{
    /// <summary>A panel wider than this works on a dense copy of its rows.</summary>
    private const int InPlace = 8;

    /// <summary>The entries below the triangle, if they are enough for threads to share; otherwise 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int SharedEntries(in Supernode node) =>
        node.Width > InPlace && node.Width * (node.Height - node.Width) is >= Passes.Long and int entries ? entries : 0;

    /// <summary>x = diag(signs)·L⁻¹x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Forward(
        ReadOnlySpan<Supernode> nodes, double* values, int* allRows, double* allInverses, double* x, double* copy)
    {
        foreach (ref readonly Supernode node in nodes)
        {
            int* rows = allRows + node.RowsAt;
            double* panel = values + node.ValuesAt, inverses = allInverses + node.First, own = x + node.First;
            int width = node.Width;
            nint height = node.Height;
            double sign = node.Sign;
            if (width == 1)
            {
                double entry = *own * *inverses;
                *own = sign * entry;
                SparseKernels.Scatter<One>(new Strip(panel, height, 1), 1, height, -entry, 0, 0, 0, x, rows);
                continue;
            }

            double* from = own;
            int shared = SharedEntries(node);
            if (width > InPlace)
            {
                new Span<double>(own, width).CopyTo(new Span<double>(from = copy, width));
                new Span<double>(copy + width, (int)height - width).Clear();
            }

            for (int j = 0; j < width; j += Strip.MostWidth)
            {
                int count = Math.Min(Strip.MostWidth, width - j);
                var strip = new Strip(panel + (j * height), height, count);
                double* a = strip.First + j, b = a + height, c = b + height;
                double f0 = -from[j] * inverses[j], f1 = 0, f2 = 0, f3 = 0;
                own[j] = -sign * f0;
                if (count > 1)
                {
                    own[j + 1] = -sign * (f1 = (from[j + 1] + (f0 * a[1])) * -inverses[j + 1]);
                }

                if (count > 2)
                {
                    own[j + 2] = -sign * (f2 = (from[j + 2] + (f0 * a[2]) + (f1 * b[2])) * -inverses[j + 2]);
                }

                if (count > 3)
                {
                    own[j + 3] = -sign * (f3 = (from[j + 3] + (f0 * a[3]) + (f1 * b[3]) + (f2 * c[3])) * -inverses[j + 3]);
                }

                if (width > InPlace)
                {
                    SparseKernels.Add(strip, j + count, shared > 0 ? width : height, f0, f1, f2, f3, copy);
                }
                else
                {
                    SparseKernels.Scatter<Four>(strip, j + count, height, f0, f1, f2, f3, x, rows);
                }
            }

            if (shared > 0)
            {
                Passes.Run(node.Height - width, shared, new RowsBelow(node, panel, rows, x, copy));
                continue;
            }

            for (nint i = width; i < height && width > InPlace; i++)
            {
                x[rows[i]] += copy[i];
            }
        }
    }

    /// <summary>x = L⁻ᵀx.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Backward(
        ReadOnlySpan<Supernode> nodes, double* values, int* allRows, double* allInverses, double* x, double* copy)
    {
        for (int k = nodes.Length - 1; k >= 0; k--)
        {
            ref readonly Supernode node = ref nodes[k];
            int* rows = allRows + node.RowsAt;
            double* panel = values + node.ValuesAt, inverses = allInverses + node.First, own = x + node.First;
            int width = node.Width;
            nint height = node.Height;
            if (width == 1)
            {
                SparseKernels.Dots<One>(new Strip(panel, height, 1), 1, height, x, rows, out double sum, out _, out _, out _);
                *own = (*own - sum) * *inverses;
                continue;
            }

            for (nint i = width; i < height && width > InPlace; i++)
            {
                copy[i] = x[rows[i]];
            }

            int shared = SharedEntries(node);
            if (shared > 0)
            {
                Passes.Run((width + Strip.MostWidth - 1) / Strip.MostWidth, shared, new StripsBelow(node, panel, own, copy));
            }

            for (int j = (width - 1) & -Strip.MostWidth; j >= 0; j -= Strip.MostWidth)
            {
                int count = Math.Min(Strip.MostWidth, width - j);
                var strip = new Strip(panel + (j * height), height, count);
                double s0, s1, s2, s3;
                if (width > InPlace)
                {
                    SparseKernels.Dots<Four>(
                        strip, j + count, shared > 0 ? width : height, copy, null, out s0, out s1, out s2, out s3);
                }
                else
                {
                    SparseKernels.Dots<Four>(strip, j + count, height, x, rows, out s0, out s1, out s2, out s3);
                }

                double* a = strip.First + j, b = a + height, c = b + height;
                if (count > 3)
                {
                    double entry = copy[j + 3] = own[j + 3] = (own[j + 3] - s3) * inverses[j + 3];
                    (s0, s1, s2) = (s0 + (a[3] * entry), s1 + (b[3] * entry), s2 + (c[3] * entry));
                }

                if (count > 2)
                {
                    double entry = copy[j + 2] = own[j + 2] = (own[j + 2] - s2) * inverses[j + 2];
                    (s0, s1) = (s0 + (a[2] * entry), s1 + (b[2] * entry));
                }

                if (count > 1)
                {
                    s0 += a[1] * (copy[j + 1] = own[j + 1] = (own[j + 1] - s1) * inverses[j + 1]);
                }

                copy[j] = own[j] = (own[j] - s0) * inverses[j];
            }
        }
    }

    /// <summary>The forward solve's product with the rows below a panel's triangle.</summary>
    private readonly struct RowsBelow(Supernode node, double* panel, int* rows, double* x, double* copy) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int from, int to)
        {
            (nint begin, nint end) = (node.Width + from, node.Width + to);
            double* own = x + node.First;
            double factor = -node.Sign;
            for (int j = 0, left = node.Width; left > 0; j += Strip.MostWidth, left -= Strip.MostWidth)
            {
                SparseKernels.Add(
                    new Strip(panel + (j * node.Height), node.Height, left), begin, end, factor * own[j],
                    left > 1 ? factor * own[j + 1] : 0, left > 2 ? factor * own[j + 2] : 0, left > 3 ? factor * own[j + 3] : 0,
                    copy);
            }

            for (nint i = begin; i < end; i++)
            {
                x[rows[i]] += copy[i];
            }
        }
    }

    /// <summary>The backward solve's product with the same rows, by strips of columns.</summary>
    private readonly struct StripsBelow(Supernode node, double* panel, double* own, double* copy) : IPass
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(int from, int to)
        {
            double* sums = stackalloc double[Strip.MostWidth];
            for (int j = (to - 1) * Strip.MostWidth; j >= from * Strip.MostWidth; j -= Strip.MostWidth)
            {
                int count = Math.Min(Strip.MostWidth, node.Width - j);
                SparseKernels.Dots<Four>(
                    new Strip(panel + (j * node.Height), node.Height, count), node.Width, node.Height, copy, null,
                    out sums[0], out sums[1], out sums[2], out sums[3]);
                for (int c = 0; c < count; c++)
                {
                    own[j + c] -= sums[c];
                }
            }
        }
    }
}
