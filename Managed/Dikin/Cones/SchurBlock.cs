using Dikin.Dense;
using Dikin.Sparse;

namespace Dikin.Cones;

/// <summary>
/// A block with too many rows to put in the Newton system: it enters as its Schur complement AᵀH⁻¹A. Only H⁻¹ is at hand,
/// so its targets are in the dual space, dz + H⁻¹ds = -r, and H⁻¹s = z.
/// </summary>
internal abstract class SchurBlock(int dimension, double degree) : ConeBlock(dimension, degree)
{
    /// <summary>
    /// Gives the block its rows of A, without the empty columns, and of b. It keeps the matrix, whose values may change
    /// before each <see cref="ConeBlock.Centre"/>. Every s and ds must stay within the pattern of A, b and the centre.
    /// </summary>
    public abstract void Bind(SparseMatrix columns, ReadOnlySpan<double> b);

    /// <summary>How many columns <see cref="SchurColumns"/> forms in one call; known once the block is bound.</summary>
    public int ColumnsAtOnce { get; protected set; }

    /// <summary>How many threads may form columns at once; likewise.</summary>
    public int Workers { get; protected set; }

    /// <summary>
    /// The columns of AᵀH⁻¹A from the given one on, each from the diagonal down; the result's first row is that one too. It costs
    /// least when the densest columns of A come first.
    /// </summary>
    public abstract void SchurColumns(int worker, int start, MatrixView result);

    /// <summary>result += weight·H⁻¹v. With patternOnly, the entries outside the pattern may be left out.</summary>
    public abstract void AddInverse(double weight, ReadOnlySpan<double> v, Span<double> result, bool patternOnly);
}
