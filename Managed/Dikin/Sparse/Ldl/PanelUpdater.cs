using System.Runtime.CompilerServices;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Subtracts from one panel of a factor what the earlier panels contribute. Each source takes the cheapest of three routes:
/// strips scattered one by one; a dense product, scattered; or padded with zeros into a batch that shares one dense product.
/// </summary>
internal sealed unsafe class PanelUpdater
{
    private const int BatchWidth = 64, ProductWidth = 128;

    /// <summary>Costs in units of one scattered addition.</summary>
    private const double DenseMultiplyAdd = 0.09, KernelCall = 150, Loop = 10;

    private readonly Supernodes structure;
    private readonly double[] product, batch, before;
    private readonly DenseKernels kernels;
    private readonly Route[] routes;

    /// <summary>The place in the current panel of each row of the factor, and of each row of the current source.</summary>
    private readonly int[] placeOfRow, places;

    private int batched;

    /// <summary>The rows of the current panel that are being updated.</summary>
    private int top, bottom;

    public PanelUpdater(Supernodes structure, DenseKernels kernels)
    {
        (this.structure, this.kernels) = (structure, kernels);
        routes = new Route[structure.Updates.Length];
        int productSize = 0, batchSize = 0, tallest = 0;
        for (int k = 0; k < structure.Nodes.Length - structure.ShortCount; k++)
        {
            Supernode target = structure.Nodes[structure.ShortCount + k];
            tallest = Math.Max(tallest, target.Height);
            for (int u = structure.UpdateStarts[k]; u < structure.UpdateStarts[k + 1]; u++)
            {
                SupernodeUpdate update = structure.Updates[u];
                Supernode source = structure.Nodes[update.Source];
                routes[u] = Choose(source, update, target);
                productSize =
                    Math.Max(productSize, routes[u] == Route.Product ? source.Height * Math.Min(update.Count, ProductWidth) : 0);
                batchSize = Math.Max(batchSize, routes[u] == Route.Batch ? target.Height * BatchWidth : 0);
            }
        }

        (product, batch, before) = (new double[productSize], new double[batchSize], new double[tallest]);
        (placeOfRow, places) = (new int[structure.Order.Length - structure.ShortCount], new int[tallest]);
    }

    private enum Route : byte
    {
        Strips,
        Batch,
        Product,

        /// <summary>The source's rows are all of the target's, so the product goes straight into it.</summary>
        Direct,
    }

    /// <summary>For each row of node k, the cost of updating it and those above. The scratch covers the factor's rows.</summary>
    public Span<double> WorkAbove(int k, double[] scratch)
    {
        Supernode target = structure.Nodes[k];
        int panel = k - structure.ShortCount;
        double everywhere = 0, sum = 0;
        for (int u = structure.UpdateStarts[panel]; u < structure.UpdateStarts[panel + 1]; u++)
        {
            (int index, int skip, int count) = structure.Updates[u];
            Supernode source = structure.Nodes[index];
            double each = routes[u] switch
            {
                Route.Strips => Math.Ceiling((double)source.Width / Strip.MostWidth),
                Route.Batch => 0,
                _ => 0.5 + (source.Width * DenseMultiplyAdd),
            };
            everywhere += routes[u] == Route.Batch ? source.Width * DenseMultiplyAdd : 0;
            ReadOnlySpan<int> rows = structure.Rows.AsSpan(source.RowsAt + skip, source.Height - skip);
            for (int i = 0; i < rows.Length; i++)
            {
                scratch[rows[i]] += 1 + (0.3 * source.Width) + (each * Math.Min(i + 1, count));
            }
        }

        for (int i = 0; i < target.Height; i++)
        {
            ref double own = ref scratch[structure.Rows[target.RowsAt + i]];
            before[i] = sum += own + (everywhere * Math.Min(i + 1, target.Width));
            own = 0;
        }

        return before.AsSpan(0, target.Height);
    }

    /// <summary>
    /// Updates some rows of node k, which include all of its triangle or none. With the triangle, it adds to the sizes those of
    /// the terms that went into each entry of the diagonal.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Update(int k, int fromRow, int toRow, double* values, double* sizes)
    {
        if (batched > 0)
        {
            // The last factorization was abandoned in the middle of a batch.
            Array.Clear(batch);
            batched = 0;
        }

        (top, bottom) = (fromRow, toRow);
        Supernode[] nodes = structure.Nodes;
        SupernodeUpdate[] updates = structure.Updates;
        int skipped = structure.ShortCount;
        ref Supernode target = ref nodes[k];
        double* panel = values + target.ValuesAt;
        fixed (int* allRows = structure.Rows, allPlaces = placeOfRow, to = places)
        fixed (double* diagonal = before)
        {
            int* place = allPlaces - skipped, targetRows = allRows + target.RowsAt;
            for (int i = target.Height - 1; i >= 0; i--)
            {
                place[targetRows[i]] = i;
            }

            // The terms of one sign do not cancel, so their size is the change that they make.
            int measured = top == 0 ? target.Width : 0;
            for (int u = structure.UpdateStarts[k - skipped], end = structure.UpdateStarts[k - skipped + 1]; u < end;)
            {
                int sign = nodes[updates[u].Source].Sign;
                for (nint c = 0; c < measured; c++)
                {
                    diagonal[c] = panel[c * (target.Height + 1)];
                }

                for (; u < end && nodes[updates[u].Source].Sign == sign; u++)
                {
                    (int index, int skip, int count) = updates[u];
                    ref Supernode source = ref nodes[index];
                    int* rows = allRows + source.RowsAt + skip;
                    var all = new ReadOnlySpan<int>(rows, source.Height - skip);
                    int begin = top == 0 ? 0 : CountBefore(all, targetRows[top]);
                    int height = bottom == target.Height ? all.Length : CountBefore(all, targetRows[bottom]);
                    for (nint i = 0; i < count && begin > 0; i++)
                    {
                        to[i] = place[rows[i]];
                    }

                    for (nint i = begin; i < height; i++)
                    {
                        to[i] = place[rows[i]];
                    }

                    double* columns = values + source.ValuesAt + skip;
                    if (routes[u] == Route.Batch)
                    {
                        Batch(source, columns, begin, height, count, to, target, panel);
                    }
                    else if (routes[u] == Route.Strips && begin < height)
                    {
                        Strips(source, columns, begin, height, count, to, panel, target.Height);
                    }
                    else if (begin < height)
                    {
                        MatrixView needed = View(columns, height, source.Width, source.Height);
                        Multiply(routes[u], source, needed, begin, count, to, target, panel);
                    }
                }

                Flush(sign, target, panel);
                for (nint c = 0; c < measured; c++)
                {
                    sizes[c] += Math.Abs(panel[c * (target.Height + 1)] - diagonal[c]);
                }
            }
        }
    }

    private static Route Choose(Supernode source, SupernodeUpdate update, Supernode target)
    {
        double height = source.Height - update.Skip, width = source.Width, count = update.Count;
        double area = count * (height - ((count - 1) / 2)), targetArea =
            target.Width * (target.Height - ((target.Width - 1) / 2.0));
        bool whole = height == target.Height;

        // The more of the target's rows the source has, the more often they are consecutive.
        double share = height / target.Height, scatter = 1 - (0.65 * share * share), columns = (Loop * count) + (scatter * area);
        double strips = width == 1 ? columns : Math.Ceiling(width / Strip.MostWidth) * (columns + (0.2 * area));
        double dense = KernelCall + (whole ? 0 : columns) + (area * (0.2 + (width * DenseMultiplyAdd))) + (0.2 * width * height);
        double batched =
            (KernelCall / 8) + (width * (Loop + (scatter * height) + (0.4 * target.Height) + (targetArea * DenseMultiplyAdd)));
        return strips <= Math.Min(dense, batched) ? Route.Strips : batched < dense ? Route.Batch : whole
            ? Route.Direct
            : Route.Product;
    }

    private static int CountBefore(ReadOnlySpan<int> rows, int row) => rows.BinarySearch(row) is var at && at >= 0 ? at : ~at;

    private static MatrixView View(double* first, int rows, int columns, int stride) =>
        new(new Span<double>(first, ((columns - 1) * stride) + rows), rows, columns, stride);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Strips(
        in Supernode source, double* columns, int begin, int height, int count, int* to, double* panel, nint stride)
    {
        double factor = -source.Sign;
        for (int left = source.Width; left > 0; left -= Strip.MostWidth, columns += (nint)Strip.MostWidth * source.Height)
        {
            var strip = new Strip(columns, source.Height, left);
            for (nint c = 0; c < count && left == 1; c++)
            {
                SparseKernels.Scatter<One>(
                    strip, Math.Max(c, begin), height, factor * columns[c], 0, 0, 0, panel + (to[c] * stride), to);
            }

            double third = left > 2 ? factor : 0, fourth = left > 3 ? factor : 0;
            for (nint c = 0; c < count && left > 1; c++)
            {
                SparseKernels.Scatter<Four>(
                    strip, Math.Max(c, begin), height, factor * columns[c], factor * columns[c + strip.Second],
                    third * columns[c + strip.Third], fourth * columns[c + strip.Fourth], panel + (to[c] * stride), to);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Batch(
        in Supernode source, double* columns, int begin, int height, int count, int* to, in Supernode target, double* panel)
    {
        fixed (double* gathered = batch)
        {
            for (int c = 0; c < source.Width; c++, columns += source.Height)
            {
                double* column = gathered + (batched++ * target.Height);
                for (nint i = 0; i < count && begin > 0; i++)
                {
                    column[to[i]] += columns[i];
                }

                SparseKernels.Scatter<One>(new Strip(columns, 0, 1), begin, height, 1, 0, 0, 0, column, to);
                if (batched == BatchWidth)
                {
                    Flush(source.Sign, target, panel);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(
        Route route, in Supernode source, MatrixView rows, int begin, int count, int* to, in Supernode target, double* panel)
    {
        int width = source.Width;
        if (route == Route.Direct)
        {
            SubtractDense(source.Sign, rows, target, panel);
            return;
        }

        fixed (double* first = product)
        {
            for (int from = 0; from < count; from += ProductWidth)
            {
                int row = Math.Max(from, begin);
                var result = new MatrixView(product, rows.Rows - row, Math.Min(ProductWidth, count - from));
                MatrixView left = rows.Block(row, 0, result.Rows, width), right = rows.Block(from, 0, result.Columns, width);
                Multiply(-source.Sign, left, right, 0, result);
                for (nint c = 0; c < result.Columns; c++)
                {
                    SparseKernels.Scatter<One>(
                        new Strip(first + (c * result.Rows), 0, 1), begin > 0 ? 0 : c, result.Rows, 1, 0, 0, 0,
                        panel + ((nint)to[from + c] * target.Height), to + row);
                }
            }
        }
    }

    /// <summary>C = αABᵀ + βC, without the entries above the panel's diagonal.</summary>
    private void Multiply(double alpha, MatrixView a, MatrixView b, double beta, MatrixView c)
    {
        if (top == 0)
        {
            kernels.GemmLower(alpha, a, Op.None, b, Op.Transpose, beta, c);
        }
        else
        {
            kernels.Gemm(alpha, a, Op.None, b, Op.Transpose, beta, c);
        }
    }

    /// <summary>Subtracts the product of columns that have all the target's rows.</summary>
    private void SubtractDense(int sign, MatrixView columns, in Supernode target, double* panel) => Multiply(
        -sign, columns.Block(top, 0, bottom - top, columns.Columns), columns.Block(0, 0, target.Width, columns.Columns), 1,
        View(panel + top, bottom - top, target.Width, target.Height));

    /// <summary>Applies the batch, and leaves it zero.</summary>
    private void Flush(int sign, in Supernode target, double* panel)
    {
        if (batched > 0)
        {
            SubtractDense(sign, new MatrixView(batch, target.Height, batched), target, panel);
            for (int c = 0; c < batched; c++)
            {
                batch.AsSpan(c * target.Height, top > 0 ? target.Width : 0).Clear();
                batch.AsSpan((c * target.Height) + top, bottom - top).Clear();
            }

            batched = 0;
        }
    }
}
