using Dikin.Dense;

namespace Dikin.Cones;

/// <summary>Moves symmetric matrices between square storage and the rows of a <see cref="SemidefiniteCone"/>.</summary>
internal static class Svec
{
    public const double Root2 = 1.4142135623730951, HalfRoot2 = 0.7071067811865476;

    /// <summary>Transposing tile by tile keeps both sides in the first-level cache.</summary>
    private const int Tile = 24;

    public static void Identity(int order, Span<double> packed)
    {
        packed.Clear();
        for (int j = 0, at = 0; j < order; at += order - j++)
        {
            packed[at] = 1;
        }
    }

    public static void UnpackLower(ReadOnlySpan<double> packed, MatrixView matrix)
    {
        const int WorthSimd = 12;
        for (int j = 0, at = 0, n = matrix.Rows; j < n; at += n - j++)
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
            target[0] += weight * column[0];
            for (int i = 1; i < column.Length; i++)
            {
                target[i] += weight * Root2 * column[i];
            }
        }
    }

    private static void ForEachPair<TAction>(MatrixView matrix)
        where TAction : struct, IPairAction
    {
        Span<double> data = matrix.Data;
        int n = matrix.Rows, stride = matrix.Stride;
        for (int left = 0; left < n; left += Tile)
        {
            for (int top = left; top < n; top += Tile)
            {
                for (int j = left, right = Math.Min(left + Tile, n), bottom = Math.Min(top + Tile, n); j < right; j++)
                {
                    for (int i = Math.Max(top, j + 1); i < bottom; i++)
                    {
                        TAction.Apply(ref data[i + (j * stride)], ref data[j + (i * stride)]);
                    }
                }
            }
        }
    }

    private interface IPairAction
    {
        static abstract void Apply(ref double lower, ref double upper);
    }

    private readonly struct Mirror : IPairAction
    {
        public static void Apply(ref double lower, ref double upper) => upper = lower;
    }

    private readonly struct Swap : IPairAction
    {
        public static void Apply(ref double lower, ref double upper) => (lower, upper) = (upper, lower);
    }

    private readonly struct Average : IPairAction
    {
        public static void Apply(ref double lower, ref double upper) => lower = 0.5 * (lower + upper);
    }
}
