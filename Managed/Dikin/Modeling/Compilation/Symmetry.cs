using Dikin.Cones;
using Dikin.Dense;

namespace Dikin.Modeling;

/// <summary>
/// Tests a matrix of expressions for symmetry, and moves it to and from the rows of a <see cref="SemidefiniteCone"/>.
/// </summary>
internal static class Symmetry
{
    /// <summary>Why the matrix is not symmetric, or null.</summary>
    public static string? Fault(AffineMatrix matrix) =>
        matrix.Rows != matrix.Columns ? $"it is {matrix.Rows} × {matrix.Columns}"
        : Mismatch(matrix) is (int i, int j) ? $"entry [{i}, {j}] is {matrix.At(i, j)} and entry [{j}, {i}] is {matrix.At(j, i)}"
        : null;

    /// <summary>
    /// An entry of a square matrix that differs from its mirror image, or null. Two entries may be one polynomial written in two
    /// ways, so they are compared at an arbitrary point, where different polynomials all but surely differ.
    /// </summary>
    /// <remarks>The variables are first zero and then huge, so that large constants cannot hide their coefficients.</remarks>
    public static (int Row, int Column)? Mismatch(AffineMatrix matrix) =>
        IsPlain(matrix) ? null : MismatchAt(matrix, scale: 0) ?? MismatchAt(matrix, scale: 1e60);

    public static AffineMatrix Require(AffineMatrix matrix, string user) =>
        Fault(matrix) is { } fault ? throw new ArgumentException($"{user} needs a symmetric matrix, but {fault}.") : matrix;

    /// <summary>Whether each entry is the very expression or number of its mirror image.</summary>
    public static bool IsPlain(AffineMatrix matrix)
    {
        bool isPlain = matrix.Rows == matrix.Columns;
        for (int i = 0; i < matrix.Rows && isPlain; i++)
        {
            for (int j = 0; j < i; j++)
            {
                isPlain &= Node.AreSame(matrix.At(i, j), matrix.At(j, i));
            }
        }

        return isPlain;
    }

    /// <summary>The symmetric matrix with this lower triangle, which is made column by column.</summary>
    public static AffineMatrix FromLower(int order, Func<int, int, Node> entry)
    {
        AffineMatrix upper = new(order, order, (i, j) => i <= j ? entry(j, i) : Constant.Zero);
        return new AffineMatrix(order, order, (i, j) => upper.At(Math.Min(i, j), Math.Max(i, j)));
    }

    /// <summary>The entry of the lower triangle that a packed row stands for.</summary>
    public static (int Row, int Column) PlaceOf(int packed, int order)
    {
        int column = 0;
        while (packed >= order - column)
        {
            packed -= order - column;
            column++;
        }

        return (column + packed, column);
    }

    public static Node[] Pack(AffineMatrix matrix)
    {
        var packed = new Node[Svec.Length(matrix.Rows)];
        for (int j = 0, at = 0; j < matrix.Rows; j++)
        {
            for (int i = j; i < matrix.Rows; i++)
            {
                packed[at++] = WeightedSum.Of(i == j ? 1 : Svec.Root2, matrix.At(i, j));
            }
        }

        return packed;
    }

    public static double[,] Unpack(ReadOnlySpan<double> packed, int order)
    {
        var square = new double[order * order];
        Svec.Unpack(packed, new MatrixView(square, order, order));
        return AffineMatrix.ToArray(square, order, order);
    }

    private static (int, int)? MismatchAt(AffineMatrix matrix, double scale)
    {
        const double Rounding = 1e-10, Cancellation = 1e-14;
        int n = matrix.Rows;
        double[] m = Tape.ValuesOf(matrix.Nodes, symbol => (symbol.HasVariables ? scale : 1) * Arbitrary(symbol));
        double floor = Cancellation * Vectors.MaxAbs(m);
        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
            {
                double size = Math.Abs(m[(i * n) + j]) + Math.Sqrt(Math.Abs(m[i * (n + 1)] * m[j * (n + 1)]));
                if (Math.Abs(m[(i * n) + j] - m[(j * n) + i]) > floor + (Rounding * size))
                {
                    return (i, j);
                }
            }
        }

        return null;
    }

    /// <summary>A number from 1 to 2, by a hash that is not linear in the index.</summary>
    private static double Arbitrary(Symbol symbol)
    {
        ulong bits = (((ulong)symbol.Index * 2) + (symbol.HasVariables ? 1UL : 2UL)) * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
        return 1 + ((bits ^ (bits >> 29)) / (double)ulong.MaxValue);
    }
}
