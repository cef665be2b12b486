using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>Checks of dense arguments, with messages that name the entry at fault.</summary>
internal static class Require
{
    public static void That(bool condition, string fault)
    {
        if (!condition)
        {
            throw new ArgumentException(fault);
        }
    }

    public static double[] Vector(ReadOnlySpan<double> values, int length, string name)
    {
        That(values.Length == length, $"{name} has {values.Length} entries, but needs {length}.");
        for (int i = 0; i < length; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                throw new ArgumentException($"{name}[{i}] is {values[i]}; it must be finite.");
            }
        }

        return values.ToArray();
    }

    public static void Ordered(double[] lower, double[] upper, Func<int, string> name)
    {
        for (int k = 0; k < lower.Length; k++)
        {
            if (lower[k] > upper[k])
            {
                throw new ArgumentException($"The lower bound on {name(k)} is {lower[k]}, above its upper bound {upper[k]}.");
            }
        }
    }

    public static DenseMatrix Matrix(double[,] values, int rows, int columns, string name)
    {
        ArgumentNullException.ThrowIfNull(values, name);
        DenseMatrix matrix = DenseMatrix.From(values);
        That(
            (matrix.Rows, matrix.Columns) == (rows, columns),
            $"{name} is {matrix.Rows} by {matrix.Columns}, but must be {rows} by {columns}.");
        int at = Array.FindIndex(matrix.Data, value => !double.IsFinite(value));
        return at < 0
            ? matrix
            : throw new ArgumentException($"{name}[{at % rows}, {at / rows}] is {matrix.Data[at]}; it must be finite.");
    }

    /// <summary>Also removes any asymmetry that is due to rounding.</summary>
    public static DenseMatrix Symmetric(double[,] values, int order, string name)
    {
        const double Rounding = 1e-10;
        DenseMatrix matrix = Matrix(values, order, order, name);
        for (int j = 0; j < order; j++)
        {
            for (int i = j + 1; i < order; i++)
            {
                double size = Math.Abs(matrix[i, j]) + Math.Sqrt(Math.Abs(matrix[i, i] * matrix[j, j]));
                if (Math.Abs(matrix[i, j] - matrix[j, i]) > Rounding * size)
                {
                    throw new ArgumentException(
                        $"{name} is not symmetric: [{i}, {j}] is {matrix[i, j]}, and [{j}, {i}] is {matrix[j, i]}.");
                }

                matrix[i, j] = matrix[j, i] = (matrix[i, j] + matrix[j, i]) / 2;
            }
        }

        return matrix;
    }
}
