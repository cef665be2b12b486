using Dikin.Cones;
using Dikin.Problems;

namespace Dikin.Explaining;

/// <summary>The least part of a problem that can be dropped: one equality, one inequality, or any other cone.</summary>
/// <param name="First">Its first row.</param>
/// <param name="Cone">The cone of its rows alone.</param>
internal readonly record struct Piece(int First, Cone Cone)
{
    public static readonly Cone Equality = new ZeroCone(1), Inequality = new NonnegativeCone(1);

    public RowRange Rows => new(First, Cone.Dimension);

    /// <summary>The pieces of a problem in order, without the rows that are switched off.</summary>
    public static Piece[] Split(Problem problem)
    {
        List<Piece> pieces = [];
        int row = 0;
        foreach (Cone cone in problem.ConeArray)
        {
            Cone own = LeastPartOf(cone);
            for (int end = row + cone.Dimension; row < end; row += own.Dimension)
            {
                if (double.IsFinite(problem.RightSide[row]))
                {
                    pieces.Add(new Piece(row, own));
                }
            }
        }

        return [.. pieces];
    }

    /// <summary>The piece that a row belongs to.</summary>
    public static Piece Holding(Problem problem, ConeIndex rows, int row)
    {
        int index = rows.Find(row).Cone;
        Cone cone = problem.ConeArray[index];
        return new Piece(cone.IsSeparable ? row : rows.FirstRow(index), LeastPartOf(cone));
    }

    public ReadOnlySpan<double> Of(ReadOnlySpan<double> vector) => vector.Slice(First, Cone.Dimension);

    private static Cone LeastPartOf(Cone cone) => !cone.IsSeparable ? cone : cone.IsEquality ? Equality : Inequality;
}
