using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// The Schur complement Mⱼₖ = tr(Aⱼ Z Aₖ S⁻¹) of one semidefinite cone. Each Aₖ takes the cheapest of three formulas, after
/// Fujisawa, Kojima and Nakata: the full product ZAₖS⁻¹, only the entries of it that later matrices meet, or entry by entry.
/// </summary>
internal sealed class SemidefiniteSchur
{
    /// <summary>Multiply-adds that a dense product does in the time of one indexed access.</summary>
    private const double DenseSpeed = 12;

    private const int Batch = 32;

    private readonly int order;
    private readonly SparseMatrix columns;
    private readonly DenseKernels kernels;
    private readonly MatrixEntry[] entries;

    /// <summary>The rows in which the current Aₖ has entries, and each row's place among them.</summary>
    private readonly int[] support, placeInSupport;

    /// <summary>For data without any zero: sym(ZAₖS⁻¹) for a batch of k, and their columns of M.</summary>
    private readonly double[] images, batch;

    public SemidefiniteSchur(int order, SparseMatrix columns, DenseKernels kernels)
    {
        (this.order, this.columns, this.kernels) = (order, columns, kernels);
        bool isFull = columns.Columns >= Batch / 4 && columns.Entries.Length == (long)columns.Rows * columns.Columns;
        entries = isFull ? [] : Array.ConvertAll(columns.Indices, row => MatrixEntry.At(row, order));
        (images, batch) = isFull ? (new double[columns.Rows * Batch], new double[columns.Columns * Batch]) : ([], []);
        support = new int[order];
        placeInSupport = new int[order];
    }

    public void Column(int k, MatrixView z, MatrixView inverseS, double[] first, double[] second, double[] third, Span<double> column)
    {
        if (batch.Length > 0)
        {
            FromFullData(k, z, inverseS, new MatrixView(first, order, order), new MatrixView(second, order, order), column);
            return;
        }

        int own = columns.Starts[k + 1] - columns.Starts[k], later = entries.Length - columns.Starts[k];
        int rank = own == 1 ? 0 : FindSupport(k);
        double square = (double)order * order, prepare = (own + rank) * (double)order / 2;
        double byEntry = 2.0 * own * later, byDots = prepare + (later * (6 + (rank / 4.0))), byProduct = prepare + (square * (1 + (rank / DenseSpeed))) + later;
        if (own == 1 || byEntry <= Math.Min(byDots, byProduct))
        {
            EntryByEntry(k, z, inverseS, column);
            return;
        }

        // Z Aₖ S⁻¹ = left·rightᵀ, with the columns of Z and of S⁻¹Aₖ that lie in the support.
        MatrixView left = new(first, order, rank), right = new(second, order, rank);
        FormRight(k, inverseS, right, left, new MatrixView(third, rank, rank));
        GatherSupport(z, left);
        if (byProduct <= byDots)
        {
            FromFullProduct(k, left, right, new MatrixView(third, order, order), column);
        }
        else
        {
            MatrixView leftRows = Transposed(left, third);
            FromDotProducts(k, leftRows, Transposed(right, first), column);
        }
    }

    private static MatrixView Transposed(MatrixView matrix, double[] storage)
    {
        var result = new MatrixView(storage, matrix.Columns, matrix.Rows);
        matrix.TransposeTo(result);
        return result;
    }

    private int FindSupport(int k)
    {
        int rank = 0;
        for (int p = columns.Starts[k]; p < columns.Starts[k + 1]; p++)
        {
            Include(entries[p].Row);
            Include(entries[p].Column);
        }

        return rank;

        void Include(int row)
        {
            if (placeInSupport[row] >= rank || support[placeInSupport[row]] != row)
            {
                placeInSupport[row] = rank;
                support[rank++] = row;
            }
        }
    }

    private void GatherSupport(MatrixView source, MatrixView target)
    {
        for (int c = 0; c < target.Columns; c++)
        {
            source.Column(support[c]).CopyTo(target.Column(c));
        }
    }

    private void FormRight(int k, MatrixView inverseS, MatrixView right, MatrixView scratch, MatrixView dense)
    {
        int from = columns.Starts[k], to = columns.Starts[k + 1];
        bool isDense = to - from > dense.Rows * (2 + (dense.Rows / DenseSpeed));
        (isDense ? dense : right).Data.Clear();
        for (int p = from; p < to; p++)
        {
            MatrixEntry at = entries[p];
            double value = columns.Entries[p] * at.Unscale;
            int row = placeInSupport[at.Row], col = placeInSupport[at.Column];
            if (isDense)
            {
                dense[row, col] = dense[col, row] = value;
                continue;
            }

            Vectors.AddScaled(value, inverseS.Column(at.Row), right.Column(col));
            if (row != col)
            {
                Vectors.AddScaled(value, inverseS.Column(at.Column), right.Column(row));
            }
        }

        if (isDense)
        {
            GatherSupport(inverseS, scratch);
            kernels.Gemm(1, scratch, Op.None, dense, Op.None, 0, right);
        }
    }

    /// <summary>All in dense products. The columns must be asked for in order.</summary>
    private void FromFullData(int k, MatrixView z, MatrixView inverseS, MatrixView first, MatrixView second, Span<double> column)
    {
        int start = k - (k % Batch), later = columns.Columns - start, count = Math.Min(Batch, later);
        MatrixView data = new(columns.Entries.AsSpan(columns.Starts[start]), columns.Rows, later), packed = new(images, columns.Rows, count);
        var result = new MatrixView(batch, later, count);
        if (k == start)
        {
            packed.Data.Clear();
            for (int c = 0; c < count; c++)
            {
                Svec.Unpack(data.Column(c), first);
                kernels.Gemm(1, inverseS, Op.None, first, Op.None, 0, second);
                kernels.Gemm(1, z, Op.None, second, Op.Transpose, 0, first);
                Svec.Symmetrize(first);
                Svec.AddLower(1, first, packed.Column(c));
            }

            kernels.Gemm(1, data, Op.Transpose, packed, Op.None, 0, result);
        }

        result.Column(k - start)[(k - start)..].CopyTo(column);
    }

    private void FromFullProduct(int k, MatrixView left, MatrixView right, MatrixView product, Span<double> column)
    {
        kernels.Gemm(1, left, Op.None, right, Op.Transpose, 0, product);
        Svec.Symmetrize(product);
        Span<double> packed = product.Data;
        for (int j = 0, at = 0; j < order; at += order - j++)
        {
            // Packing in place is safe: column j moves towards the front.
            Span<double> source = product.Column(j)[j..];
            packed[at] = source[0];
            for (int i = 1; i < source.Length; i++)
            {
                packed[at + i] = Svec.Root2 * source[i];
            }
        }

        for (int j = k; j < columns.Columns; j++)
        {
            column[j - k] = columns.ColumnDot(j, packed);
        }
    }

    private void FromDotProducts(int k, MatrixView leftRows, MatrixView rightRows, Span<double> column)
    {
        for (int j = k, p = columns.Starts[k]; j < columns.Columns; j++)
        {
            double sum = 0;
            for (int end = columns.Starts[j + 1]; p < end; p++)
            {
                MatrixEntry at = entries[p];
                sum += columns.Entries[p] * at.PairScale
                    * (Vectors.Dot(leftRows.Column(at.Row), rightRows.Column(at.Column)) + Vectors.Dot(leftRows.Column(at.Column), rightRows.Column(at.Row)));
            }

            column[j - k] = sum;
        }
    }

    private void EntryByEntry(int k, MatrixView z, MatrixView inverseS, Span<double> column)
    {
        int[] starts = columns.Starts;
        double[] values = columns.Entries;
        column.Clear();
        for (int own = starts[k]; own < starts[k + 1]; own++)
        {
            MatrixEntry mine = entries[own];
            double weight = values[own] * mine.PairScale;
            ReadOnlySpan<double> zRow = z.Column(mine.Row), zColumn = z.Column(mine.Column);
            ReadOnlySpan<double> sRow = inverseS.Column(mine.Row), sColumn = inverseS.Column(mine.Column);
            for (int j = 0, p = starts[k]; j < column.Length; j++)
            {
                double sum = 0;
                for (int end = starts[k + j + 1]; p < end; p++)
                {
                    MatrixEntry at = entries[p];
                    (int a, int b) = (at.Row, at.Column);
                    sum += values[p] * at.PairScale * ((zRow[a] * sColumn[b]) + (zColumn[a] * sRow[b]) + (zRow[b] * sColumn[a]) + (zColumn[b] * sRow[a]));
                }

                column[j] += weight * sum;
            }
        }
    }
}
