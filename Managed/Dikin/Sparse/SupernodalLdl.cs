using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Factors a quasi-definite matrix and solves with it: the short columns first, and then the panels, left-looking, as
/// L·diag(signs)·Lᵀ. Such a matrix has a factor in every order, so nothing is pivoted and nothing is allocated.
/// </summary>
internal sealed unsafe class SupernodalLdl
{
    private readonly Supernodes structure;
    private readonly DenseKernels kernels;
    private readonly ShortColumns shortColumns;
    private readonly PanelUpdater updater;
    private readonly Vector128<double>[] pending;
    private readonly double[] inverseDiagonal, work, copy, floors, signs, replacements;

    public SupernodalLdl(Supernodes structure, DenseKernels kernels)
    {
        (this.structure, this.kernels) = (structure, kernels);
        int n = structure.Order.Length, widest = 0, tallest = 0;
        foreach (Supernode node in Panels)
        {
            (widest, tallest) = (Math.Max(widest, node.Width), Math.Max(tallest, node.Height));
        }

        Values = MemoryGuard.Allocate(structure.StorageLength, "The factor of the Newton system");
        (shortColumns, updater) = (new ShortColumns(structure), new PanelUpdater(structure, kernels));
        (pending, inverseDiagonal, work) =
            (new Vector128<double>[n], new double[n - structure.ShortCount], new double[n - structure.ShortCount]);
        (copy, floors, signs, replacements) = (new double[tallest], new double[widest], new double[widest], new double[widest]);
    }

    /// <summary>
    /// Before <see cref="Factor"/>, the matrix, at the places that <see cref="Supernodes.Locate"/> gives, and zero
    /// elsewhere. Afterwards, the factor.
    /// </summary>
    public double[] Values { get; }

    /// <summary>The pivots that the last factorization replaced, having lost them to cancellation.</summary>
    public int ReplacedPivots { get; private set; }

    private ReadOnlySpan<Supernode> Panels => structure.Nodes.AsSpan(structure.ShortCount);

    /// <summary>
    /// False if the matrix is not finite, or if <paramref name="shouldStop"/>, polled at large panels, says so.
    /// </summary>
    public bool Factor(Func<bool>? shouldStop = null)
    {
        Array.Clear(pending);
        fixed (double* values = Values)
        fixed (Vector128<double>* sums = pending)
        {
            int replaced = shortColumns.Factor(values, sums);
            ReplacedPivots = Math.Max(0, replaced);
            return replaced >= 0 && (Panels.IsEmpty || FactorPanels(values, shouldStop));
        }
    }

    /// <summary>Overwrites the right side with the solution.</summary>
    public void Solve(Span<double> vector)
    {
        int skip = structure.ShortCount;
        ReadOnlySpan<int> order = structure.Order.AsSpan(skip);
        fixed (double* values = Values, given = vector[..structure.Order.Length], x = work, inverses = inverseDiagonal, rest =
            copy)
        fixed (int* rows = structure.Rows)
        {
            shortColumns.Forward(values, given);
            if (!order.IsEmpty)
            {
                for (int k = 0; k < order.Length; k++)
                {
                    x[k] = given[order[k]];
                }

                PanelSolver.Forward(Panels, values, rows, inverses - skip, x - skip, rest);
                PanelSolver.Backward(Panels, values, rows, inverses - skip, x - skip, rest);
                for (int k = 0; k < order.Length; k++)
                {
                    given[order[k]] = x[k];
                }
            }

            shortColumns.Backward(values, given);
        }
    }

    private bool FactorPanels(double* values, Func<bool>? shouldStop)
    {
        const int LargePanel = 1 << 16;
        (Supernode[] nodes, int[] order, int skip) = (structure.Nodes, structure.Order, structure.ShortCount);
        fixed (double* sizes = floors, inverses = inverseDiagonal)
        {
            for (int k = skip; k < nodes.Length; k++)
            {
                ref Supernode node = ref nodes[k];
                double* panel = values + node.ValuesAt;
                (int width, nint step) = (node.Width, node.Height + 1);
                for (int c = 0; c < width; c++)
                {
                    Vector128<double> sums = pending[order[node.First + c]];
                    sizes[c] = sums[1] + Math.Abs(panel[c * step]);
                    panel[c * step] -= sums[0];
                }

                if (structure.UpdateStarts[k - skip] < structure.UpdateStarts[k - skip + 1])
                {
                    updater.Update(k, values, sizes);
                }

                for (int c = 0; c < width; c++)
                {
                    panel[c * step] += node.Sign * (sizes[c] *= Pivots.Noise);
                }

                double* own = inverses + node.First - skip;
                bool sound = width <= Strip.MostWidth ? FactorNarrow(node, panel, sizes, own) : FactorWide(node, own);
                if (!sound || (width * node.Height >= LargePanel && shouldStop?.Invoke() == true))
                {
                    return false;
                }
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FactorNarrow(in Supernode node, double* panel, double* floors, double* inverses)
    {
        (int height, double sign) = (node.Height, node.Sign);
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

                pivot = Pivots.Replacement(floors[c]);
                ReplacedPivots++;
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
            (signs[c], replacements[c]) = (node.Sign, Pivots.Replacement(floors[c]));
        }

        var panel = new MatrixView(Values.AsSpan(node.ValuesAt), node.Height, width);
        int replaced =
            kernels.SignedCholesky(panel, signs.AsSpan(0, width), floors.AsSpan(0, width), replacements.AsSpan(0, width));
        for (int c = 0; c < width; c++)
        {
            inverses[c] = 1 / panel[c, c];
        }

        ReplacedPivots += Math.Max(0, replaced);
        return replaced >= 0;
    }
}
