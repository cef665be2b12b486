using System.Runtime.Intrinsics;

namespace Dikin.Dense;

internal static class ManagedKernels
{
    /// <summary>The kernels on the widest vectors that the processor runs fast.</summary>
    public static DenseKernels Create(int threads) =>
        Vector512.IsHardwareAccelerated ? new ManagedKernels<Simd512>(threads)
        : Vector256.IsHardwareAccelerated ? new ManagedKernels<Simd256>(threads)
        : new ManagedKernels<Simd128>(threads);
}

/// <summary>
/// The dense operations in SIMD code. Factorizations and solves halve themselves until nearly all their work is in products.
/// </summary>
internal sealed unsafe partial class ManagedKernels<TSimd>(int threads) : DenseKernels
    where TSimd : struct, ISimd<TSimd>
{
    /// <summary>Up to this order, triangles are swept four columns at a time rather than halved.</summary>
    private const int Swept = 32, Columns = Tile<TSimd>.Columns;

    /// <summary>The widest part of a tall panel that is factored as a triangle and a solve.</summary>
    private const int Strip = 96;

    private readonly Multiplier<TSimd> multiplier = new();
    private double[] scratch = [];
    private BlockedEigenvectors? blocked;

    public override Backend Used => Backend.Managed;

    public override void Gemm(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) =>
        Multiply(alpha, a, opA, b, opB, beta, c, Product.Whole);

    public override void GemmLower(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c) =>
        Multiply(alpha, a, opA, b, opB, beta, c, 0);

    public override void Syrk(double alpha, MatrixView a, Op op, double beta, MatrixView c) =>
        Multiply(alpha, a, op, a, op == Op.None ? Op.Transpose : Op.None, beta, c, 0);

    public override void SolveLeft(MatrixView l, Op op, MatrixView b)
    {
        int n = RequireTriangle(l, b.Rows);
        fixed (double* triangle = l.Data, right = b.Data)
        {
            Run(Job.SolveLeft, Triangular(n, b.Columns, n, Strided.Of(triangle, l, op), Strided.Of(right, b)));
        }
    }

    public override void SolveRight(MatrixView l, Op op, MatrixView b)
    {
        int n = RequireTriangle(l, b.Columns);
        fixed (double* triangle = l.Data, right = b.Data)
        {
            (Strided t, Strided x) = (Strided.Of(triangle, l), Strided.Of(right, b));
            (t, x) = op == Op.Transpose ? (t, x) : Reversed(n, t.Transposed, x);
            Run(Job.SolveRight, Triangular(b.Rows, n, n, t, x));
        }
    }

    public override bool Cholesky(MatrixView a)
    {
        fixed (double* data = a.Data)
        {
            return Factor(a.Rows, RequireTriangle(a, a.Rows), Strided.Of(data, a), [], []) == 0;
        }
    }

    public override int SignedCholesky(
        MatrixView panel, ReadOnlySpan<double> signs, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(panel.Rows, panel.Columns);
        int replaced = 0;
        fixed (double* data = panel.Data)
        {
            for (int first = 0, end; first < panel.Columns && replaced >= 0; first = end)
            {
                // A run of equal signs is a plain factorization of sign·A.
                Strided run = Strided.Of(data, panel).From(first, first);
                for (end = first; end < panel.Columns && signs[end] == signs[first]; end++)
                {
                    double* column = run.From(end - first, end - first).Origin;
                    Tile<TSimd>.Scale(signs[first] < 0 ? panel.Rows - end : 0, -1, column, column);
                }

                int width = end - first, more =
                    Factor(panel.Rows - first, width, run, floors[first..end], replacements[first..end]);
                replaced = more < 0 ? more : replaced + more;
                Subtract(panel.Rows - end, panel.Columns - end, width, run.From(width, 0), run.From(width, width), signs[first]);
            }
        }

        return replaced;
    }

    public override void InvertFromCholesky(MatrixView l)
    {
        int n = RequireTriangle(l, l.Rows);
        fixed (double* triangle = l.Data, inverse = Scratch(n, n).Data)
        {
            Product operands = Triangular(n, n, n / 3, Strided.Of(triangle, l), new Strided(inverse, 1, n));
            Run(Job.Invert, operands);
            Run(Job.Square, operands);
        }
    }

    public override bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors)
    {
        int n = RequireTriangle(a, a.Rows);
        bool isLarge = wantVectors && n >= BlockedEigenvectors.LeastOrder;
        blocked = isLarge && !(blocked?.Capacity >= n) ? new BlockedEigenvectors(n, this) : blocked;
        return Eigensolver<TSimd>.Solve(
            a, values[..n], wantVectors, Scratch(n, Eigensolver<TSimd>.ScratchColumns(wantVectors)), isLarge ? blocked : null);
    }

    private static int RequireTriangle(MatrixView l, int order) =>
        l.Rows == order && l.Columns == order
            ? order
            : throw new ArgumentException($"A {l.Rows} × {l.Columns} matrix is not a triangle of order {order}.");

    private static Product Triangular(int rows, int columns, int depth, Strided t, Strided b) =>
        new(rows, columns, depth, 1, t, default, 0, b, Product.Whole);

    /// <summary>With its rows and columns reversed, an upper triangle is a lower one; B's columns follow.</summary>
    private static (Strided T, Strided B) Reversed(int order, Strided t, Strided b) =>
        (new(t.From(order - 1, order - 1).Origin, -t.RowStep, -t.ColumnStep), new(b.From(0, order - 1).Origin, 1, -b.ColumnStep));

    /// <summary>Where to halve, at a whole number of tiles.</summary>
    private static int Half(int order) => ((order / 2) + 12) / 24 * 24;

    private MatrixView Scratch(int rows, int columns)
    {
        // Always with room for eigenvalues of that order, which a solve may first need long after its other operations.
        int length = rows * Math.Max(columns, Eigensolver<TSimd>.ScratchColumns(wantVectors: false));
        scratch = scratch.Length >= length ? scratch : new double[length];
        return new MatrixView(scratch, rows, columns);
    }

    private void Multiply(double alpha, MatrixView a, Op opA, MatrixView b, Op opB, double beta, MatrixView c, int diagonal)
    {
        (int rows, int depth) = opA == Op.None ? (a.Rows, a.Columns) : (a.Columns, a.Rows);
        if (rows != c.Rows || (opB == Op.None ? (b.Rows, b.Columns) : (b.Columns, b.Rows)) != (depth, c.Columns))
        {
            throw new ArgumentException("The sizes of a matrix product disagree.");
        }

        fixed (double* left = a.Data, right = b.Data, result = c.Data)
        {
            Run(new Product(rows, c.Columns, depth, alpha, Strided.Of(left, a, opA), Strided.Of(right, b, opB), beta,
                Strided.Of(result, c), diagonal));
        }
    }

    private void Run(in Product product)
    {
        if (product.Rows <= 0 || product.Columns <= 0)
        {
            return;
        }

        if (Team is null)
        {
            multiplier.Run(product);
        }
        else
        {
            Run(Job.Product, product);
        }
    }
}
