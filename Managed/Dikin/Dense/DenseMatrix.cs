namespace Dikin.Dense;

/// <summary>A column-major matrix that owns its memory.</summary>
internal sealed class DenseMatrix(int rows, int columns)
{
    public int Rows { get; } = rows;

    public int Columns { get; } = columns;

    public double[] Data { get; } = MemoryGuard.Allocate((long)rows * columns, "A dense matrix of the method");

    public MatrixView View => new(Data, Rows, Columns);

    public ref double this[int row, int column] => ref Data[row + (column * Rows)];

    public static implicit operator MatrixView(DenseMatrix matrix) => matrix.View;

    public static DenseMatrix Identity(int order)
    {
        var identity = new DenseMatrix(order, order);
        identity.AddToDiagonal(1);
        return identity;
    }

    public static DenseMatrix From(double[,] values)
    {
        var matrix = new DenseMatrix(values.GetLength(0), values.GetLength(1));
        for (int i = 0; i < matrix.Rows; i++)
        {
            for (int j = 0; j < matrix.Columns; j++)
            {
                matrix[i, j] = values[i, j];
            }
        }

        return matrix;
    }

    public Span<double> Column(int column) => Data.AsSpan(column * Rows, Rows);

    public DenseMatrix Copy()
    {
        var copy = new DenseMatrix(Rows, Columns);
        CopyTo(copy);
        return copy;
    }

    public void CopyTo(DenseMatrix target) => Data.CopyTo(target.Data, 0);

    public double[,] ToArray()
    {
        var values = new double[Rows, Columns];
        for (int i = 0; i < Rows; i++)
        {
            for (int j = 0; j < Columns; j++)
            {
                values[i, j] = this[i, j];
            }
        }

        return values;
    }

    public void AddToDiagonal(double value)
    {
        for (int i = 0; i < Rows; i++)
        {
            this[i, i] += value;
        }
    }

    public void ClearUpper()
    {
        for (int j = 0; j < Columns; j++)
        {
            Column(j)[..j].Clear();
        }
    }

    /// <summary>target = diag(factors) · this.</summary>
    public void ScaleRows(ReadOnlySpan<double> factors, DenseMatrix target)
    {
        for (int j = 0; j < Columns; j++)
        {
            Vectors.Multiply(Column(j), factors, target.Column(j));
        }
    }

    /// <summary>y = op(this) · x.</summary>
    public void Multiply(Op op, ReadOnlySpan<double> x, Span<double> y)
    {
        y.Clear();
        MultiplyAdd(1, op, x, y);
    }

    public void MultiplyAdd(double alpha, Op op, ReadOnlySpan<double> x, Span<double> y)
    {
        if (Data.Length > 0)
        {
            MatrixVector.MultiplyAdd(alpha, View, op, x, y);
        }
    }

    /// <summary>x = (LLᵀ)⁻¹x, where this is L.</summary>
    public void SolveFactored(Span<double> x)
    {
        MatrixVector.Solve(View, Op.None, x);
        MatrixVector.Solve(View, Op.Transpose, x);
    }

    /// <summary>
    /// Cholesky for a matrix that may be singular: a direction whose pivot is mere rounding gets almost no part in a solution.
    /// </summary>
    public bool FactorSemidefinite(DenseKernels kernels)
    {
        const double Rounding = 2e-15;
        double[] signs = new double[Rows], floors = new double[Rows], replacements = new double[Rows];
        for (int i = 0; i < Rows; i++)
        {
            signs[i] = 1;
            floors[i] = Rounding * this[i, i];
            replacements[i] = this[i, i] > 0 ? this[i, i] : 1;
        }

        return kernels.SignedCholesky(View, signs, floors, replacements) >= 0;
    }

    /// <summary>ln det LLᵀ, where this is L.</summary>
    public double LogDeterminantOfFactored()
    {
        double sum = 0;
        for (int i = 0; i < Rows; i++)
        {
            sum += 2 * Math.Log(this[i, i]);
        }

        return sum;
    }

    /// <summary>
    /// Overwrites this with Q, where this = QLᵀ, by modified Gram-Schmidt. Unlike a Cholesky factorization of the Gram matrix it
    /// does not square the condition number. Returns the least share of a column's length that the earlier ones left.
    /// </summary>
    public double Orthonormalize(DenseMatrix l)
    {
        double least = 1;
        for (int j = 0; j < Columns; j++)
        {
            Interruption.Check(j, every: 32);
            Span<double> column = Column(j);
            double before = Vectors.Norm(column);
            for (int k = 0; k < j; k++)
            {
                l[j, k] = Vectors.Dot(Column(k), column);
                Vectors.AddScaled(-l[j, k], Column(k), column);
            }

            l[j, j] = Vectors.Norm(column);
            if (!(l[j, j] > 0 && double.IsFinite(l[j, j])))
            {
                return 0;
            }

            least = Math.Min(least, l[j, j] / before);
            Vectors.Scale(1 / l[j, j], column, column);
        }

        return least;
    }
}
