using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>The products with the matrix and with its transpose, in one pass.</summary>
public sealed partial class SparseMatrix
{
    /// <summary>Adds Ax to the row sums, Aᵀz to the column sums, and the magnitudes of their terms to the sizes.</summary>
    /// <typeparam name="TColumns">Zero to leave out Aᵀz.</typeparam>
    /// <typeparam name="TRows">Zero to leave out Ax.</typeparam>
    /// <typeparam name="TSizes">Zero to leave out the sizes.</typeparam>
    internal unsafe void AddProducts<TColumns, TRows, TSizes>(
        ReadOnlySpan<double> x, Span<double> rowSums, Span<double> rowSizes,
        ReadOnlySpan<double> z, Span<double> columnSums, Span<double> columnSizes)
        where TColumns : struct, ICount
        where TRows : struct, ICount
        where TSizes : struct, ICount
    {
        // The slices check the lengths once, in place of a check at every entry.
        fixed (double* right = x[..(TRows.Value * Columns)], left = z[..(TColumns.Value * Rows)], entries = Entries)
        fixed (double* across = rowSums[..(TRows.Value * Rows)], acrossSizes = rowSizes[..(TRows.Value * TSizes.Value * Rows)])
        fixed (double* down = columnSums[..(TColumns.Value * Columns)])
        fixed (double* downSizes = columnSizes[..(TColumns.Value * TSizes.Value * Columns)])
        fixed (int* starts = Starts, indices = Indices)
        {
            for (nint j = 0, at = 0, columns = Columns; j < columns; j++)
            {
                double sum = TColumns.Value > 0 ? down[j] : 0, size = TColumns.Value * TSizes.Value > 0 ? downSizes[j] : 0;
                double factor = TRows.Value > 0 ? right[j] : 0;
                for (nint end = starts[j + 1]; at < end; at++)
                {
                    nint i = indices[at];
                    double entry = entries[at];
                    if (TColumns.Value > 0)
                    {
                        double term = entry * left[i];
                        sum += term;
                        size = TSizes.Value > 0 ? size + Math.Abs(term) : 0;
                    }

                    if (TRows.Value > 0)
                    {
                        double term = entry * factor;
                        across[i] += term;
                        if (TSizes.Value > 0)
                        {
                            acrossSizes[i] += Math.Abs(term);
                        }
                    }
                }

                if (TColumns.Value > 0)
                {
                    down[j] = sum;
                    if (TSizes.Value > 0)
                    {
                        downSizes[j] = size;
                    }
                }
            }
        }
    }
}
