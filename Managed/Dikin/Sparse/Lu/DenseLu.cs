using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Sparse;

/// <summary>Partial pivoting on halves of the columns, recursively, so that nearly all of the work is matrix products.</summary>
internal sealed class DenseLu(int n, DenseKernels kernels) : LuFactor
{
    private const int Narrow = 8;
    private readonly double[] values = MemoryGuard.Allocate((long)n * n, "The dense LU factor"), largest = new double[n];
    private readonly int[] exchanges = new int[n];

    private MatrixView A => new(values, n, n);

    public override bool Factor(SparseMatrix matrix, Func<bool> shouldStop)
    {
        Array.Clear(values);
        for (int j = 0; j < n; j++)
        {
            Span<double> column = A.Column(j);
            for (int p = matrix.Starts[j]; p < matrix.Starts[j + 1]; p++)
            {
                column[matrix.Indices[p]] = matrix.Entries[p];
            }

            largest[j] = Vectors.MaxAbs(column);
        }

        return FactorColumns(0, n, shouldStop) && double.IsFinite(Vectors.MaxAbs(values));
    }

    public override void Solve(ReadOnlySpan<double> right, Span<double> solution)
    {
        right.CopyTo(solution);
        Exchange(solution, 0, n);
        for (int j = 0; j < n; j++)
        {
            Vectors.AddScaled(-solution[j], A.Column(j)[(j + 1)..], solution[(j + 1)..]);
        }

        for (int j = n - 1; j >= 0; j--)
        {
            Vectors.AddScaled(-(solution[j] /= A[j, j]), A.Column(j)[..j], solution[..j]);
        }
    }

    private bool FactorColumns(int first, int end, Func<bool> shouldStop)
    {
        if (end - first <= Narrow)
        {
            FactorNarrow(first, end);
            return !shouldStop();
        }

        int middle = (first + end) / 2, left = middle - first, width = end - middle, below = n - middle;
        if (!FactorColumns(first, middle, shouldStop))
        {
            return false;
        }

        ExchangeInColumns(middle, end, first, middle);
        MatrixView corner = A.Block(first, first, left, left), upper = A.Block(first, middle, left, width);

        // The kernel expects L's diagonal of ones where U's is stored. These columns are done with their entries of largest.
        for (int k = 0; k < left; k++)
        {
            largest[first + k] = corner[k, k];
            corner[k, k] = 1;
        }

        kernels.SolveLeft(corner, Op.None, upper);
        for (int k = 0; k < left; k++)
        {
            corner[k, k] = largest[first + k];
        }

        kernels.Gemm(-1, A.Block(middle, first, below, left), Op.None, upper, Op.None, 1, A.Block(middle, middle, below, width));
        bool finished = FactorColumns(middle, end, shouldStop);
        ExchangeInColumns(first, middle, middle, end);
        return finished;
    }

    private void FactorNarrow(int first, int end)
    {
        for (int j = first; j < end; j++)
        {
            Span<double> column = A.Column(j), lower = column[(j + 1)..];
            exchanges[j] = j + TensorPrimitives.IndexOfMaxMagnitude<double>(column[j..]);
            ExchangeInColumns(first, end, j, j + 1);
            column[j] = Math.Abs(column[j]) <= Lost * largest[j] ? Huge : column[j];
            Vectors.Scale(1 / column[j], lower, lower);
            for (int k = j + 1; k < end; k++)
            {
                Vectors.AddScaled(-A[j, k], lower, A.Column(k)[(j + 1)..]);
            }
        }
    }

    private void ExchangeInColumns(int firstColumn, int endColumn, int first, int end)
    {
        for (int j = firstColumn; j < endColumn; j++)
        {
            Exchange(A.Column(j), first, end);
        }
    }

    private void Exchange(Span<double> column, int first, int end)
    {
        for (int k = first; k < end; k++)
        {
            (column[k], column[exchanges[k]]) = (column[exchanges[k]], column[k]);
        }
    }
}
