using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>
/// An LU factorization with row exchanges. A pivot that is lost to rounding becomes huge, which sets its unknown to 0, so a
/// singular system that is consistent still gets a solution.
/// </summary>
internal abstract class LuFactor
{
    /// <summary>A pivot below this share of its column's largest entry is lost.</summary>
    protected const double Lost = 1e-30, Huge = 1e100;

    /// <summary>The cheaper kind for a square pattern.</summary>
    public static LuFactor For(SparseMatrix pattern, DenseKernels kernels)
    {
        const double DenseAdvantage = 15, Crowded = 0.2;
        double n = pattern.Rows;
        if (pattern.Entries.Length >= Crowded * n * n)
        {
            return new DenseLu(pattern.Rows, kernels);
        }

        var sparse = new SparseLu(pattern);
        return DenseAdvantage * sparse.PredictedFlops > n * n * n * 2 / 3 && n * n <= Array.MaxLength
            ? new DenseLu(pattern.Rows, kernels)
            : sparse;
    }

    /// <summary>False if the matrix is not finite, or if <paramref name="shouldStop"/> says so.</summary>
    public abstract bool Factor(SparseMatrix matrix, Func<bool> shouldStop);

    public abstract void Solve(ReadOnlySpan<double> right, Span<double> solution);
}
