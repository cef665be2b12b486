namespace Dikin.Dense;

/// <summary>Whether a matrix enters an operation as it is or transposed.</summary>
internal enum Op
{
    None,
    Transpose,
}

/// <summary>
/// Dense matrix operations on one back end. An instance owns its scratch memory, so it serves one caller at a time and
/// stops allocating once it has seen each size. Symmetric and triangular matrices live in the lower triangle; the
/// strict upper triangle is neither read nor written.
/// </summary>
internal abstract class DenseKernels
{
    /// <summary>
    /// A pivot of the wrong sign shows how large the errors in its column are. Unless it is replaced by this much more, they grow
    /// from each column to the next.
    /// </summary>
    public const double LostPivotMargin = 100;

    /// <summary>The back end that has run so far; never <see cref="Backend.Auto"/>.</summary>
    public abstract Backend Used { get; }

    /// <summary>The threads that the managed kernels use, for other work to share between their calls; null for one.</summary>
    public abstract ThreadTeam? Team { get; }

    /// <summary>Single-threaded kernels for each part of a job of the team; none where they would replace a library's.</summary>
    public virtual IReadOnlyList<DenseKernels> Members => [];

    /// <exception cref="BackendUnavailableException">The back end, or the library at the path, cannot be loaded.</exception>
    public static DenseKernels Create(Backend backend = Backend.Managed, int threads = 1, string? libraryPath = null)
    {
        DenseKernels managed = ManagedKernels.Create(threads);
        return backend switch
        {
            Backend.Managed => managed,
            Backend.Auto => AutoKernels.Create(managed, threads, libraryPath),
            _ => NativeKernels.Load(backend, libraryPath, threads, managed),
        };
    }

    /// <summary>C = α op(A) op(B) + βC. With β = 0, C is not read.</summary>
    public abstract void Gemm(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c);

    /// <summary><see cref="Gemm"/> for the entries of C on and below its diagonal. C may have more rows than columns.</summary>
    public abstract void GemmLower(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c);

    /// <summary>C = α op(A) op(A)ᵀ + βC.</summary>
    public abstract void Syrk(double alpha, MatrixView a, Op op, double beta, MatrixView c);

    /// <summary>B = op(L)⁻¹B.</summary>
    public abstract void SolveLeft(MatrixView l, Op op, MatrixView b);

    /// <summary>B = B op(L)⁻¹.</summary>
    public abstract void SolveRight(MatrixView l, Op op, MatrixView b);

    /// <summary>Overwrites A with L, where A = LLᵀ. False if A is not positive definite or not finite.</summary>
    public abstract bool Cholesky(MatrixView a);

    /// <summary>
    /// Factors the leading columns of a quasi-definite matrix as L diag(signs) Lᵀ, in place. The panel may have more rows
    /// than columns. A pivot d with sign·d ≤ floor becomes sign·replacement, or the <see cref="LostPivotMargin"/> times -d
    /// if that is larger. Returns how many did, or -1 on a NaN.
    /// </summary>
    public abstract int SignedCholesky(
        MatrixView panel, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements);

    /// <summary>Overwrites the Cholesky factor L with (LLᵀ)⁻¹.</summary>
    public abstract void InvertFromCholesky(MatrixView l);

    /// <summary>
    /// Eigenvalues of a symmetric matrix, ascending. All of A is overwritten: with the eigenvectors, as columns, if they
    /// are wanted. False if the iteration fails or A is not finite.
    /// </summary>
    public abstract bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors);
}
