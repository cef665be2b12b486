namespace Dikin.Dense;

/// <summary>A pinned matrix with a step, of either sign, in each direction. Transposing and reversing it cost nothing.</summary>
internal readonly unsafe struct Strided(double* origin, nint rowStep, nint columnStep)
{
    public readonly double* Origin = origin;
    public readonly nint RowStep = rowStep, ColumnStep = columnStep;

    public Strided Transposed => new(Origin, ColumnStep, RowStep);

    public ref double this[int row, int column] => ref Origin[(row * RowStep) + (column * ColumnStep)];

    public static Strided Of(double* origin, MatrixView view, Op op = Op.None) =>
        op == Op.None ? new(origin, 1, view.Stride) : new(origin, view.Stride, 1);

    public Strided From(int row, int column) => new(Origin + (row * RowStep) + (column * ColumnStep), RowStep, ColumnStep);
}
