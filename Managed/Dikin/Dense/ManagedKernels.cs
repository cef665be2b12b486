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
internal sealed unsafe class ManagedKernels<TSimd>(int threads) : DenseKernels
    where TSimd : struct, ISimd<TSimd>
{
    /// <summary>Up to this order, triangles are swept four columns at a time rather than halved.</summary>
    private const int Swept = 32, Columns = Tile<TSimd>.Columns;

    /// <summary>The multiply-adds from which a product repays waking other threads.</summary>
    private const double Shared = 4e6;

    private readonly Multiplier<TSimd> multiplier = new();
    private Multiplier<TSimd>[]? helpers;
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
        // The kernels run along columns, so solve for the transpose, some rows of it at a time.
        const int Chunk = 96;
        for (int first = 0; first < b.Columns; first += Chunk)
        {
            MatrixView part = b.Block(0, first, b.Rows, Math.Min(Chunk, b.Columns - first)), turned =
                Scratch(part.Columns, part.Rows);
            part.TransposeTo(turned);
            SolveRight(l, op == Op.None ? Op.Transpose : Op.None, turned);
            turned.TransposeTo(part);
        }
    }

    public override void SolveRight(MatrixView l, Op op, MatrixView b)
    {
        int n = RequireTriangle(l, b.Columns);
        fixed (double* triangle = l.Data, right = b.Data)
        {
            // With its rows and columns reversed, Lᵀ is lower triangular too.
            Strided t = op == Op.Transpose ? Strided.Of(triangle, l) : new(triangle + l.Data.Length - 1, -l.Stride, -1);
            Solve(
                b.Rows, n, t, op == Op.Transpose ? Strided.Of(right, b) : new(right + ((nint)(n - 1) * b.Stride), 1, -b.Stride));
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
        // U = L⁻ᵀ and then UUᵀ, both by bands of rows, which leaves out the zeros left of each band.
        int n = RequireTriangle(l, l.Rows), band = n > 300 ? 120 : n > 100 ? 48 : 12;
        MatrixView upper = Scratch(n, n);
        upper.Data.Clear();
        fixed (double* triangle = l.Data, inverse = upper.Data)
        {
            Strided t = Strided.Of(triangle, l), u = Strided.Of(inverse, upper);
            for (int i = 0; i < n; i++)
            {
                u[i, i] = 1;
            }

            for (int i = 0; i < n; i += band)
            {
                Solve(Math.Min(band, n - i), n - i, t.From(i, i), u.From(i, i));
            }

            for (int i = 0; i < n; i += band)
            {
                Run(new Product(Math.Min(band, n - i), Math.Min(i + band, n), n - i, 1, u.From(i, i), u.From(0, i).Transposed, 0,
                    t.From(i, 0), -i));
            }
        }
    }

    public override bool SymmetricEigen(MatrixView a, Span<double> values, bool wantVectors) =>
        Eigensolver.Solve(a, values[..RequireTriangle(a, a.Rows)], wantVectors, Scratch(a.Rows, 3));

    private static int RequireTriangle(MatrixView l, int order) =>
        l.Rows == order && l.Columns == order
            ? order
            : throw new ArgumentException($"A {l.Rows} × {l.Columns} matrix is not a triangle of order {order}.");

    /// <summary>Where to halve, at a whole number of tiles.</summary>
    private static int Half(int order) => ((order / 2) + 12) / 24 * 24;

    private MatrixView Scratch(int rows, int columns)
    {
        scratch = scratch.Length >= rows * columns ? scratch : new double[rows * columns];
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
        if (threads > 1 && (double)product.Rows * product.Columns * product.Depth >= Shared)
        {
            RunShared(product);
        }
        else if (product.Rows > 0 && product.Columns > 0)
        {
            multiplier.Run(product);
        }
    }

    private void RunShared(Product product)
    {
        helpers ??= [multiplier,
            .. Enumerable.Range(1, Math.Min(threads, Environment.ProcessorCount) - 1).Select(_ => new Multiplier<TSimd>())];
        bool byRows = product.Rows >= product.Columns;
        int length = byRows ? product.Rows : product.Columns, count = helpers.Length;
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = count }, k =>
        {
            (int from, int to) = (Cut(k), Cut(k + 1));
            if (to > from)
            {
                helpers[k].Run(
                    byRows ? product.Part(from, 0, to - from, product.Columns) : product.Part(0, from, product.Rows, to - from));
            }
        });

        // Equal areas: a lower trapezoid's first rows are its shortest.
        int Cut(int k)
        {
            double side = byRows && product.Diagonal == 0 ? product.Columns : 0, area = (length - (side / 2)) * k / count;
            return k == count ? length : (int)(area < side / 2 ? Math.Sqrt(2 * area * side) : area + (side / 2)) / 24 * 24;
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
