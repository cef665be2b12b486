using Dikin.Cones;
using Dikin.Dense;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Explaining;

/// <summary>A problem's constraints row by row, with the size of each and the way to loosen it.</summary>
internal sealed class ProblemRows(Problem problem)
{
    private readonly SparseMatrix byRow = problem.A.Transpose();

    public Problem Problem => problem;

    public ReadOnlySpan<int> Columns(int row) => byRow.Indices.AsSpan(byRow.Starts[row]..byRow.Starts[row + 1]);

    public ReadOnlySpan<double> Entries(int row, int count = 1) =>
        byRow.Entries.AsSpan(byRow.Starts[row]..byRow.Starts[row + count]);

    /// <summary>The largest coefficient, or without any, the largest right side.</summary>
    public double SizeOf(Piece piece) =>
        Vectors.MaxAbs(Entries(piece.First, piece.Cone.Dimension)) is > 0 and double size ? size
        : Vectors.MaxAbs(piece.Of(problem.B)) is > 0 and double side ? side
        : 1;

    /// <summary>
    /// A direction in which b can move until the piece holds, whatever x is. Null for an equality and for a user's own cone.
    /// </summary>
    public double[]? Inward(Piece piece)
    {
        var direction = new double[piece.Cone.Dimension];
        switch (piece.Cone)
        {
            case NonnegativeCone or SecondOrderCone or InfinityNormCone or OneNormCone:
            case RotatedSecondOrderCone when IsPositiveConstant(piece.First + 1):
                direction[0] = 1;
                return direction;
            case RotatedSecondOrderCone:
                return SampledCones.Ones(2, direction.Length);
            case PowerCone power:
                return SampledCones.Ones(power.Weights.Length, direction.Length);
            case DualPowerCone power:
                return SampledCones.Ones(power.Weights.Length, direction.Length);
            case ExponentialCone or DualExponentialCone:
                return [-1, 1, 1];
            case SemidefiniteCone matrix:
                Svec.Identity(matrix.Order, direction);
                return direction;
            default:
                return null;
        }
    }

    /// <summary>The pieces alone and in the given order, without an objective or the variables that they do not use.</summary>
    public Problem Restrict(IEnumerable<Piece> pieces)
    {
        var builder = new ProblemBuilder(this);
        foreach (Piece piece in pieces)
        {
            builder.Copy(piece);
        }

        return builder.ToProblem();
    }

    private bool IsPositiveConstant(int row) => problem.RightSide[row] > 0 && !Entries(row).ContainsAnyExcept(0);
}
