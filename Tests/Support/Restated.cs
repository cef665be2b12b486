using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>A problem in other units, and the factor on its objective.</summary>
internal sealed record Restated(Problem Problem, double Factor)
{
    /// <summary>The factors on the cost and on x and b, and the spread of those on single rows and columns.</summary>
    public static readonly (double Cost, double Size, double Spread)[] Ways =
        [(1e9, 1, 1), (1e-9, 1, 1), (1, 1e7, 1), (1, 1e-7, 1), (1, 1, 1e5), (1e9, 1e-7, 1e5), (1e-9, 1e7, 1e5)];

    public static Restated Of(Problem problem, (double Cost, double Size, double Spread) way, Random random)
    {
        double Draw() => Math.Pow(way.Spread, random.Between(-1, 1));
        double[] d = [.. problem.Cost.Select(_ => Draw())], e = [.. problem.Cones.SelectMany(cone => RowFactors(cone, Draw))];
        double factor = way.Cost * way.Size;
        return new(
            new Problem(
                [.. problem.Cost.Select((q, j) => q * d[j] * way.Cost)], Map(problem.A, (i, j) => e[i] * d[j]),
                [.. problem.RightSide.Select((b, i) => b * e[i] * way.Size)], problem.Cones,
                Map(problem.P, (i, j) => d[i] * d[j] * way.Cost / way.Size), problem.Constant * factor),
            factor);
    }

    /// <summary>Factors that keep the cone, from its definition.</summary>
    private static IEnumerable<double> RowFactors(Cone cone, Func<double> draw)
    {
        double[] Draws(int count) => [.. Enumerable.Range(0, count).Select(_ => draw())];
        IEnumerable<double> WithMean(double[] weights)
        {
            double[] axes = Draws(weights.Length);
            double mean = Math.Exp(weights.Dot(axes.Select(axis => Math.Log(axis))));
            return axes.Concat(Enumerable.Repeat(mean, cone.Dimension - axes.Length));
        }

        return cone switch
        {
            ZeroCone or NonnegativeCone => Draws(cone.Dimension),
            RotatedSecondOrderCone => WithMean([0.5, 0.5]),
            PowerCone power => WithMean(power.Weights.ToArray()),
            DualPowerCone power => WithMean(power.Weights.ToArray()),
            SemidefiniteCone { Order: var n } when Draws(n) is var v =>
                from j in Enumerable.Range(0, n) from i in Enumerable.Range(j, n - j) select Math.Sqrt(v[i] * v[j]),
            _ => Enumerable.Repeat(draw(), cone.Dimension),
        };
    }

    private static SparseMatrix Map(SparseMatrix matrix, Func<int, int, double> factor) => SparseMatrix.FromTriplets(
        matrix.Rows, matrix.Columns,
        from j in Enumerable.Range(0, matrix.Columns)
        from at in Enumerable.Range(matrix.Starts[j], matrix.Starts[j + 1] - matrix.Starts[j])
        select (matrix.Indices[at], j, matrix.Entries[at] * factor(matrix.Indices[at], j)));
}
