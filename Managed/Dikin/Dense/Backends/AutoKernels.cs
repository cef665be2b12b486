using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Dikin.Native;

namespace Dikin.Dense;

/// <summary>
/// Sends large operations to MKL where it is present and suits the processor, and the rest to the managed kernels. It looks for
/// MKL only on meeting a large operation, so small problems never pay for the search.
/// </summary>
internal sealed class AutoKernels(DenseKernels managed, Func<DenseKernels?> findNative) : DenseKernels
{
    /// <summary>The product of an operation's three dimensions from which it counts as large.</summary>
    internal const double LargeVolume = 128.0 * 128 * 128;

    private DenseKernels? large;

    public override Backend Used => large?.Used ?? Backend.Managed;

    public override ThreadTeam? Team => managed.Team;

    public override IReadOnlyList<DenseKernels> Members => managed.Members;

    /// <summary>
    /// MKL runs its fast code only on Intel's processors; on others it takes twice as long as managed kernels with wide vectors.
    /// The maker's name, unlike a timing, is the same at every run.
    /// </summary>
    public static bool MklSuitsProcessor =>
        !Vector256.IsHardwareAccelerated || (X86Base.IsSupported && X86Base.CpuId(0, 0).Ebx == BitConverter.ToInt32("Genu"u8));

    /// <summary>
    /// A named library is taken on any processor. It is loaded at once, so that a wrong path is an error at every size.
    /// </summary>
    public static AutoKernels Create(DenseKernels managed, int threads, string? mklPath)
    {
        NativeKernels? named =
            BlasSearch.IsNamed(Vendor.Mkl, mklPath) ? NativeKernels.Load(Backend.Mkl, mklPath, threads, managed) : null;
        return new(managed, () => named ?? (MklSuitsProcessor ? NativeKernels.FindMkl(threads, managed) : null));
    }

    public override void Gemm(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) =>
        For(a.Rows, a.Columns, c.Columns).Gemm(alpha, a, opA, b, opB, beta, c);

    public override void GemmLower(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) =>
        For(a.Rows, a.Columns, c.Columns).GemmLower(alpha, a, opA, b, opB, beta, c);

    public override void Syrk(double alpha, MatrixView a, Op op, double beta, MatrixView c) =>
        For(a.Rows, a.Columns, c.Columns).Syrk(alpha, a, op, beta, c);

    public override void SolveLeft(MatrixView l, Op op, MatrixView b) => For(l.Rows, b.Rows, b.Columns).SolveLeft(l, op, b);

    public override void SolveRight(MatrixView l, Op op, MatrixView b) => For(l.Rows, b.Rows, b.Columns).SolveRight(l, op, b);

    public override bool Cholesky(MatrixView a) => For(a).Cholesky(a);

    public override int SignedCholesky(
        MatrixView panel, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements) =>
        For(panel).SignedCholesky(panel, signs, floors, replacements);

    public override void InvertFromCholesky(MatrixView l) => For(l).InvertFromCholesky(l);

    public override bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors) =>
        For(a).SymmetricEigen(a, values, wantVectors);

    private DenseKernels For(MatrixView a) => For(a.Rows, a.Columns, a.Columns);

    private DenseKernels For(int m, int n, int k) =>
        (double)m * n * k < LargeVolume ? managed : large ??= findNative() ?? managed;
}
