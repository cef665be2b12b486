using System.Numerics;
using System.Runtime.CompilerServices;
using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>One thread's means of forming columns of the Schur complement Mⱼₖ = tr(Aⱼ Z Aₖ S⁻¹) of a semidefinite cone.</summary>
/// <param name="plan">The data and the formulas.</param>
/// <param name="kernels">The dense back end.</param>
/// <param name="first">A square scratch matrix.</param>
/// <param name="second">Another.</param>
/// <param name="third">And another.</param>
internal sealed class SemidefiniteSchur(SchurPlan plan, DenseKernels kernels, double[] first, double[] second, double[] third)
{
    private readonly int order = plan.Order;
    private readonly SparseMatrix columns = plan.Columns;
    private readonly MatrixEntry[] entries = plan.Entries;

    /// <summary>The rows in which the current Aₖ has entries, and each row's place among them.</summary>
    private readonly int[] support = new int[plan.Order], placeInSupport = new int[plan.Order];

    /// <summary>The rows of sym(ZAₖS⁻¹) for several k: one after another for full data, otherwise one in each lane.</summary>
    private readonly double[] images = new double[plan.IsFull || plan.SharesLanes ? plan.Columns.Rows * plan.ColumnsAtOnce : 0];

    /// <summary>One with scratch of its own, no more than the plan needs.</summary>
    public SemidefiniteSchur(SchurPlan plan, DenseKernels kernels)
        : this(plan, kernels, new double[plan.Scratch], new double[plan.Scratch], new double[plan.Scratch])
    {
    }

    /// <summary>Writes the lower part of the columns from the given one on; the result's first row is that one too.</summary>
    public void Columns(int start, MatrixView z, MatrixView inverseS, MatrixView result)
    {
        if (plan.IsFull)
        {
            FromFullData(start, z, inverseS, result);
            return;
        }

        bool anyInLanes = false;
        for (int c = 0, k = start; c < result.Columns; c++, k++)
        {
            Span<double> column = result.Column(c)[c..];
            if (plan.Formulas[k] == SchurFormula.EntryByEntry)
            {
                EntryByEntry(k, z, inverseS, column);
                continue;
            }

            // Z Aₖ S⁻¹ = left·rightᵀ, with the columns of Z and of S⁻¹Aₖ that lie in the support.
            int rank = plan.FindSupport(k, support, placeInSupport);
            MatrixView left = new(first, order, rank), right = new(second, order, rank);
            FormRight(k, inverseS, right, left, new MatrixView(third, rank, rank));
            GatherSupport(z, left);
            if (plan.Formulas[k] == SchurFormula.DotProducts)
            {
                FromDotProducts(k, left, right, column);
                continue;
            }

            var product = new MatrixView(third, order, order);
            kernels.Gemm(1, left, Op.None, right, Op.Transpose, 0, product);
            Pack(product, plan.SharesLanes ? images.AsSpan(c) : first, plan.SharesLanes ? Vector<double>.Count : 1);
            anyInLanes = plan.SharesLanes;
            for (int j = 0; j < column.Length && !plan.SharesLanes; j++)
            {
                column[j] = columns.ColumnDot(k + j, first);
            }
        }

        if (anyInLanes)
        {
            FromLanes(start, result);
        }
    }

    /// <summary>Writes the cone's rows of the symmetric part of a matrix, the given step apart.</summary>
    private static void Pack(MatrixView product, Span<double> packed, int step)
    {
        Svec.Symmetrize(product);
        for (int j = 0, at = 0; j < product.Columns; j++)
        {
            Span<double> source = product.Column(j)[j..];
            packed[at] = source[0];
            at += step;
            for (int i = 1; i < source.Length; i++, at += step)
            {
                packed[at] = Svec.Root2 * source[i];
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
        bool isDense = to - from > dense.Rows * (2 + (dense.Rows / SchurPlan.DenseSpeed));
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

    private void FromFullData(int start, MatrixView z, MatrixView inverseS, MatrixView result)
    {
        MatrixView one = new(first, order, order), other = new(second, order, order);
        MatrixView packed = new(images, columns.Rows, result.Columns);
        var data = new MatrixView(columns.Entries.AsSpan(columns.Starts[start]), columns.Rows, result.Rows);
        for (int c = 0; c < result.Columns; c++)
        {
            Svec.Unpack(data.Column(c), one);
            kernels.Gemm(1, inverseS, Op.None, one, Op.None, 0, other);
            kernels.Gemm(1, z, Op.None, other, Op.Transpose, 0, one);
            Pack(one, packed.Column(c), 1);
        }

        kernels.Gemm(1, data, Op.Transpose, packed, Op.None, 0, result);
    }

    private unsafe void FromLanes(int start, MatrixView result)
    {
        fixed (double* lanes = images, values = columns.Entries)
        fixed (int* rows = columns.Indices)
        {
            for (int j = 0, p = columns.Starts[start]; j < result.Rows; j++)
            {
                Vector<double> even = default, odd = default;
                for (int end = columns.Starts[start + j + 1]; p < end; p++)
                {
                    Vector<double> image = Vector.Load(lanes + ((nint)rows[p] * Vector<double>.Count));
                    (even, odd) = (odd, Vector.MultiplyAddEstimate(image, new Vector<double>(values[p]), even));
                }

                even += odd;
                for (int c = 0; c < result.Columns; c++)
                {
                    result[j, c] = plan.Formulas[start + c] == SchurFormula.FullProduct ? even[c] : result[j, c];
                }
            }
        }
    }

    private unsafe void FromDotProducts(int k, MatrixView left, MatrixView right, Span<double> column)
    {
        // Each row of the two factors goes side by side, in whole vectors.
        int half = SchurPlan.Padded(left.Columns), stride = 2 * half;
        var rows = new MatrixView(third.AsSpan(0, stride * order), stride, order);
        rows.Data.Clear();
        left.TransposeTo(rows);
        right.TransposeTo(rows.Block(half, 0, half, order));
        fixed (double* both = third, values = columns.Entries)
        fixed (MatrixEntry* places = entries)
        {
            for (int j = 0, p = columns.Starts[k]; j < column.Length; j++)
            {
                Vector<double> sum = default;
                for (int end = columns.Starts[k + j + 1]; p < end; p++)
                {
                    double* a = both + (places[p].Row * stride), b = both + (places[p].Column * stride);
                    Vector<double> pair = default;
                    for (int c = 0; c < half; c += Vector<double>.Count)
                    {
                        pair += Vector.MultiplyAddEstimate(
                            Vector.Load(a + c), Vector.Load(b + half + c), Vector.Load(b + c) * Vector.Load(a + half + c));
                    }

                    sum = Vector.MultiplyAddEstimate(pair, new Vector<double>(values[p] * places[p].PairScale), sum);
                }

                column[j] = Vector.Sum(sum);
            }
        }
    }

    private unsafe void EntryByEntry(int k, MatrixView z, MatrixView inverseS, Span<double> column)
    {
        column.Clear();
        int several = Math.Clamp(plan.FirstSingle - k, 0, column.Length);
        fixed (double* dual = z.Data, inverse = inverseS.Data, values = columns.Entries, sums = column)
        fixed (MatrixEntry* places = entries)
        {
            for (int own = columns.Starts[k]; own < columns.Starts[k + 1]; own++)
            {
                MatrixEntry mine = places[own];
                double weight = values[own] * mine.PairScale;
                double* zRow = dual + ((nint)mine.Row * order), zColumn = dual + ((nint)mine.Column * order);
                double* sRow = inverse + ((nint)mine.Row * order), sColumn = inverse + ((nint)mine.Column * order);
                nint p = columns.Starts[k];
                for (int j = 0; j < several; j++)
                {
                    double sum = 0;
                    for (int end = columns.Starts[k + j + 1]; p < end; p++)
                    {
                        sum += values[p] * Coupling(places + p, zRow, zColumn, sRow, sColumn);
                    }

                    sums[j] += weight * sum;
                }

                for (nint j = several; j < column.Length; j++, p++)
                {
                    sums[j] += weight * values[p] * Coupling(places + p, zRow, zColumn, sRow, sColumn);
                }
            }
        }
    }

    /// <summary>What one entry adds, given the columns of Z and S⁻¹ for the row and the column of the other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe double Coupling(MatrixEntry* at, double* zRow, double* zColumn, double* sRow, double* sColumn)
    {
        nint a = at->Row, b = at->Column;
        double half = (zRow[a] * sColumn[b]) + (zColumn[a] * sRow[b]);
        return a == b ? half : Svec.HalfRoot2 * (half + (zRow[b] * sColumn[a]) + (zColumn[b] * sRow[a]));
    }
}
