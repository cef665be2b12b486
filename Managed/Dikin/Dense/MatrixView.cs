namespace Dikin.Dense;

/// <summary>A column-major window onto memory that someone else owns.</summary>
internal readonly ref struct MatrixView
{
    public MatrixView(Span<double> data, int rows, int columns)
        : this(data, rows, columns, rows)
    {
    }

    public MatrixView(Span<double> data, int rows, int columns, int stride)
    {
        // The kernels use unchecked pointers, so this slice is their bounds check.
        Data = rows == 0 || columns == 0 ? default : data[..checked(((columns - 1) * stride) + rows)];
        Rows = rows;
        Columns = columns;
        Stride = stride;
    }

    public Span<double> Data { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The distance between the starts of neighbouring columns.</summary>
    public int Stride { get; }

    public ref double this[int row, int column] => ref Data[row + (column * Stride)];

    public Span<double> Column(int column) => Rows == 0 ? default : Data.Slice(column * Stride, Rows);

    public MatrixView Block(int row, int column, int rows, int columns) =>
        new(rows == 0 || columns == 0 ? default : Data[(row + (column * Stride))..], rows, columns, Stride);

    public unsafe void TransposeTo(MatrixView target)
    {
        fixed (double* from = Data, to = target.Block(0, 0, Columns, Rows).Data)
        {
            // Eight columns at a time fill whole cache lines of the target.
            nint step = Stride;
            for (int j = 0; j < Columns; j += 8)
            {
                int count = Math.Min(8, Columns - j);
                double* source = from + (j * step), line = to + j;
                for (int i = 0; i < Rows; i++, source++, line += target.Stride)
                {
                    for (int k = 0; k < count; k++)
                    {
                        line[k] = source[k * step];
                    }
                }
            }
        }
    }
}
