using static Dikin.Modeling.AffineMatrix;

namespace Dikin.Modeling;

// Matrices made of other matrices and of vectors.
public static partial class Functions
{
    /// <summary>The square matrix with x on its diagonal and zeros elsewhere.</summary>
    public static AffineMatrix Diag(AffineVector x) =>
        new(AffineVector.NodesOf(x).Length, x.Count, (i, j) => i == j ? x.Nodes[i] : Constant.Zero);

    /// <summary>The diagonal of a matrix.</summary>
    public static AffineVector Diag(AffineMatrix x) => Given(x).Diagonal;

    /// <summary>The matrices side by side.</summary>
    /// <exception cref="ArgumentException">There is none, or they differ in height.</exception>
    public static AffineMatrix HStack(params IEnumerable<AffineMatrix> blocks) => Stack([.. blocks], sideBySide: true);

    /// <summary>The matrix with these columns. To join vectors end to end, write [.. x, .. y].</summary>
    /// <exception cref="ArgumentException">There is none, or they differ in length.</exception>
    public static AffineMatrix HStack(params IEnumerable<AffineVector> columns) => HStack(columns.Select(x => x.AsColumn()));

    /// <summary>The matrices one above the other.</summary>
    /// <exception cref="ArgumentException">There is none, or they differ in width.</exception>
    public static AffineMatrix VStack(params IEnumerable<AffineMatrix> blocks) => Stack([.. blocks], sideBySide: false);

    /// <summary>The matrix with these rows.</summary>
    /// <exception cref="ArgumentException">There is none, or they differ in length.</exception>
    public static AffineMatrix VStack(params IEnumerable<AffineVector> rows) => VStack(rows.Select(x => x.AsRow()));

    /// <summary>The Kronecker product, whose block [i, j] is aᵢⱼb. One of the matrices must be free of variables.</summary>
    public static AffineMatrix Kron(AffineMatrix a, AffineMatrix b) => new(
        checked(Given(a).Rows * Given(b).Rows),
        checked(a.Columns * b.Columns),
        (i, j) => Product.Of(a.At(i / b.Rows, j / b.Columns), b.At(i % b.Rows, j % b.Columns)));

    private static AffineMatrix Stack(AffineMatrix[] blocks, bool sideBySide)
    {
        AffineMatrix[,] grid = sideBySide ? new AffineMatrix[1, blocks.Length] : new AffineMatrix[blocks.Length, 1];
        for (int k = 0; k < blocks.Length; k++)
        {
            grid[sideBySide ? 0 : k, sideBySide ? k : 0] = blocks[k];
        }

        return blocks.Length > 0 ? FromBlocks(grid) : throw new ArgumentException("A stack needs at least one block.");
    }

    /// <summary>[A B; Bᵀ C].</summary>
    private static AffineMatrix Bordered(AffineMatrix a, AffineMatrix b, AffineMatrix c) =>
        FromBlocks(new[,] { { a, b }, { b.Transpose(), c } });
}
