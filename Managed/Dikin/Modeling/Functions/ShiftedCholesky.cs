using System.Numerics.Tensors;
using Dikin.Dense;

namespace Dikin.Modeling;

/// <summary>
/// Q + δD = LLᵀ for a Q that may be singular, where D is Q's diagonal and δ is as small as lets the factorization through. L is
/// triangular whatever the rank, so it has one pattern for every Q.
/// </summary>
internal sealed class ShiftedCholesky(int order)
{
    private const double LeastShift = 1e-15, Growth = 4;

    private readonly DenseKernels kernels = DenseKernels.Create();
    private readonly DenseMatrix scaled = new(order, order);
    private readonly double[] roots = new double[order];
    private readonly bool[] isZero = new bool[order];

    /// <summary>The δ of the last factorization.</summary>
    public double Shift { get; private set; }

    /// <summary>An entry of L, on or below the diagonal. A zero row of Q has a zero row here.</summary>
    public double this[int row, int column] => isZero[row] ? 0 : roots[row] * scaled[row, column];

    /// <summary>False if Q needs more than the largest shift.</summary>
    public bool Factor(ReadOnlySpan<double> q, double largestShift)
    {
        double largest = Vectors.MaxAbs(q);
        for (int j = 0; j < order; j++)
        {
            // A diagonal entry that is not positive has no scale of its own.
            isZero[j] = q[j * (order + 1)] <= 0;
            roots[j] = Math.Sqrt(!isZero[j] ? q[j * (order + 1)] : largest > 0 ? largest : 1);
        }

        for (double shift = 0; shift <= largestShift; shift = Math.Max(LeastShift, Growth * shift))
        {
            for (int j = 0; j < order; j++)
            {
                TensorPrimitives.Divide(q.Slice(j * order, order), roots, scaled.Column(j));
                TensorPrimitives.Divide(scaled.Column(j), roots[j], scaled.Column(j));
            }

            scaled.AddToDiagonal(shift);
            if (kernels.Cholesky(scaled))
            {
                Shift = shift;
                return true;
            }
        }

        return false;
    }

    /// <summary>xᵀ(Q + δD)⁻¹x.</summary>
    public double InverseForm(ReadOnlySpan<double> x)
    {
        var y = new double[order];
        TensorPrimitives.Divide(x, roots, y);
        kernels.SolveLeft(scaled, Op.None, new MatrixView(y, order, 1));
        return TensorPrimitives.SumOfSquares<double>(y);
    }
}
