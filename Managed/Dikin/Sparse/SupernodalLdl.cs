using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Factors a quasi-definite matrix as L·diag(signs)·Lᵀ, left-looking, and solves with it. Such a matrix has a factor in every
/// order, so nothing is pivoted and nothing is allocated.
/// </summary>
internal sealed unsafe class SupernodalLdl
{
    /// <summary>Up to this width, plain loops beat a call to the dense kernels.</summary>
    private const int Narrow = 4;

    /// <summary>
    /// The rounding error of a pivot, as a share of the terms summed into it. Each pivot is moved this far from zero, which
    /// perturbs the matrix no more than rounding does.
    /// </summary>
    private const double Noise = 1e-15;

    private readonly Supernodes structure;
    private readonly DenseKernels kernels;
    private readonly PanelUpdater updater;
    private readonly double[] inverseDiagonal, mass, work, gathered, ones, replacements;

    public SupernodalLdl(Supernodes structure, DenseKernels kernels)
    {
        (this.structure, this.kernels) = (structure, kernels);
        int n = structure.Order.Length, widest = 0, tallest = 0;
        foreach (Supernode node in structure.Nodes)
        {
            (widest, tallest) = (Math.Max(widest, node.Width), Math.Max(tallest, node.Height));
        }

        Values = MemoryGuard.Allocate(structure.StorageLength, "The factor of the Newton system");
        updater = new PanelUpdater(structure, Values, kernels);
        (inverseDiagonal, mass, work) = (new double[n], new double[n], new double[n]);
        (gathered, ones, replacements) = (new double[tallest], new double[widest], new double[widest]);
        Array.Fill(ones, 1);
    }

    /// <summary>
    /// Before <see cref="Factor"/>, the matrix, at the places that <see cref="Supernodes.Locate"/> gives, and zero
    /// elsewhere. Afterwards, the factor.
    /// </summary>
    public double[] Values { get; }

    /// <summary>The pivots that the last factorization replaced, having lost them to cancellation.</summary>
    public int ReplacedPivots { get; private set; }

    /// <summary>False if the matrix is not finite, or if <paramref name="shouldStop"/>, polled at large panels, says so.</summary>
    public bool Factor(Func<bool>? shouldStop = null)
    {
        const int LargePanel = 1 << 16;
        ReplacedPivots = 0;
        Array.Clear(mass);
        Supernode[] nodes = structure.Nodes;
        fixed (double* values = Values, masses = mass, inverses = inverseDiagonal)
        fixed (int* allRows = structure.Rows)
        {
            for (int k = 0; k < nodes.Length; k++)
            {
                ref Supernode node = ref nodes[k];
                double* panel = values + node.ValuesAt;
                int width = node.Width, height = node.Height;
                for (int c = 0; c < width; c++)
                {
                    masses[node.First + c] = Noise * (masses[node.First + c] + Math.Abs(panel[c * (height + 1)]));
                    panel[c * (height + 1)] += node.Sign * masses[node.First + c];
                }

                if (structure.UpdateStarts[k] < structure.UpdateStarts[k + 1])
                {
                    updater.Update(k, values, allRows);
                }

                bool sound = width <= Narrow ? FactorNarrow(node, panel, masses + node.First, inverses + node.First) : FactorWide(node);
                if (!sound || (width * height >= LargePanel && shouldStop?.Invoke() == true))
                {
                    return false;
                }

                int* rows = allRows + node.RowsAt;
                for (int c = 0; c < width; c++, panel += height)
                {
                    for (int i = width; i < height; i++)
                    {
                        masses[rows[i]] += panel[i] * panel[i];
                    }
                }
            }
        }

        return true;
    }

    /// <summary>Overwrites the right side with the solution.</summary>
    public void Solve(Span<double> vector)
    {
        int[] order = structure.Order;
        fixed (double* values = Values, x = work, inverses = inverseDiagonal)
        fixed (int* rows = structure.Rows)
        {
            for (int k = 0; k < order.Length; k++)
            {
                x[k] = vector[order[k]];
            }

            Forward(values, rows, inverses, x);
            Backward(values, rows, inverses, x);
            for (int k = 0; k < order.Length; k++)
            {
                vector[order[k]] = x[k];
            }
        }
    }

    /// <summary>A lost pivot stays small, since later rows may yet determine its unknown.</summary>
    private static double Replacement(double floor) => (10 * floor) + 1e-30;

    private bool FactorNarrow(in Supernode node, double* panel, double* floors, double* inverses)
    {
        int height = node.Height;
        double sign = node.Sign;
        for (int c = 0; c < node.Width; c++)
        {
            double* column = panel + (c * height);
            for (int k = 0; k < c; k++)
            {
                double* earlier = panel + (k * height);
                double factor = sign * earlier[c];
                for (int i = c; i < height; i++)
                {
                    column[i] -= factor * earlier[i];
                }
            }

            double pivot = sign * column[c];
            if (!(pivot > floors[c]))
            {
                if (!double.IsFinite(pivot))
                {
                    return false;
                }

                pivot = Replacement(floors[c]);
                ReplacedPivots++;
            }

            column[c] = Math.Sqrt(pivot);
            double scale = sign * (inverses[c] = 1 / column[c]);
            for (int i = c + 1; i < height; i++)
            {
                column[i] *= scale;
            }
        }

        return true;
    }

    private bool FactorWide(in Supernode node)
    {
        Span<double> floors = mass.AsSpan(node.First, node.Width), signs = ones.AsSpan(0, node.Width);
        signs.Fill(node.Sign);
        for (int c = 0; c < floors.Length; c++)
        {
            replacements[c] = Replacement(floors[c]);
        }

        int replaced = kernels.SignedCholesky(Panel(node), signs, floors, replacements.AsSpan(0, node.Width));
        ReplacedPivots += replaced;
        return replaced >= 0;
    }

    private MatrixView Panel(in Supernode node) => new(Values.AsSpan(node.ValuesAt), node.Height, node.Width);

    /// <summary>x = diag(signs)·L⁻¹x.</summary>
    private void Forward(double* values, int* allRows, double* inverses, double* x)
    {
        foreach (ref readonly Supernode node in structure.Nodes.AsSpan())
        {
            int* rows = allRows + node.RowsAt;
            int width = node.Width, height = node.Height;
            if (width <= Narrow)
            {
                double* column = values + node.ValuesAt;
                for (int c = 0, j = node.First; c < width; c++, j++, column += height)
                {
                    double entry = x[j] * inverses[j];
                    x[j] = entry * node.Sign;
                    for (int i = c + 1; i < height; i++)
                    {
                        x[rows[i]] -= entry * column[i];
                    }
                }

                continue;
            }

            Span<double> own = work.AsSpan(node.First, width), below = gathered.AsSpan(0, height - width);
            MatrixVector.Solve(Panel(node).Block(0, 0, width, width), Op.None, own);
            below.Clear();
            MatrixVector.MultiplyAdd(1, Panel(node).Block(width, 0, below.Length, width), Op.None, own, below);
            for (int i = 0; i < below.Length; i++)
            {
                x[rows[width + i]] -= below[i];
            }

            Vectors.Scale(node.Sign, own, own);
        }
    }

    /// <summary>x = L⁻ᵀx.</summary>
    private void Backward(double* values, int* allRows, double* inverses, double* x)
    {
        Supernode[] nodes = structure.Nodes;
        for (int k = nodes.Length - 1; k >= 0; k--)
        {
            ref Supernode node = ref nodes[k];
            int* rows = allRows + node.RowsAt;
            int width = node.Width, height = node.Height;
            if (width <= Narrow)
            {
                for (int c = width - 1; c >= 0; c--)
                {
                    double* column = values + node.ValuesAt + (c * height);
                    double sum = x[node.First + c];
                    for (int i = height - 1; i > c; i--)
                    {
                        sum -= column[i] * x[rows[i]];
                    }

                    x[node.First + c] = sum * inverses[node.First + c];
                }

                continue;
            }

            Span<double> own = work.AsSpan(node.First, width), below = gathered.AsSpan(0, height - width);
            for (int i = 0; i < below.Length; i++)
            {
                below[i] = x[rows[width + i]];
            }

            MatrixVector.MultiplyAdd(-1, Panel(node).Block(width, 0, below.Length, width), Op.Transpose, below, own);
            MatrixVector.Solve(Panel(node).Block(0, 0, width, width), Op.Transpose, own);
        }
    }
}
