using System.Runtime.CompilerServices;

namespace Dikin.Dense;

/// <summary>C = αAB + βC for the entries with row - column ≥ diagonal. C's rows are contiguous.</summary>
internal readonly record struct Product(int Rows, int Columns, int Depth, double Alpha, Strided A, Strided B, double Beta, Strided C, int Diagonal)
{
    /// <summary>The diagonal that leaves nothing out.</summary>
    public const int Whole = int.MinValue / 2;

    public Product Part(int row, int column, int rows, int columns) =>
        new(rows, columns, Depth, Alpha, A.From(row, 0), B.From(0, column), Beta, C.From(row, column), Diagonal - row + column);
}

/// <summary>
/// One thread's matrix product, in Goto's scheme: a block of A packed for the second-level cache meets four columns of B in
/// the first. Small operands are read in place. Each entry is summed in the same order however the product is cut up.
/// </summary>
internal sealed unsafe class Multiplier<TSimd>
    where TSimd : struct, ISimd<TSimd>
{
    private const int BlockDepth = 256, BlockArea = 120 * BlockDepth, BlockColumns = 1024, Columns = Tile<TSimd>.Columns;

    /// <summary>An operand within this many numbers of its start stays in cache without packing.</summary>
    private const int Compact = 4000;

    private double[] packedA = [], packedB = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(in Product product)
    {
        int pieces = Math.Max(1, (product.Depth + BlockDepth - 1) / BlockDepth), depth = (product.Depth + pieces - 1) / pieces;
        if (pieces == 1 && product.Columns <= BlockColumns)
        {
            RunBlock(product);
            return;
        }

        for (int j = 0; j < product.Columns; j += BlockColumns)
        {
            Product part = product.Part(0, j, product.Rows, Math.Min(BlockColumns, product.Columns - j));
            for (int piece = 0, k = 0; piece < pieces; piece++, k += depth)
            {
                RunBlock(part with { Depth = Math.Min(depth, part.Depth - k), A = part.A.From(0, k), B = part.B.From(k, 0), Beta = k == 0 ? part.Beta : 1 });
            }
        }
    }

    /// <summary>Pinned and aligned to a cache line.</summary>
    private static double* Room(ref double[] buffer, int length)
    {
        buffer = buffer.Length >= length + 8 ? buffer : GC.AllocateUninitializedArray<double>(Math.Max(length + 8, 2 * buffer.Length), pinned: true);
        return (double*)(((nint)Unsafe.AsPointer(ref buffer[0]) + 63) & ~63);
    }

    /// <summary>Copies rows of a matrix into strips of the given height, each stored column by column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(in Strided source, int rows, int depth, int height, double* target)
    {
        nint rowStep = source.RowStep, columnStep = source.ColumnStep;
        int whole = rows / height * height;
        for (int k = 0; k < depth && rowStep == 1; k++)
        {
            double* from = source.Origin + (k * columnStep), to = target + (k * height);
            for (double* end = from + whole; from < end; from += height, to += height * depth)
            {
                Unsafe.CopyBlockUnaligned(to, from, (uint)(height * sizeof(double)));
            }
        }

        for (int top = rowStep == 1 ? whole : 0; top < rows; top += height)
        {
            double* strip = target + (top * depth);
            for (int i = 0; i < height; i += 2)
            {
                // Rows past the end repeat the last one; their results are never written.
                double* first = source.Origin + (Math.Min(top + i, rows - 1) * rowStep), second = source.Origin + (Math.Min(top + i + 1, rows - 1) * rowStep);
                for (double* to = strip + i, end = to + (depth * height); to < end; to += height, first += columnStep, second += columnStep)
                {
                    (to[0], to[1]) = (*first, *second);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackRows(in Strided a, int rows, int depth, double* target) => Pack(a, rows, depth, Tile<TSimd>.Rows, target);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackColumns(in Strided b, int columns, int depth, double* target) => Pack(b.Transposed, columns, depth, Columns, target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyTile(int vectors, int depth, double* a, nint aStep, in Strided b, int columns, double* factors, double* c, nint cStep)
    {
        if (vectors == 3)
        {
            Tile<TSimd>.Multiply<ThreeVectors>(depth, a, aStep, b, columns, factors, c, cStep);
        }
        else if (vectors == 2)
        {
            Tile<TSimd>.Multiply<TwoVectors>(depth, a, aStep, b, columns, factors, c, cStep);
        }
        else
        {
            Tile<TSimd>.Multiply<OneVector>(depth, a, aStep, b, columns, factors, c, cStep);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private void RunBlock(in Product product)
    {
        int height = Tile<TSimd>.Rows, depth = product.Depth, firstRow = Math.Max(0, product.Diagonal);
        int blockRows = Math.Min(product.Rows + height - 1, Math.Min(480, BlockArea / Math.Max(depth, 1))) / height * height;
        bool packA = product.A.RowStep != 1 || product.Columns > (Math.Abs(product.A.ColumnStep) * depth > Compact ? 2 : 10) * Columns;
        bool packB = Math.Abs(product.B.RowStep) * depth > Compact && product.Rows > 2 * height;
        double* a = Room(ref packedA, (packA ? blockRows : height) * depth);
        double* b = packB ? Room(ref packedB, (product.Columns + Columns) * depth) : null;
        double* factors = stackalloc double[4 + (24 * Columns)], edge = factors + 4;
        (factors[0], factors[1], factors[2], factors[3]) = (product.Alpha, product.Beta, 1, 0);
        if (packB)
        {
            PackColumns(product.B, product.Columns, depth, b);
        }

        for (int top = firstRow; top < product.Rows; top += blockRows)
        {
            // Read in place, only a last strip that ends within a vector needs packing.
            int rows = Math.Min(blockRows, product.Rows - top), packedFrom = packA ? 0 : rows % TSimd.Count == 0 ? rows : rows / height * height;
            if (packedFrom < rows)
            {
                PackRows(product.A.From(top + packedFrom, 0), rows - packedFrom, depth, a);
            }

            for (int j = 0, end = Math.Min(product.Columns, top + rows - product.Diagonal); j < end; j += Columns)
            {
                Strided right = packB ? new(b + (j * depth), Columns, 1) : product.B.From(0, j);
                int columns = Math.Min(Columns, product.Columns - j), above = j + product.Diagonal - top;
                for (int strip = above > 0 ? above / height * height : 0; strip < rows; strip += height)
                {
                    // Whole vectors above the diagonal are skipped.
                    int skip = above > strip ? (above - strip) / TSimd.Count * TSimd.Count : 0, i = strip + skip;
                    int count = Math.Min(height - skip, rows - i), vectors = (count + TSimd.Count - 1) / TSimd.Count;
                    double* left = strip >= packedFrom ? a + ((strip - packedFrom) * depth) + skip : product.A.Origin + top + i;
                    double* c = product.C.From(top + i, j).Origin;
                    nint leftStep = strip >= packedFrom ? height : product.A.ColumnStep;
                    if (count % TSimd.Count == 0 && i >= above + columns - 1)
                    {
                        MultiplyTile(vectors, depth, left, leftStep, right, columns, factors, c, product.C.ColumnStep);
                        continue;
                    }

                    MultiplyTile(vectors, depth, left, leftStep, right, columns, factors + 2, edge, height);
                    for (int k = 0; k < columns; k++, c += product.C.ColumnStep)
                    {
                        int from = Math.Max(0, above + k - i);
                        for (int r = from; r < count && product.Beta == 0; r++)
                        {
                            c[r] = 0;
                        }

                        Tile<TSimd>.Combine(count - from, product.Beta, c + from, product.Alpha, edge + (k * height) + from);
                    }
                }
            }
        }
    }
}
