namespace Dikin.Dense;

/// <summary>The eigenvectors of a large matrix from its tridiagonal form, with nearly all the work in matrix products.</summary>
internal sealed class BlockedEigenvectors(int capacity, DenseKernels kernels)
{
    /// <summary>The order from which this is faster than rotations.</summary>
    public const int LeastOrder = 96;

    /// <summary>The reflections that are applied together.</summary>
    private const int Block = 48;

    private readonly DivideAndConquer tridiagonal = new(capacity, kernels);
    private readonly double[] reflections = new double[capacity * Block], overlaps = new double[capacity * Block];
    private readonly double[] triangle = new double[Block * Block], factors = new double[capacity];
    private readonly int[] sorted = new int[capacity];

    public int Capacity => capacity;

    /// <summary>
    /// Takes A, its diagonals and factors as <see cref="Householder{TSimd}.Reduce"/> leaves them. Overwrites the diagonal with
    /// the eigenvalues, ascending, and A with the eigenvectors.
    /// </summary>
    public bool Solve(MatrixView a, Span<double> diagonal, ReadOnlySpan<double> off, ReadOnlySpan<double> reflectionFactors)
    {
        int n = a.Rows;
        reflectionFactors.CopyTo(factors);
        if (!tridiagonal.Solve(diagonal, off, out MatrixView vectors))
        {
            return false;
        }

        for (int first = (n - 2) / Block * Block; first >= 0; first -= Block)
        {
            Reflect(a, first, Math.Min(Block, n - 1 - first), vectors.Block(first + 1, 0, n - first - 1, n));
        }

        for (int j = 0; j < n; j++)
        {
            sorted[j] = j;
        }

        diagonal.Sort(sorted.AsSpan(0, n));
        for (int j = 0; j < n; j++)
        {
            vectors.Column(sorted[j]).CopyTo(a.Column(j));
        }

        return true;
    }

    /// <summary>Their product is I - VL⁻ᵀVᵀ, where L is VᵀV below the diagonal and the factors' inverses on it.</summary>
    private void Reflect(MatrixView a, int first, int count, MatrixView rows)
    {
        MatrixView v = new(reflections, rows.Rows, count), l = new(triangle, count, count);
        var w = new MatrixView(overlaps, rows.Columns, count);
        for (int k = 0; k < count; k++)
        {
            v.Column(k)[..k].Clear();
            Vectors.Scale(factors[first + k] == 0 ? 0 : 1, a.Column(first + k)[(first + k + 1)..], v.Column(k)[k..]);
        }

        kernels.Syrk(1, v, Op.Transpose, 0, l);
        for (int k = 0; k < count; k++)
        {
            l[k, k] = factors[first + k] == 0 ? 1 : 1 / factors[first + k];
        }

        kernels.Gemm(1, rows, Op.Transpose, v, Op.None, 0, w);
        kernels.SolveRight(l, Op.None, w);
        kernels.Gemm(-1, v, Op.None, w, Op.Transpose, 1, rows);
    }
}
