using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

internal static class Small
{
    /// <summary>
    /// Minimize qᵀx over rows that each end in their right side: the equalities first, then inequalities aᵀx ≤ b.
    /// </summary>
    public static Problem Linear(double[] q, int equalities, params double[][] rows) => new(
        q, Matrix(q.Length, rows), [.. rows.Select(row => row[^1])],
        [new ZeroCone(equalities), new NonnegativeCone(rows.Length - equalities)]);

    public static SparseMatrix Matrix(int columns, params double[][] rows) => SparseMatrix.FromTriplets(
        rows.Length, columns,
        from i in Enumerable.Range(0, rows.Length)
        from j in Enumerable.Range(0, columns)
        where rows[i][j] != 0
        select (i, j, rows[i][j]));

    /// <summary>Minimize cᵀx subject to Σ xⱼFⱼ - F₀ ⪰ 0, where F(0, i, j) gives F₀ and F(j + 1, i, j) the others.</summary>
    public static Problem Semidefinite(double[] c, int order, Func<int, int, int, double> f)
    {
        var cone = new SemidefiniteCone(order);
        double[] Packed(int k) =>
            [.. from j in Enumerable.Range(0, order)
                from i in Enumerable.Range(j, order - j)
                select -f(k, i, j) * (i == j ? 1 : Math.Sqrt(2))];
        return new Problem(c, Matrix(cone.Dimension, [.. c.Select((_, j) => Packed(j + 1))]).Transpose(), Packed(0), [cone]);
    }
}
