using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>
/// The positive semidefinite matrices that are zero outside a chordal pattern, with rows for the pattern alone. The dual holds
/// the partial matrices with a semidefinite completion. Both distances are those of the whole matrix, in its least eigenvalue.
/// </summary>
internal sealed class ChordalCone(CliqueTree tree) : Cone(tree.Rows)
{
    /// <summary>Shifts under this share of the largest entry are lost to rounding.</summary>
    private const double LeastShift = 1e-16;

    /// <summary>The bound on a distance is within this factor of it.</summary>
    private const double Tightness = 1.5;

    public CliqueTree Tree { get; } = tree;

    /// <summary>The least shift of the diagonal with which the sparse Cholesky factorization succeeds.</summary>
    internal override double Violation(ReadOnlySpan<double> s)
    {
        double largest = Vectors.MaxAbs(s);
        if (largest == 0 || !double.IsFinite(largest))
        {
            return largest == 0 ? 0 : double.PositiveInfinity;
        }

        DenseKernels kernels = DenseKernels.Create();
        double[] rest = new double[s.Length], square = new double[Tree.LargestOrder * Tree.LargestOrder];
        double low = LeastShift * largest, high = Tree.Order * largest;
        if (IsDefinite(s, 0, rest, square, kernels))
        {
            return 0;
        }

        // Rounding is the usual cause, so the first trial is the least one.
        for (double shift = low; high > Tightness * low; shift = Math.Sqrt(low) * Math.Sqrt(high))
        {
            (low, high) = IsDefinite(s, shift, rest, square, kernels) ? (low, shift) : (shift, high);
        }

        return high;
    }

    /// <summary>Z + δI has a semidefinite completion exactly when it is semidefinite on each clique (Grone et al.).</summary>
    internal override double DualViolation(ReadOnlySpan<double> z)
    {
        DenseKernels kernels = DenseKernels.Create();
        double[] square = new double[Tree.LargestOrder * Tree.LargestOrder], values = new double[Tree.LargestOrder];
        double worst = 0;
        for (int k = 0; k < Tree.Cliques.Length; k++)
        {
            if (!kernels.Cholesky(Tree.Submatrix(k, z, square)))
            {
                bool found = kernels.SymmetricEigen(Tree.Submatrix(k, z, square), values, wantVectors: false);
                worst = Math.Max(worst, found ? -values[0] : double.PositiveInfinity);
            }
        }

        return worst;
    }

    /// <summary>Eliminates each clique's own vertices from S + shift·I. The pattern is chordal, so nothing fills in.</summary>
    private bool IsDefinite(ReadOnlySpan<double> s, double shift, double[] rest, double[] square, DenseKernels kernels)
    {
        s.CopyTo(rest);
        for (int k = 0; k < Tree.Cliques.Length; k++)
        {
            MatrixView front = Tree.Submatrix(k, rest, square);
            for (int j = 0; j < Tree.Cliques[k].Own.Length; j++)
            {
                front[j, j] += shift;
            }

            if (!Tree.Eliminate(k, front, rest, kernels))
            {
                return false;
            }
        }

        return true;
    }
}
