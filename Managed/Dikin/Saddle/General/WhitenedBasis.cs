using Dikin.Dense;

namespace Dikin.Saddle;

/// <summary>
/// A basis N of a subspace in which a Hessian is the identity. A barrier's Hessian reaches condition numbers of 1e20, beyond any
/// factorization, but in the basis of the step before it stays well conditioned.
/// </summary>
internal sealed class WhitenedBasis(Subspace subspace, DenseKernels kernels)
{
    private readonly DenseMatrix gram = new(subspace.Basis.Columns, subspace.Basis.Columns);
    private readonly double[] diagonal = new double[subspace.Basis.Columns], coordinates = new double[subspace.Basis.Columns];

    public DenseMatrix Columns { get; } = subspace.Basis.Copy();

    public int Size => gram.Rows;

    /// <summary>Adapts the basis to H, where <paramref name="form"/> gets N and writes the lower triangle of NᵀHN.</summary>
    /// <returns>False if H is not positive definite.</returns>
    public bool Adapt(Action<DenseMatrix, DenseMatrix> form)
    {
        const int Passes = 4;
        const double Shift = 1e-11, SoundPivot = 1e-8;
        for (int pass = 0; pass < Passes; pass++)
        {
            bool shifted = !Factor(form, 0);
            if (shifted && (pass > 0 || !Factor(form, Shift)))
            {
                break;
            }

            kernels.SolveRight(gram, Op.Transpose, Columns);
            bool sound = !shifted;
            for (int j = 0; j < Size; j++)
            {
                subspace.Project(Columns.Column(j));
                sound &= gram[j, j] * gram[j, j] > SoundPivot * diagonal[j];
            }

            if (sound)
            {
                return true;
            }
        }

        subspace.Basis.CopyTo(Columns);
        return false;
    }

    /// <summary>d = H⁻¹r, within the subspace.</summary>
    public void Solve(ReadOnlySpan<double> r, Span<double> d)
    {
        Columns.Multiply(Op.Transpose, r, coordinates);
        Columns.Multiply(Op.None, coordinates, d);
    }

    private bool Factor(Action<DenseMatrix, DenseMatrix> form, double shift)
    {
        form(Columns, gram);
        for (int j = 0; j < Size; j++)
        {
            diagonal[j] = gram[j, j] *= 1 + shift;
        }

        return kernels.Cholesky(gram);
    }
}
