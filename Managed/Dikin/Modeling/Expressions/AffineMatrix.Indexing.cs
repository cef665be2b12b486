namespace Dikin.Modeling;

// Rows and columns are each picked by an index, a range or a list. An index leaves a vector, as in NumPy.
public partial class AffineMatrix
{
    /// <summary>One entry, which may be counted from the end: m[^1, 0].</summary>
    public Affine this[Index row, Index column] => this[row.GetOffset(Rows), column.GetOffset(Columns)];

    /// <summary>Part of a row: m[0, ..].</summary>
    public AffineVector this[Index row, Range columns] => this[row, Indices(columns, Columns)];

    /// <summary>Some entries of a row: m[0, [1, 3]].</summary>
    public AffineVector this[Index row, IEnumerable<int> columns] => this[[row.GetOffset(Rows)], columns].Entries;

    /// <summary>Part of a column: m[.., 0].</summary>
    public AffineVector this[Range rows, Index column] => this[Indices(rows, Rows), column];

    /// <summary>Some entries of a column: m[[1, 3], 0].</summary>
    public AffineVector this[IEnumerable<int> rows, Index column] => this[rows, [column.GetOffset(Columns)]].Entries;

    /// <summary>A block: m[0..1, 0..2].</summary>
    public AffineMatrix this[Range rows, Range columns] => this[Indices(rows, Rows), Indices(columns, Columns)];

    /// <summary>Some rows: m[[0, 2], ..].</summary>
    public AffineMatrix this[IEnumerable<int> rows, Range columns] => this[rows, Indices(columns, Columns)];

    /// <summary>Some columns: m[.., [0, 2]].</summary>
    public AffineMatrix this[Range rows, IEnumerable<int> columns] => this[Indices(rows, Rows), columns];

    /// <summary>The submatrix where these rows and these columns cross: m[[0, 2], [1, 3]].</summary>
    public AffineMatrix this[IEnumerable<int> rows, IEnumerable<int> columns]
    {
        get
        {
            int[] down = [.. rows], across = [.. columns];
            return new AffineMatrix(down.Length, across.Length, (i, j) => At(down[i], across[j]));
        }
    }

    /// <summary>The entries at these places, in their order: m[[(0, 1), (2, 3)]].</summary>
    public AffineVector this[IEnumerable<(int Row, int Column)> places] =>
        new([.. places.Select(place => At(place.Row, place.Column))]);

    private static IEnumerable<int> Indices(Range range, int count)
    {
        int start = range.Start.GetOffset(count), end = range.End.GetOffset(count);
        return 0 <= start && start <= end && end <= count
            ? Enumerable.Range(start, end - start)
            : throw new ArgumentOutOfRangeException(nameof(range), $"The range {range} is outside 0..{count}.");
    }
}
