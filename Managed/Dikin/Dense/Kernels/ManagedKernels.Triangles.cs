using System.Runtime.CompilerServices;

namespace Dikin.Dense;

/// <summary>The triangular solves, factorization and inverse behind the public operations.</summary>
internal sealed unsafe partial class ManagedKernels<TSimd>
{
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

                    pivot = Math.Max(replacements[j + c], -LostPivotMargin * pivot);
                    replaced = replaced + 1;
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

                column[c] = root;
                inverses[c] = root * inverse;
            }

            Tile<TSimd>.SolveColumns(rows - j - width, width, corner, inverses, corner.Origin + width, a.ColumnStep);
        }

        return replaced;
    }
}
