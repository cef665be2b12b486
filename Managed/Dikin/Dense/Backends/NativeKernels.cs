using System.Numerics.Tensors;
using Dikin.Native;

namespace Dikin.Dense;

/// <summary>The dense operations on MKL or OpenBLAS. One whose routine the library lacks goes to the managed kernels.</summary>
internal sealed partial class NativeKernels(Backend backend, BlasLibrary library, int threads, DenseKernels managed)
    : DenseKernels
{
    // Diagonal blocks up to this order are multiplied in full, of which the upper triangle is waste.
    private const int TriangleBlock = 32;

    private readonly BlasRoutines blas = library.Routines;
    private double[] block = [];
    private double[] work = [];
    private int[] integers = [];
    private bool ranNative;
    private bool ranManaged;

    public override Backend Used => ranManaged && !ranNative ? Backend.Managed : backend;

    private DenseKernels Fallback
    {
        get
        {
            ranManaged = true;
            return managed;
        }
    }

    public override ThreadTeam? Team => managed.Team;

    public static Vendor VendorOf(Backend backend) => backend switch
    {
        Backend.Mkl => Vendor.Mkl,
        Backend.OpenBlas => Vendor.OpenBlas,
        _ => throw new ArgumentOutOfRangeException(nameof(backend), $"{backend} is not a native back end."),
    };

    /// <summary>The kernels of a library that must be there.</summary>
    public static NativeKernels Load(Backend backend, string? path, int threads, DenseKernels managed)
    {
        Vendor vendor = VendorOf(backend);
        (BlasLibrary? library, string? failure) = BlasSearch.Find(vendor, path);
        return library is null
            ? throw new BackendUnavailableException($"The {vendor.Name} back end is not available. {failure}")
            : new NativeKernels(backend, library, threads, managed);
    }

    /// <summary>MKL's kernels, or null if the search does not find it.</summary>
    public static NativeKernels? FindMkl(int threads, DenseKernels managed) =>
        BlasSearch.Find(Vendor.Mkl, null).Library is { } library ? new(Backend.Mkl, library, threads, managed) : null;

    public override void Gemm(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c)
    {
        RequireProduct(a, opA, b, opB, c);
        if (a.Data.IsEmpty || b.Data.IsEmpty)
        {
            managed.Gemm(alpha, a, opA, b, opB, beta, c);
            return;
        }

        using var scope = Enter();
        Multiply(alpha, a, opA, b, opB, beta, c);
    }

    public override void GemmLower(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c)
    {
        RequireProduct(a, opA, b, opB, c);
        Require(c.Rows >= c.Columns);
        if (a.Data.IsEmpty || b.Data.IsEmpty)
        {
            managed.GemmLower(alpha, a, opA, b, opB, beta, c);
            return;
        }

        using var scope = Enter();
        MultiplyLower(alpha, a, opA, b, opB, beta, c);
    }

    public override void Syrk(double alpha, MatrixView a, Op op, double beta, MatrixView c)
    {
        RequireProduct(a, op, a, Flip(op), c);
        if (a.Data.IsEmpty || !blas.HasSyrk)
        {
            (a.Data.IsEmpty ? managed : Fallback).Syrk(alpha, a, op, beta, c);
            return;
        }

        using var scope = Enter();
        blas.Syrk(op == Op.Transpose, c.Rows, Columns(a, op), alpha, a.Data, Lead(a), beta, c.Data, Lead(c));
    }

    public override void SolveLeft(MatrixView l, Op op, MatrixView b) => Solve(left: true, l, op, b);

    public override void SolveRight(MatrixView l, Op op, MatrixView b) => Solve(left: false, l, op, b);

    public override void InvertFromCholesky(MatrixView l)
    {
        Require(l.Rows == l.Columns);
        if (l.Rows == 0)
        {
            return;
        }

        if (!blas.HasPotri)
        {
            Fallback.InvertFromCholesky(l);
            return;
        }

        // dpotri fails only on a zero diagonal entry, which no Cholesky factor has.
        using var scope = Enter();
        blas.Potri(l.Rows, l.Data, Lead(l));
    }

    public override bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors)
    {
        int n = a.Rows;
        Require(a.Columns == n && values.Length >= n);
        if (n == 0)
        {
            return true;
        }

        // The length of dsyevd's workspace, 1 + 6n + 2n², has to fit in 32 bits.
        if (!blas.HasSyevd || (2.0 * n * (n + 4) > Array.MaxLength))
        {
            return Fallback.SymmetricEigen(a, values, wantVectors);
        }

        // LAPACK promises nothing about a NaN, not even to return.
        if (!IsLowerFinite(a))
        {
            return false;
        }

        using var scope = Enter();
        double workWanted = 0;
        int integersWanted = 0;
        blas.Syevd(wantVectors, n, a.Data, Lead(a), values, new(ref workWanted), new(ref integersWanted), query: true);
        Span<double> workspace = Reserve(ref work, (int)workWanted);
        Span<int> integerWorkspace = Reserve(ref integers, integersWanted);
        return blas.Syevd(wantVectors, n, a.Data, Lead(a), values, workspace, integerWorkspace, query: false) == 0;
    }

    private static Op Flip(Op op) => op == Op.None ? Op.Transpose : Op.None;

    private static int Rows(MatrixView a, Op op) => op == Op.None ? a.Rows : a.Columns;

    private static int Columns(MatrixView a, Op op) => op == Op.None ? a.Columns : a.Rows;

    // A single column may have any stride, but BLAS rejects one below the number of rows.
    private static int Lead(MatrixView a) => a.Columns == 1 ? a.Rows : a.Stride;

    /// <summary>The part of A that holds the given rows of op(A).</summary>
    private static MatrixView RowsOf(MatrixView a, Op op, int first, int count) =>
        op == Op.None ? a.Block(first, 0, count, a.Columns) : a.Block(0, first, a.Rows, count);

    private static Span<T> Reserve<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new T[length];
        }

        return buffer.AsSpan(0, length);
    }

    private static bool IsLowerFinite(MatrixView a)
    {
        for (int j = 0; j < a.Columns; j++)
        {
            if (!TensorPrimitives.IsFiniteAll<double>(a.Column(j)[j..]))
            {
                return false;
            }
        }

        return true;
    }

    private static void RequireProduct(MatrixView a, Op opA, MatrixView b, Op opB, MatrixView c) =>
        Require(Rows(a, opA) == c.Rows && Columns(a, opA) == Rows(b, opB) && Columns(b, opB) == c.Columns);

    // Native code would run past the end of a matrix without a word.
    private static void Require(bool shapesAgree)
    {
        if (!shapesAgree)
        {
            throw new ArgumentException("The dimensions of the matrices do not agree.");
        }
    }

    private ThreadLimit.Scope Enter()
    {
        ranNative = true;
        return library.Threads.Hold(threads);
    }

    private void Solve(bool left, MatrixView l, Op op, MatrixView b)
    {
        Require(l.Rows == l.Columns && l.Rows == (left ? b.Rows : b.Columns));
        if (!b.Data.IsEmpty)
        {
            using var scope = Enter();
            blas.Trsm(left, op == Op.Transpose, b.Rows, b.Columns, 1, l.Data, Lead(l), b.Data, Lead(b));
        }
    }

    private void Multiply(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) => blas.Gemm(
        opA == Op.Transpose, opB == Op.Transpose, c.Rows, c.Columns, Columns(a, opA),
        alpha, a.Data, Lead(a), b.Data, Lead(b), beta, c.Data, Lead(c));

    // Built on dgemm, since dgemmt is no part of the standard BLAS: a triangle is two smaller ones and a rectangle.
    private void MultiplyLower(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c)
    {
        int n = c.Columns, below = c.Rows - n;
        if (below > 0)
        {
            Multiply(alpha, RowsOf(a, opA, n, below), opA, b, opB, beta, c.Block(n, 0, below, n));
        }

        if (n > TriangleBlock)
        {
            int half = ((n / 2) + 7) & ~7, rest = n - half;
            MultiplyLower(alpha, RowsOf(a, opA, 0, n), opA, RowsOf(b, Flip(opB), 0, half), opB, beta, c.Block(0, 0, n, half));
            MultiplyLower(
                alpha, RowsOf(a, opA, half, rest), opA, RowsOf(b, Flip(opB), half, rest), opB, beta,
                c.Block(half, half, rest, rest));
            return;
        }

        var product = new MatrixView(Reserve(ref block, n * n), n, n);
        Multiply(alpha, RowsOf(a, opA, 0, n), opA, b, opB, 0, product);
        for (int j = 0; j < n; j++)
        {
            for (int i = j; i < n; i++)
            {
                c[i, j] = beta == 0 ? product[i, j] : product[i, j] + (beta * c[i, j]);
            }
        }
    }
}
