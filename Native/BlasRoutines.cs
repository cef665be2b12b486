namespace Dikin.Native;

/// <summary>
/// BLAS and LAPACK by their Fortran names, which every build exports. Triangles are lower ones. Fortran takes every argument
/// by address, followed by the length of each character argument. Nothing here checks sizes.
/// </summary>
internal sealed unsafe class BlasRoutines(Func<string, nint> export)
{
    private const nuint OneLetter = 1;

    private readonly nint dgemm = export("dgemm_");
    private readonly nint dsyrk = export("dsyrk_");
    private readonly nint dtrsm = export("dtrsm_");
    private readonly nint dpotrf = export("dpotrf_");
    private readonly nint dpotri = export("dpotri_");
    private readonly nint dsyevd = export("dsyevd_");

    public bool HasSyrk => dsyrk != 0;

    public bool HasPotrf => dpotrf != 0;

    public bool HasPotri => dpotri != 0;

    public bool HasSyevd => dsyevd != 0;

    public void Gemm(
        bool transposeA, bool transposeB, int m, int n, int k, double alpha, ReadOnlySpan<double> a, int lda,
        ReadOnlySpan<double> b, int ldb, double beta, Span<double> c, int ldc)
    {
        byte opA = Operation(transposeA), opB = Operation(transposeB);
        var call = (delegate* unmanaged[Cdecl]<
            byte*, byte*, int*, int*, int*, double*, double*, int*, double*, int*, double*, double*, int*,
            nuint, nuint, void>)dgemm;
        fixed (double* pa = a, pb = b, pc = c)
        {
            call(&opA, &opB, &m, &n, &k, &alpha, pa, &lda, pb, &ldb, &beta, pc, &ldc, OneLetter, OneLetter);
        }
    }

    public void Syrk(
        bool transpose, int n, int k, double alpha, ReadOnlySpan<double> a, int lda, double beta, Span<double> c, int ldc)
    {
        byte lower = (byte)'L', op = Operation(transpose);
        var call = (delegate* unmanaged[Cdecl]<
            byte*, byte*, int*, int*, double*, double*, int*, double*, double*, int*, nuint, nuint, void>)dsyrk;
        fixed (double* pa = a, pc = c)
        {
            call(&lower, &op, &n, &k, &alpha, pa, &lda, &beta, pc, &ldc, OneLetter, OneLetter);
        }
    }

    public void Trsm(
        bool left, bool transpose, int m, int n, double alpha, ReadOnlySpan<double> l, int ldl, Span<double> b, int ldb)
    {
        byte side = (byte)(left ? 'L' : 'R'), lower = (byte)'L', op = Operation(transpose), nonUnit = (byte)'N';
        var call = (delegate* unmanaged[Cdecl]<
            byte*, byte*, byte*, byte*, int*, int*, double*, double*, int*, double*, int*,
            nuint, nuint, nuint, nuint, void>)dtrsm;
        fixed (double* pl = l, pb = b)
        {
            call(&side, &lower, &op, &nonUnit, &m, &n, &alpha, pl, &ldl, pb, &ldb, OneLetter, OneLetter, OneLetter, OneLetter);
        }
    }

    /// <summary>Returns LAPACK's info, which is 0 on success.</summary>
    public int Potrf(int n, Span<double> a, int lda) => OnTriangle(dpotrf, n, a, lda);

    /// <inheritdoc cref="Potrf"/>
    public int Potri(int n, Span<double> l, int ldl) => OnTriangle(dpotri, n, l, ldl);

    /// <summary>Returns LAPACK's info. A query computes nothing, but puts the length wanted first in each workspace.</summary>
    public int Syevd(
        bool wantVectors, int n, Span<double> a, int lda, Span<double> values, Span<double> work, Span<int> integers, bool query)
    {
        byte job = (byte)(wantVectors ? 'V' : 'N'), lower = (byte)'L';
        int lwork = query ? -1 : work.Length, liwork = query ? -1 : integers.Length, info = 0;
        var call = (delegate* unmanaged[Cdecl]<
            byte*, byte*, int*, double*, int*, double*, double*, int*, int*, int*, int*, nuint, nuint, void>)dsyevd;
        fixed (double* pa = a, pv = values, pw = work)
        fixed (int* pi = integers)
        {
            call(&job, &lower, &n, pa, &lda, pv, pw, &lwork, pi, &liwork, &info, OneLetter, OneLetter);
        }

        return info;
    }

    private static byte Operation(bool transpose) => (byte)(transpose ? 'T' : 'N');

    private static int OnTriangle(nint routine, int n, Span<double> a, int lda)
    {
        byte lower = (byte)'L';
        int info = 0;
        fixed (double* pa = a)
        {
            ((delegate* unmanaged[Cdecl]<byte*, int*, double*, int*, int*, nuint, void>)routine)(
                &lower, &n, pa, &lda, &info, OneLetter);
        }

        return info;
    }
}
