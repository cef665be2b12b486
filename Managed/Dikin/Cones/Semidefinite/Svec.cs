using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>Moves symmetric matrices between square storage and the rows of a <see cref="SemidefiniteCone"/>.</summary>
internal static class Svec
{
    public const double Root2 = 1.4142135623730951, HalfRoot2 = 0.7071067811865476;

    /// <summary>Transposing tile by tile keeps both sides in the first-level cache.</summary>
    private const int Tile = 32;

    private const int WorthSimd = 12;

    /// <summary>The entries of a lower triangle.</summary>
    public static int Length(int order) => (int)((long)order * (order + 1) / 2);

    /// <summary>The row of an entry from either triangle.</summary>
    public static int Index(int row, int column, int order)
    {
        (int i, int j) = (Math.Max(row, column), Math.Min(row, column));
        return (int)((long)j * ((2L * order) - j - 1) / 2) + i;
    }

    public static void Identity(int order, Span<double> packed)
    {
        packed.Clear();
        for (int j = 0, at = 0; j < order; at += order - j++)
        {
            packed[at] = 1;
        }
    }

    /// <summary>The matrix may be only the first columns of a square one.</summary>
    public static void UnpackLower(ReadOnlySpan<double> packed, MatrixView matrix)
    {
        for (int j = 0, at = 0, n = matrix.Rows; j < matrix.Columns; at += n - j++)
        {
            Span<double> column = matrix.Column(j)[j..];
            if (column.Length >= WorthSimd)
            {
                Vectors.Scale(HalfRoot2, packed.Slice(at, column.Length), column);
            }
            else
            {
                for (int i = 1; i < column.Length; i++)
                {
                    column[i] = HalfRoot2 * packed[at + i];
                }
            }

            column[0] = packed[at];
        }
    }

    public static void Unpack(ReadOnlySpan<double> packed, MatrixView matrix)
    {
        UnpackLower(packed, matrix);
        ForEachPair<Mirror>(matrix);
    }

    /// <summary>Copies the lower triangle to the upper.</summary>
    public static void MirrorLower(MatrixView matrix) => ForEachPair<Mirror>(matrix);

    public static void Transpose(MatrixView matrix) => ForEachPair<Swap>(matrix);

    /// <summary>Overwrites the lower triangle with that of ½(M + Mᵀ).</summary>
    public static void Symmetrize(MatrixView matrix) => ForEachPair<Average>(matrix);

    /// <summary>packed += weight·svec(M), from the lower triangle of M.</summary>
    public static void AddLower(double weight, MatrixView matrix, Span<double> packed)
    {
        for (int j = 0, at = 0, n = matrix.Rows; j < n; at += n - j++)
        {
            Span<double> column = matrix.Column(j)[j..], target = packed.Slice(at, column.Length);
            double diagonal = target[0] + (weight * column[0]);
            if (column.Length >= WorthSimd)
            {
                Vectors.AddScaled(weight * Root2, column, target);
            }
            else
            {
                for (int i = 1; i < column.Length; i++)
                {
                    target[i] += weight * Root2 * column[i];
                }
            }

            target[0] = diagonal;
        }
    }

    private static unsafe void ForEachPair<TAction>(MatrixView matrix)
        where TAction : struct, IPairAction
    {
        // Squares of four by four are transposed in registers; the diagonal ones and the last rows go entry by entry.
        nint n = matrix.Rows, stride = matrix.Stride, whole = Avx.IsSupported ? n & ~3 : 0;
        fixed (double* data = matrix.Data)
        {
            for (nint left = 0; left < whole; left += Tile)
            {
                for (nint top = left; top < whole; top += Tile)
                {
                    for (nint j = left, right = Math.Min(left + Tile, whole); j < right; j += 4)
                    {
                        for (nint i = Math.Max(top, j + 4), bottom = Math.Min(top + Tile, whole); i < bottom; i += 4)
                        {
                            TAction.Apply(data + i + (j * stride), data + j + (i * stride), stride);
                        }
                    }
                }
            }

            for (nint i = 1; i < n; i++)
            {
                for (nint j = i < whole ? i & ~3 : 0; j < i; j++)
                {
                    TAction.Apply(ref data[i + (j * stride)], ref data[j + (i * stride)]);
                }
            }
        }
    }

    private unsafe interface IPairAction
    {
        static abstract void Apply(ref double lower, ref double upper);

        /// <summary>The same on two squares of four by four.</summary>
        static abstract void Apply(double* lower, double* upper, nint stride);
    }

    private readonly unsafe struct Mirror : IPairAction
    {
        public static void Apply(ref double lower, ref double upper) => upper = lower;

        public static void Apply(double* lower, double* upper, nint stride) =>
            Square.Transposed(lower, stride).Store(upper, stride);
    }

    private readonly unsafe struct Swap : IPairAction
    {
        public static void Apply(ref double lower, ref double upper) => (lower, upper) = (upper, lower);

        public static void Apply(double* lower, double* upper, nint stride)
        {
            Square below = Square.Transposed(lower, stride);
            Square.Transposed(upper, stride).Store(lower, stride);
            below.Store(upper, stride);
        }
    }

    private readonly unsafe struct Average : IPairAction
    {
        public static void Apply(ref double lower, ref double upper) => lower = 0.5 * (lower + upper);

        public static void Apply(double* lower, double* upper, nint stride)
        {
            Square above = Square.Transposed(upper, stride);
            (0.5 * (above.A + Vector256.Load(lower))).Store(lower);
            (0.5 * (above.B + Vector256.Load(lower + stride))).Store(lower + stride);
            (0.5 * (above.C + Vector256.Load(lower + (2 * stride)))).Store(lower + (2 * stride));
            (0.5 * (above.D + Vector256.Load(lower + (3 * stride)))).Store(lower + (3 * stride));
        }
    }

    /// <summary>Four columns of four.</summary>
    private readonly unsafe record struct Square(
        Vector256<double> A, Vector256<double> B, Vector256<double> C, Vector256<double> D)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Square Transposed(double* source, nint stride)
        {
            Vector256<double> a = Vector256.Load(source), b = Vector256.Load(source + stride);
            Vector256<double> c = Vector256.Load(source + (2 * stride)), d = Vector256.Load(source + (3 * stride));
            (a, b, c, d) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
            return new(Avx.Permute2x128(a, c, 0x20), Avx.Permute2x128(b, d, 0x20),
                Avx.Permute2x128(a, c, 0x31), Avx.Permute2x128(b, d, 0x31));
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Store(double* target, nint stride)
        {
            A.Store(target);
            B.Store(target + stride);
            C.Store(target + (2 * stride));
            D.Store(target + (3 * stride));
        }
    }
}
