using Dikin.Dense;

namespace Dikin.Tests.Dense;

/// <summary>A test matrix with naive arithmetic. NaNs pad its columns, so a stray read or write shows.</summary>
internal sealed class Sheet
{
    private const int Padding = 3;
    private readonly double[] data;

    public Sheet(int rows, int columns, Func<int, int, double> entry)
    {
        (Rows, Columns) = (rows, columns);
        data = new double[(rows + Padding) * columns];
        for (int at = 0; at < data.Length; at++)
        {
            (int j, int i) = Math.DivRem(at, rows + Padding);
            data[at] = i < rows ? entry(i, j) : double.NaN;
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    public MatrixView View => new(data, Rows, Columns, Rows + Padding);

    public ref double this[int row, int column] => ref data[row + (column * (Rows + Padding))];

    public static Sheet Random(Random random, int rows, int columns) => new(rows, columns, (_, _) => random.NextDouble() - 0.5);

    /// <summary>A well-conditioned lower trapezoid with a positive diagonal.</summary>
    public static Sheet Factor(Random random, int rows, int columns) => new(
        rows, columns, (i, j) => i < j ? 0 : i == j ? 1 + random.NextDouble() : (random.NextDouble() - 0.5) / Math.Sqrt(columns));

    public Sheet Map(Func<int, int, double, double> entry) => new(Rows, Columns, (i, j) => entry(i, j, this[i, j]));

    /// <summary>A copy with NaN above the diagonal, where the kernels must not go.</summary>
    public Sheet Lower() => Map((i, j, value) => i < j ? double.NaN : value);

    public Sheet With(Op op) => op == Op.None ? Map((_, _, value) => value) : new(Columns, Rows, (i, j) => this[j, i]);

    public Sheet Times(Sheet other) => new(Rows, other.Columns, (i, j) =>
    {
        double sum = 0;
        for (int k = 0; k < Columns; k++)
        {
            sum += this[i, k] * other[k, j];
        }

        return sum;
    });

    /// <summary>L diag(signs) Tᵀ, where this is L and T is its leading square.</summary>
    public Sheet SignedSquare(double[] signs) => Times(new Sheet(Columns, Columns, (i, j) => signs[i] * this[j, i]));

    public void ShouldBe(Sheet expected)
    {
        double error = data.Zip(expected.data, (a, b) => double.IsNaN(a) && double.IsNaN(b) ? 0 : Math.Abs(a - b))
            .Aggregate(0.0, Math.Max);
        Assert.That((Rows, Columns), Is.EqualTo((expected.Rows, expected.Columns)));
        Assert.That(error <= 1e-11, $"A {Rows} × {Columns} result is off by {error}.");
    }
}
