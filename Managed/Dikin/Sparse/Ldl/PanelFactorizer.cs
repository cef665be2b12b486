using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// One thread's work on the panels of a factor. It writes only to the panel at hand, and reads only that one's subtree.
/// </summary>
internal sealed unsafe class PanelFactorizer
{
    private readonly Supernodes structure;
    private readonly DenseKernels kernels;
    private readonly Vector128<double>[] pending;
    private readonly double[] values, inverseDiagonal, floors, signs, replacements;

    public PanelFactorizer(
        Supernodes structure, DenseKernels kernels, double[] values, Vector128<double>[] pending, double[] inverseDiagonal)
    {
        this.structure = structure;
        this.kernels = kernels;
        Updater = new PanelUpdater(structure, kernels);
        (this.values, this.pending, this.inverseDiagonal) = (values, pending, inverseDiagonal);
        int widest = 0;
        foreach (Supernode node in structure.Panels)
        {
            widest = Math.Max(widest, node.Width);
        }

        (floors, signs, replacements) = (new double[widest], new double[widest], new double[widest]);
    }

    public PanelUpdater Updater { get; }

    /// <summary>Null unless other threads help with this one's panels.</summary>
    public PanelSlices? Slices { get; set; }

    /// <summary>Counts the pivots that are replaced.</summary>
    public int Replaced { get; set; }

    /// <summary>Updates and factors the nodes in some ranges. False as for <see cref="SupernodalLdl.Factor"/>.</summary>
    public bool Factor(ReadOnlySpan<(int From, int To)> ranges, Func<bool>? shouldStop)
    {
        const int LargePanel = 1 << 15;
        fixed (double* all = values, sizes = floors, inverses = inverseDiagonal)
        {
            foreach ((int from, int to) in ranges)
            {
                for (int k = from; k < to; k++)
                {
                    ref Supernode node = ref structure.Nodes[k];
                    double* panel = all + node.ValuesAt, own = inverses + node.First - structure.ShortCount;
                    Update(k, all, sizes);
                    bool sound = node.Width <= Strip.MostWidth ? FactorNarrow(node, panel, sizes, own) : FactorWide(node, own);
                    if (!sound || (node.Width * node.Height >= LargePanel && shouldStop?.Invoke() == true))
                    {
                        return false;
                    }
                }
            }
        }

        return true;
    }

    /// <summary>Subtracts what the earlier columns contribute, and finds the floors of the pivots.</summary>
    private void Update(int k, double* all, double* sizes)
    {
        ref Supernode node = ref structure.Nodes[k];
        double* panel = all + node.ValuesAt;
        int width = node.Width;
        nint step = node.Height + 1;
        int index = k - structure.ShortCount;
        for (int c = 0; c < width; c++)
        {
            Vector128<double> sums = pending[structure.Order[node.First + c]];
            sizes[c] = sums[1] + Math.Abs(panel[c * step]);
            panel[c * step] -= sums[0];
        }

        if (structure.UpdateStarts[index] < structure.UpdateStarts[index + 1] && Slices?.TryUpdate(k, all, sizes) != true)
        {
            Updater.Update(k, 0, node.Height, all, sizes);
        }

        for (int c = 0; c < width; c++)
        {
            panel[c * step] += node.Sign * (sizes[c] *= Pivots.Noise);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FactorNarrow(in Supernode node, double* panel, double* floors, double* inverses)
    {
        int height = node.Height;
        double sign = node.Sign;
        for (int c = 0; c < node.Width; c++)
        {
            double* column = panel + (c * height);
            if (c > 0)
            {
                double f1 = c > 1 ? -sign * panel[height + c] : 0, f2 = c > 2 ? -sign * panel[(2 * height) + c] : 0;
                SparseKernels.Add(new Strip(panel, height, c), c, height, -sign * panel[c], f1, f2, 0, column);
            }

            double pivot = sign * column[c];
            if (!(pivot > floors[c]))
            {
                if (!double.IsFinite(pivot))
                {
                    return false;
                }

                pivot = Pivots.Replacement(floors[c], pivot);
                Replaced++;
            }

            column[c] = Math.Sqrt(pivot);
            inverses[c] = column[c] * (1 / pivot);
            Tile<Simd256>.Scale(height - c - 1, sign * inverses[c], column + c + 1, column + c + 1);
        }

        return true;
    }

    private bool FactorWide(in Supernode node, double* inverses)
    {
        int width = node.Width;
        for (int c = 0; c < width; c++)
        {
            signs[c] = node.Sign;
            replacements[c] = Pivots.Replacement(floors[c], pivot: 0);
        }

        var panel = new MatrixView(values.AsSpan(node.ValuesAt), node.Height, width);
        int replaced =
            kernels.SignedCholesky(panel, signs.AsSpan(0, width), floors.AsSpan(0, width), replacements.AsSpan(0, width));
        for (int c = 0; c < width; c++)
        {
            inverses[c] = 1 / panel[c, c];
        }

        Replaced += Math.Max(0, replaced);
        return replaced >= 0;
    }
}
