using System.Runtime.CompilerServices;

namespace Dikin.Dense;

/// <summary>C = αAB + βC for the entries with row - column ≥ diagonal. C's rows are contiguous.</summary>
internal readonly record struct Product(
    int Rows, int Columns, int Depth, double Alpha, Strided A, Strided B, double Beta, Strided C, int Diagonal)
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

    /// <summary>
    /// An operand within this many numbers of its start stays in cache without packing, which only many columns repay.
    /// </summary>
    private const int Compact = 10500;

    /// <summary>Spare rows that keep the packed slivers of B off one set of the cache when the depth is a power of two.</summary>
    private const int Skew = 2;

    /// <summary>The multiply-adds between two looks at whether to stop: about a millisecond.</summary>
    private const long BetweenChecks = 30_000_000;

    private double[] packedA = [], packedB = [];
    private long sinceCheck;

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
                RunBlock(part with
                {
                    Depth = Math.Min(depth, part.Depth - k),
                    A = part.A.From(0, k),
                    B = part.B.From(k, 0),
                    Beta = k == 0 ? part.Beta : 1,
                });
            }
        }
    }

    /// <summary>Pinned and aligned to a cache line.</summary>
    private static double* Room(ref double[] buffer, int length)
    {
        buffer = buffer.Length >= length + 8
            ? buffer
            : GC.AllocateUninitializedArray<double>(Math.Max(length + 8, 2 * buffer.Length), pinned: true);
        return (double*)(((nint)Unsafe.AsPointer(ref buffer[0]) + 63) & ~63);
    }

    /// <summary>Copies rows of a matrix into strips of the given height, each stored column by column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Pack(in Strided source, int rows, int depth, int height, int stripStep, double* target)
    {
        nint rowStep = source.RowStep, columnStep = source.ColumnStep;
        int whole = rows / height * height;
        for (int k = 0; k < depth && rowStep == 1; k++)
        {
            double* from = source.Origin + (k * columnStep), to = target + (k * height);
            for (double* end = from + whole; from < end; from += height, to += stripStep)
            {
                Unsafe.CopyBlockUnaligned(to, from, (uint)(height * sizeof(double)));
            }

            for (int i = 0; i < rows - whole && height >= TSimd.Count; i += TSimd.Count)
            {
                TSimd.Store(TSimd.Load(from + i, TSimd.Mask(0, rows - whole - i)), to + i);
            }
        }

        for (int top = rowStep != 1 ? 0 : height < TSimd.Count ? whole : rows; top < rows; top += height)
        {
            double* strip = target + (top / height * stripStep);
            for (int i = 0; i < Math.Min(height, rows - top); i += 2)
            {
                // A row past the end repeats the last one; its results are never written.
                double* first = source.Origin + (Math.Min(top + i, rows - 1) * rowStep), second =
                    source.Origin + (Math.Min(top + i + 1, rows - 1) * rowStep);
                for (double* to = strip + i, end =
                    to + (depth * height); to < end; to += height, first += columnStep, second += columnStep)
                {
                    (to[0], to[1]) = (*first, *second);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackRows(in Strided a, int rows, int depth, double* target) =>
        Pack(a, rows, depth, Tile<TSimd>.Rows, Tile<TSimd>.Rows * depth, target);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void PackColumns(in Strided b, int columns, int depth, double* target) =>
        Pack(b.Transposed, columns, depth, Columns, Columns * (depth + Skew), target);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void MultiplyTile<TEdge>(Sliver* sliver, double* a, nint aStep, double* c, int first, int rows)
        where TEdge : struct, ICount
    {
        if (rows > 2 * TSimd.Count)
        {
            Tile<TSimd>.Multiply<Three, TEdge>(sliver, a, aStep, c, first, rows);
        }
        else if (rows > TSimd.Count)
        {
            Tile<TSimd>.Multiply<Two, One>(sliver, a, aStep, c, first, rows);
        }
        else
        {
            Tile<TSimd>.Multiply<One, One>(sliver, a, aStep, c, first, rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunBlock(in Product product)
    {
        if ((sinceCheck += Math.BigMul(product.Rows, product.Columns * product.Depth)) > BetweenChecks)
        {
            sinceCheck = 0;
            Interruption.Check();
        }

        int height = Tile<TSimd>.Rows, depth = product.Depth, firstRow = Math.Max(0, product.Diagonal);
        bool isCompact = Math.Abs(product.A.ColumnStep) * depth <= Compact;
        bool packA = product.A.RowStep != 1 || product.Columns > (isCompact ? 26 : 2) * Columns;
        bool packB = Math.Abs(product.B.RowStep) * depth > Compact && product.Rows > 2 * height;
        int blockRows = !packA ? product.Rows
            : Math.Min(product.Rows + height - 1, Math.Min(480, BlockArea / Math.Max(depth, 1))) / height * height;
        double* a = packA ? Room(ref packedA, blockRows * depth) : null;
        double* b = packB ? Room(ref packedB, (product.Columns + Columns) * (depth + Skew)) : null;
        var sliver = new Sliver { Alpha = product.Alpha, Beta = product.Beta, CStep = product.C.ColumnStep, Depth = depth };
        nint aStep = packA ? height : product.A.ColumnStep, stripStep = packA ? depth : 1;
        if (packB)
        {
            PackColumns(product.B, product.Columns, depth, b);
        }

        for (int top = firstRow; top < product.Rows; top += blockRows)
        {
            int rows = Math.Min(blockRows, product.Rows - top);
            if (packA)
            {
                PackRows(product.A.From(top, 0), rows, depth, a);
            }

            double* block = packA ? a : product.A.Origin + top;
            for (int j = 0, end = Math.Min(product.Columns, top + rows - product.Diagonal); j < end; j += Columns)
            {
                sliver.B = packB ? new(b + (j * (depth + Skew)), Columns, 1) : product.B.From(0, j);
                sliver.Columns = Math.Min(Columns, product.Columns - j);
                double* c = product.C.Origin + top + (j * sliver.CStep);

                // Whole vectors above the diagonal are skipped.
                int above = j + product.Diagonal - top, i = above > 0 ? above / TSimd.Count * TSimd.Count : 0;
                for (int strip = packA ? i / height * height : i; strip < rows; i = strip += height)
                {
                    int count = Math.Min(strip + height, rows) - i;
                    double* left = block + (strip * stripStep) + (i - strip);
                    if (count == height && above - i <= 1 - Columns)
                    {
                        MultiplyTile<Zero>(&sliver, left, aStep, c + i, 0, height);
                    }
                    else
                    {
                        MultiplyTile<One>(&sliver, left, aStep, c + i, above - i, count);
                    }
                }
            }
        }
    }
}
