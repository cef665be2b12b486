using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// Subtracts from one panel of a factor what the earlier panels contribute. Each source takes the cheapest of three routes:
/// scalar loops; a dense product, scattered; or padded with zeros into a batch that shares one dense product with others.
/// </summary>
internal sealed unsafe class PanelUpdater
{
    private const int BatchWidth = 64, ProductWidth = 128;

    /// <summary>Costs in units of one scattered multiply-add.</summary>
    private const double DenseMultiplyAdd = 0.06, KernelCall = 120;

    private readonly Supernodes structure;
    private readonly double[] values, product, batch;
    private readonly DenseKernels kernels;
    private readonly Route[] routes;

    /// <summary>The place in the current panel of each row of the factor, and of each row of the current source.</summary>
    private readonly int[] placeOfRow, places;

    private int batched, batchSign;

    public PanelUpdater(Supernodes structure, double[] values, DenseKernels kernels)
    {
        (this.structure, this.values, this.kernels) = (structure, values, kernels);
        routes = new Route[structure.Updates.Length];
        int productSize = 0, batchSize = 0, tallest = 0;
        for (int k = 0; k < structure.Nodes.Length; k++)
        {
            Supernode target = structure.Nodes[k];
            tallest = Math.Max(tallest, target.Height);
            for (int u = structure.UpdateStarts[k]; u < structure.UpdateStarts[k + 1]; u++)
            {
                SupernodeUpdate update = structure.Updates[u];
                Supernode source = structure.Nodes[update.Source];
                routes[u] = Choose(source, update, target);
                productSize = Math.Max(productSize, routes[u] == Route.Product ? source.Height * Math.Min(update.Count, ProductWidth) : 0);
                batchSize = Math.Max(batchSize, routes[u] == Route.Batch ? target.Height * BatchWidth : 0);
            }
        }

        (product, batch, placeOfRow, places) = (new double[productSize], new double[batchSize], new int[structure.Order.Length], new int[tallest]);
    }

    private enum Route : byte
    {
        Scalar,
        Batch,
        Product,

        /// <summary>The source's rows are all of the target's, so the product goes straight into it.</summary>
        Direct,
    }

    public void Update(int k, double* allValues, int* allRows)
    {
        ref Supernode target = ref structure.Nodes[k];
        fixed (int* place = placeOfRow)
        {
            for (int i = 0; i < target.Height; i++)
            {
                place[allRows[target.RowsAt + i]] = i;
            }

            for (int u = structure.UpdateStarts[k], end = structure.UpdateStarts[k + 1]; u < end; u++)
            {
                (int index, int skip, int count) = structure.Updates[u];
                ref Supernode source = ref structure.Nodes[index];
                int* rows = allRows + source.RowsAt + skip;
                if (routes[u] == Route.Scalar)
                {
                    Scalar(source, allValues + source.ValuesAt + skip, rows, source.Height - skip, count, place, allValues + target.ValuesAt, target.Height);
                }
                else
                {
                    Dense(routes[u], source, skip, count, target);
                }
            }
        }

        Flush(target);
    }

    private static Route Choose(Supernode source, SupernodeUpdate update, Supernode target)
    {
        double height = source.Height - update.Skip, width = source.Width;
        double area = update.Count * (height - ((update.Count - 1) / 2.0)), targetArea = target.Width * (target.Height - ((target.Width - 1) / 2.0));
        bool whole = height == target.Height;
        double scalar = area * (0.5 + (0.5 * width));
        double dense = KernelCall + (area * ((whole ? 0.3 : 1.2) + (width * DenseMultiplyAdd))) + (0.3 * width * height);
        double batched = (KernelCall / 4) + (width * ((1.3 * height) + (0.4 * target.Height) + (targetArea * DenseMultiplyAdd)));
        return scalar <= Math.Min(dense, batched) ? Route.Scalar : batched < dense ? Route.Batch : whole ? Route.Direct : Route.Product;
    }

    private static void Scalar(in Supernode source, double* panel, int* rows, int height, int count, int* place, double* target, int targetHeight)
    {
        int k = 0;
        double sign = source.Sign;
        for (; k + 1 < source.Width; k += 2, panel += 2 * source.Height)
        {
            double* second = panel + source.Height;
            for (int c = 0; c < count; c++)
            {
                double* column = target + ((long)place[rows[c]] * targetHeight);
                double f = sign * panel[c], g = sign * second[c];
                for (int i = c; i < height; i++)
                {
                    column[place[rows[i]]] -= (f * panel[i]) + (g * second[i]);
                }
            }
        }

        for (int c = 0; c < count && k < source.Width; c++)
        {
            double* column = target + ((long)place[rows[c]] * targetHeight);
            double f = sign * panel[c];
            for (int i = c; i < height; i++)
            {
                column[place[rows[i]]] -= f * panel[i];
            }
        }
    }

    private static void Scatter(ReadOnlySpan<double> from, ReadOnlySpan<int> to, Span<double> column)
    {
        fixed (double* target = column)
        {
            for (int i = 0; i < from.Length; i++)
            {
                target[to[i]] += from[i];
            }
        }
    }

    private MatrixView Panel(in Supernode node) => new(values.AsSpan(node.ValuesAt), node.Height, node.Width);

    private void Dense(Route route, in Supernode source, int skip, int count, in Supernode target)
    {
        int height = source.Height - skip, width = source.Width;
        MatrixView rows = Panel(source).Block(skip, 0, height, width), panel = Panel(target);
        if (route == Route.Direct)
        {
            kernels.GemmLower(-source.Sign, rows, Op.None, rows.Block(0, 0, count, width), Op.Transpose, 1, panel);
            return;
        }

        Span<int> to = places.AsSpan(0, height);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = placeOfRow[structure.Rows[source.RowsAt + skip + i]];
        }

        for (int c = 0; route == Route.Batch && c < width; c++)
        {
            if (batched == BatchWidth || batchSign != source.Sign)
            {
                Flush(target);
            }

            Span<double> column = batch.AsSpan(batched++ * target.Height, target.Height);
            batchSign = source.Sign;
            column.Clear();
            Scatter(rows.Column(c), to, column);
        }

        for (int from = 0; route == Route.Product && from < count; from += ProductWidth)
        {
            var result = new MatrixView(product, height - from, Math.Min(ProductWidth, count - from));
            kernels.GemmLower(
                -source.Sign, rows.Block(from, 0, result.Rows, width), Op.None, rows.Block(from, 0, result.Columns, width), Op.Transpose, 0, result);
            for (int c = 0; c < result.Columns; c++)
            {
                Scatter(result.Column(c)[c..], to[(from + c)..], panel.Column(to[from + c]));
            }
        }
    }

    private void Flush(in Supernode target)
    {
        if (batched > 0)
        {
            var columns = new MatrixView(batch, target.Height, batched);
            kernels.GemmLower(-batchSign, columns, Op.None, columns.Block(0, 0, target.Width, batched), Op.Transpose, 1, Panel(target));
            batched = 0;
        }
    }
}
