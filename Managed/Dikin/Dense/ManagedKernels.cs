using System.Runtime.CompilerServices;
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

    public override bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors) =>
        Eigensolver<TSimd>.Solve(
            a, values[..RequireTriangle(a, a.Rows)], wantVectors,
                Scratch(a.Rows, Eigensolver<TSimd>.ScratchColumns(wantVectors)));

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

        if (Crew is null)
        {
            multiplier.Run(product);
        }
        else
        {
            Run(Job.Product, product);
        }
    }

    /// <summary>U = L⁻ᵀ, or then L = UUᵀ, by bands of rows, which leaves out the zeros left of each band.</summary>
    private void RunBands(Job kind, int n, Strided l, Strided u, int part, int parts)
    {
        int band = n > 300 ? 96 : n > 100 ? 48 : 24;
        for (int i = 0; i < n; i += band)
        {
            // Dealt out back and forth, since each band is cheaper than the one before.
            int turn = i / band % (2 * parts), rows = Math.Min(band, n - i);
            if (Math.Min(turn, (2 * parts) - 1 - turn) != part)
            {
                continue;
            }

            if (kind == Job.Square)
            {
                multiplier.Run(new Product(rows, i + rows, n - i, 1, u.From(i, i), u.From(0, i).Transposed, 0, l.From(i, 0), -i));
                continue;
            }

            for (int j = i; j < n; j++)
            {
                new Span<double>(u.From(i, j).Origin, rows).Clear();
            }

            for (int j = i; j < i + rows; j++)
            {
                u[j, j] = 1;
            }

            Solve(rows, n - i, l.From(i, i), u.From(i, i));
        }
    }

    /// <summary>B = T⁻¹B. The kernels run along columns, so this solves for the transpose, some rows of it at a time.</summary>
    private void SolveTurned(int order, int columns, Strided t, Strided b)
    {
        const int Chunk = 96;
        for (int first = 0; first < columns && order > 0; first += Chunk)
        {
            int count = Math.Min(Chunk, columns - first), stride = (int)b.ColumnStep;
            var part =
                new MatrixView(new Span<double>(b.From(0, first).Origin, ((count - 1) * stride) + order), order, count, stride);
            MatrixView turned = Scratch(count, order);
            part.TransposeTo(turned);
            fixed (double* rows = turned.Data)
            {
                (Strided lower, Strided x) = t.RowStep == 1
                    ? (t, Strided.Of(rows, turned))
                    : Reversed(order, t, Strided.Of(rows, turned));
                Solve(count, order, lower, x);
            }

            turned.TransposeTo(part);
        }
    }

    /// <summary>C -= sign·AAᵀ on and below the diagonal.</summary>
    private void Subtract(int rows, int columns, int depth, Strided a, Strided c, double sign = 1) =>
        Run(new Product(rows, columns, depth, -sign, a, a.Transposed, 1, c, 0));

    /// <summary>B = BT⁻ᵀ for a lower triangular T.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(int rows, int order, Strided t, Strided b)
    {
        if (order > Swept)
        {
            int half = Half(order);
            Solve(rows, half, t, b);
            Run(new Product(rows, order - half, half, -1, b, t.From(half, 0).Transposed, 1, b.From(0, half), Product.Whole));
            Solve(rows, order - half, t.From(half, half), b.From(0, half));
            return;
        }

        double* inverses = stackalloc double[Columns];
        for (int j = 0; j < order; j += Columns)
        {
            int width = Math.Min(Columns, order - j);
            for (int c = 0; c < width; c++)
            {
                inverses[c] = 1 / t[j + c, j + c];
            }

            if (j > 0)
            {
                Run(new Product(rows, width, j, -1, b, t.From(j, 0).Transposed, 1, b.From(0, j), Product.Whole));
            }

            Tile<TSimd>.SolveColumns(rows, width, t.From(j, j), inverses, b.From(0, j).Origin, b.ColumnStep);
        }
    }

    /// <summary>
    /// Factors a panel and returns how many pivots were replaced; -1 for one that cannot be, as always without floors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Factor(int rows, int columns, Strided a, ReadOnlySpan<double> floors, ReadOnlySpan<double> replacements)
    {
        if (columns <= Strip && rows > 4 * Strip)
        {
            // The rows below a strip's triangle are independent, so threads can share them.
            int lost = Factor(columns, columns, a, floors, replacements);
            Run(Job.SolveRight, Triangular(lost < 0 ? 0 : rows - columns, columns, columns, a, a.From(columns, 0)));
            return lost;
        }

        if (columns > Swept)
        {
            int half = Half(columns), skip = Math.Min(half, floors.Length), first = Factor(rows, half, a, floors, replacements);
            if (first < 0)
            {
                return -1;
            }

            Subtract(rows - half, columns - half, half, a.From(half, 0), a.From(half, half));
            int second = Factor(rows - half, columns - half, a.From(half, half), floors[skip..], replacements[skip..]);
            return second < 0 ? -1 : first + second;
        }

        int replaced = 0;
        double* inverses = stackalloc double[Columns];
        for (int j = 0; j < columns; j += Columns)
        {
            int width = Math.Min(Columns, columns - j);
            Strided corner = a.From(j, j);
            if (j > 0)
            {
                Subtract(rows - j, width, j, a.From(j, 0), corner);
            }

            for (int c = 0; c < width; c++)
            {
                double* column = corner.From(0, c).Origin;
                double pivot = column[c];
                if (!(pivot > (floors.IsEmpty ? 0 : floors[j + c]) && pivot < double.PositiveInfinity))
                {
                    if (floors.IsEmpty || !double.IsFinite(pivot))
                    {
                        return -1;
                    }

                    (pivot, replaced) = (replacements[j + c], replaced + 1);
                }

                // The next pivot waits only for the division; the root is taken alongside.
                double inverse = 1 / pivot, root = Math.Sqrt(pivot);
                for (int k = c + 1; k < width; k++)
                {
                    double* later = corner.From(0, k).Origin;
                    for (int i = k; i < width; i++)
                    {
                        later[i] -= column[i] * column[k] * inverse;
                    }

                    column[k] *= root * inverse;
                }

                (column[c], inverses[c]) = (root, root * inverse);
            }

            Tile<TSimd>.SolveColumns(rows - j - width, width, corner, inverses, corner.Origin + width, a.ColumnStep);
        }

        return replaced;
    }
}
