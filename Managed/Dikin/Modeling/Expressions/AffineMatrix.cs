using System.Runtime.CompilerServices;
using Dikin.Cones;

namespace Dikin.Modeling;

/// <summary>An immutable matrix of affine expressions. A two-dimensional or jagged array of numbers converts to it.</summary>
public partial class AffineMatrix
{
    internal AffineMatrix(int rows, int columns, Func<int, int, Node> entry)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((long)rows * columns, Array.MaxLength);
        Rows = rows;
        Columns = columns;
        Nodes = new Node[rows * columns];
        Span<Node> nodes = Nodes;
        for (int i = 0, k = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                nodes[k++] = entry(i, j);
            }
        }
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The number of columns.</summary>
    public int Columns { get; }

    /// <summary>All the entries, row after row.</summary>
    public AffineVector Entries => new(Nodes);

    /// <summary>The entries [i, i].</summary>
    public AffineVector Diagonal => new([.. Enumerable.Range(0, Math.Min(Rows, Columns)).Select(i => At(i, i))]);

    /// <summary>A new array of the values at the last solution.</summary>
    /// <exception cref="InvalidOperationException">The model is unsolved, infeasible or unbounded.</exception>
    public double[,] Value => ToArray(Tape.ValuesOf(Nodes), Rows, Columns);

    internal Node[] Nodes { get; }

    internal int TriangleSize => (int)((long)Rows * (Rows + 1) / 2);

    /// <summary>One entry, counted from 0.</summary>
    [OverloadResolutionPriority(1)]
    public Affine this[int row, int column] => new(At(row, column));

    /// <summary>The matrix with these entries, indexed [row, column].</summary>
    public static AffineMatrix FromEntries(Affine[,] entries)
    {
        ArgumentNullException.ThrowIfNull(entries);
        return new AffineMatrix(entries.GetLength(0), entries.GetLength(1), (i, j) => ScalarExpression.NodeOf(entries[i, j]));
    }

    /// <summary>The matrix made of blocks, indexed [row, column].</summary>
    /// <exception cref="ArgumentException">Blocks side by side differ in height, or blocks above each other in width.</exception>
    public static AffineMatrix FromBlocks(AffineMatrix[,] blocks)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        ArgumentOutOfRangeException.ThrowIfZero(blocks.Length);
        for (int k = 0; k < blocks.Length; k++)
        {
            (int i, int j) = Math.DivRem(k, blocks.GetLength(1));
            AffineMatrix block = Given(blocks[i, j]);
            int height = blocks[i, 0].Rows;
            int width = blocks[0, j].Columns;
            if (block.Rows != height || block.Columns != width)
            {
                throw new ArgumentException(
                    $"Block [{i}, {j}] is {block.Rows} × {block.Columns}, but its place is {height} × {width}.", nameof(blocks));
            }
        }

        (int Block, int At)[] rows = Places(blocks.GetLength(0), i => blocks[i, 0].Rows);
        (int Block, int At)[] columns = Places(blocks.GetLength(1), j => blocks[0, j].Columns);
        return new(rows.Length, columns.Length, (i, j) => blocks[rows[i].Block, columns[j].Block].At(rows[i].At, columns[j].At));

        static (int, int)[] Places(int count, Func<int, int> size) =>
            [.. from block in Enumerable.Range(0, count) from at in Enumerable.Range(0, size(block)) select (block, at)];
    }

    /// <summary>One row, counted from 0.</summary>
    public AffineVector Row(int row) => new([.. Enumerable.Range(0, Columns).Select(j => At(row, j))]);

    /// <summary>One column, counted from 0.</summary>
    public AffineVector Column(int column) => new([.. Enumerable.Range(0, Rows).Select(i => At(i, column))]);

    /// <summary>The transpose.</summary>
    public AffineMatrix Transpose() => new(Columns, Rows, (i, j) => At(j, i));

    /// <summary>The matrix that the entries, taken row after row, fill row after row.</summary>
    /// <exception cref="ArgumentException">It has another number of entries.</exception>
    public AffineMatrix Reshape(int rows, int columns) => Entries.Reshape(rows, columns);

    /// <summary>
    /// The constraint that the matrix lies in a cone whose rows are laid out as a <see cref="SemidefiniteCone"/>'s.
    /// </summary>
    /// <exception cref="ArgumentException">The matrix is not symmetric, or its triangle does not fill the cone.</exception>
    public MatrixConstraint In(Cone cone)
    {
        ArgumentNullException.ThrowIfNull(cone);
        Symmetry.Require(this, "Membership in a cone");
        return cone.Dimension == TriangleSize
            ? new MatrixConstraint(cone, this, isPacked: true, () => $"{NodeText.Brief(this)} in {cone.GetType().Name}")
            : throw new ArgumentException(
                $"The triangle has {TriangleSize} entries, but the cone has dimension {cone.Dimension}.");
    }

    /// <summary>The size and the entries, shortened if they are many.</summary>
    public override string ToString() => $"{Rows} × {Columns} {NodeText.Of(Nodes)}";

    internal static AffineMatrix Given(AffineMatrix matrix) => matrix ?? throw new ArgumentNullException(nameof(matrix));

    internal static double[,] Rectangular(double[][] rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int columns = rows.FirstOrDefault()?.Length ?? 0, odd = Array.FindIndex(rows, row => row?.Length != columns);
        return odd < 0
            ? ToArray([.. rows.SelectMany(row => row)], rows.Length, columns)
            : throw new ArgumentException(rows[odd] is null
                ? $"Row {odd} of the matrix is null."
                : $"Row {odd} of the matrix has {rows[odd].Length} entries, but row 0 has {columns}.");
    }

    internal static double[,] ToArray(ReadOnlySpan<double> byRows, int rows, int columns)
    {
        var matrix = new double[rows, columns];
        for (int k = 0; k < byRows.Length; k++)
        {
            matrix[k / columns, k % columns] = byRows[k];
        }

        return matrix;
    }

    internal Node At(int row, int column) => (uint)row < (uint)Rows && (uint)column < (uint)Columns
        ? Nodes[(row * Columns) + column]
        : throw new ArgumentOutOfRangeException(
            nameof(row), $"Entry [{row}, {column}] is outside a {Rows} × {Columns} matrix; indices count from 0.");
}
