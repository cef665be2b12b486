using Dikin.Applications;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>Random problems for the saddle-point methods, and their formulations for the conic solver.</summary>
internal static class SaddleCases
{
    public static double[,] Fill(int rows, int columns, Func<int, int, double> entry)
    {
        var matrix = new double[rows, columns];
        for (int i = 0; i < rows; i++)
        {
            for (int j = 0; j < columns; j++)
            {
                matrix[i, j] = entry(i, j);
            }
        }

        return matrix;
    }

    public static double[] Row(this double[,] matrix, int i) =>
        [.. Enumerable.Range(0, matrix.GetLength(1)).Select(j => matrix[i, j])];

    public static double[] Apply(this double[,] matrix, double[] x) =>
        [.. Enumerable.Range(0, matrix.GetLength(0)).Select(i => matrix.Row(i).Dot(x))];

    /// <summary>A positive semidefinite matrix whose diagonal is about 1.</summary>
    public static double[,] Gram(this Random random, int order, int rank)
    {
        double[][] rows = [.. Enumerable.Range(0, order).Select(_ => random.Normals(rank))];
        return Fill(order, order, (i, j) => rows[i].Dot(rows[j]) / rank);
    }

    /// <summary>min over x of max over y of xᵀBy on simplices: minimize v subject to Bᵀx ≤ v.</summary>
    public static Problem GameAsLinearProgram(double[,] b)
    {
        (int n, int m) = (b.GetLength(0), b.GetLength(1));
        double[,] a = Fill(
            1 + n + m, n + 1,
            (i, j) => j == n ? (i > n ? -1 : 0) : i == 0 ? 1 : i <= n ? (i == j + 1 ? -1 : 0) : b[j, i - n - 1]);
        return new Problem(
            [.. new double[n], 1], SparseMatrix.FromDense(a), [1, .. new double[n + m]],
            [new ZeroCone(1), new NonnegativeCone(n + m)]);
    }

    /// <summary>A bounded polytope that does not hold the origin.</summary>
    public static (double[,] A, double[] B) Polytope(this Random random, int n, int m)
    {
        double[,] a = Fill(m, n, (_, _) => random.Normal());
        for (int j = 0; j < n; j++)
        {
            a[0, j] = -Enumerable.Range(1, n).Sum(i => a[i, j]);
        }

        return (a, [.. a.Apply(random.Normals(n).Times(5)).Select(value => value + random.Between(0.5, 2))]);
    }

    /// <summary>
    /// Minimize -Σtⱼ over the centre c, a triangular L and t, subject to ‖Lᵀaᵢ‖ ≤ bᵢ - aᵢᵀc and exp(tⱼ) ≤ Lⱼⱼ. The triangle
    /// spares the semidefinite cone that ln det would need.
    /// </summary>
    public static Problem EllipsoidAsConicProgram(double[,] a, double[] b)
    {
        (int m, int n) = (a.GetLength(0), a.GetLength(1));
        var triangle = new SemidefiniteCone(n);
        List<(int, int, double)> entries = [];
        List<double> sides = [];
        for (int i = 0; i < m; i++)
        {
            for (int j = 0; j < n; j++)
            {
                entries.Add((sides.Count, j, a[i, j]));
                entries.AddRange(
                    Enumerable.Range(j, n - j).Select(k => (sides.Count + 1 + j, (2 * n) + triangle.IndexOf(k, j), -a[i, k])));
            }

            sides.AddRange([b[i], .. new double[n]]);
        }

        for (int j = 0; j < n; j++)
        {
            entries.AddRange((sides.Count, n + j, -1), (sides.Count + 2, (2 * n) + triangle.IndexOf(j, j), -1));
            sides.AddRange(0, 1, 0);
        }

        double[] cost = [.. new double[n], .. Enumerable.Repeat(-1.0, n), .. new double[triangle.Dimension]];
        return new Problem(
            cost, SparseMatrix.FromTriplets(sides.Count, cost.Length, entries), [.. sides],
            [.. Enumerable.Repeat(new SecondOrderCone(n + 1), m), .. Enumerable.Repeat(new ExponentialCone(), n)]);
    }

    /// <summary>
    /// A strictly feasible semidefinite program with a quadratic cost of the given rank, and a bounded objective.
    /// </summary>
    public static Problem QuadraticSemidefinite(
        this Random random, int n, int order, int rank, int equalities = 0, int inequalities = 0)
    {
        var cone = new SemidefiniteCone(order);
        int first = equalities + inequalities;
        double[,] a = Fill(first + cone.Dimension, n, (_, _) => random.Normal());
        double[] inside = [.. new double[equalities], .. Enumerable.Repeat(1.0, inequalities), .. new double[cone.Dimension]];
        for (int i = 0; i < order; i++)
        {
            inside[first + cone.IndexOf(i, i)] = random.Between(0.2, 2);
        }

        double[,] p = rank == 0 ? new double[n, n] : random.Gram(n, rank);
        double[] q = p.Apply(random.Normals(n).Times(30)).Plus(-1, Fill(n, inside.Length, (j, i) => a[i, j]).Apply(inside));
        Cone[] cones =
            [.. Enumerable.Repeat(new ZeroCone(1), equalities), .. Enumerable.Repeat(new NonnegativeCone(1), inequalities), cone];
        return new Problem(
            q, SparseMatrix.FromDense(a), inside.Plus(1, a.Apply(random.Normals(n))), cones, SparseMatrix.FromDense(p));
    }
}

/// <summary>The data of a robust quadratic program.</summary>
internal sealed record RobustCase(
    double[] LowerCost, double[] UpperCost, double[,] Lower, double[,] Upper, double[,] A, double[] RowLower, double[] RowUpper)
{
    public RobustQuadraticProgram Program => new(LowerCost, UpperCost, Lower, Upper, A, RowLower, RowUpper);

    /// <summary>
    /// A portfolio whose weights sum to 1 and lie between -shortLimit and 1. The intervals surround a covariance matrix of the
    /// given rank; those off the diagonal are the wider, so that the upper bound is not semidefinite and the cone binds.
    /// </summary>
    public static RobustCase Portfolio(Random random, int n, int rank, double width, double shortLimit)
    {
        double[,] centre = random.Gram(n, rank);
        double[,] up = SaddleCases.Fill(n, n, (i, j) => width * random.NextDouble()),
            down = SaddleCases.Fill(n, n, (i, j) => width * random.NextDouble());
        double[] mean = random.Normals(n);
        return new RobustCase(
            [.. mean.Select(value => value - (width * random.NextDouble()))],
            [.. mean.Select(value => value + (width * random.NextDouble()))],
            SaddleCases.Fill(n, n, (i, j) => centre[i, j] - down[i, j] - down[j, i]),
            SaddleCases.Fill(n, n, (i, j) => centre[i, j] + up[i, j] + (i == j ? 0 : up[j, i])),
            SaddleCases.Fill(n + 1, n, (i, j) => i == n || i == j ? 1 : 0), [.. Enumerable.Repeat(-shortLimit, n), 1],
            [.. Enumerable.Repeat(1.0, n + 1)]);
    }

    /// <summary>
    /// Minimize Σsᵢ + ½Σtᵢⱼ, where sᵢ is above both bounds on cᵢ times xᵢ, tᵢⱼ is above both bounds on Qᵢⱼ times Xᵢⱼ, and
    /// X ⪰ xxᵀ. The variables are x, s, X and t.
    /// </summary>
    public Problem AsSemidefiniteProgram()
    {
        int n = LowerCost.Length;
        SemidefiniteCone small = new(n), lifted = new(n + 1);
        List<(int, int, double)> entries = [];
        List<double> sides = [];
        List<Cone> cones = [];
        void Add(double side, bool equality, params IEnumerable<(int Column, double Value)> row)
        {
            entries.AddRange(row.Where(entry => entry.Value != 0).Select(entry => (sides.Count, entry.Column, entry.Value)));
            sides.Add(side);
            cones.Add(equality ? new ZeroCone(1) : new NonnegativeCone(1));
        }

        for (int i = 0; i < RowLower.Length; i++)
        {
            Add(RowUpper[i], RowLower[i] == RowUpper[i], A.Row(i).Index());
            Add(RowLower[i] == RowUpper[i] ? double.PositiveInfinity : -RowLower[i], false, A.Row(i).Times(-1).Index());
        }

        double[] cost = [.. new double[n], .. Enumerable.Repeat(1.0, n), .. new double[2 * small.Dimension]];
        (int I, int J, int At)[] pairs =
            [.. from j in Enumerable.Range(0, n)
                from i in Enumerable.Range(j, n - j)
                select (i, j, (2 * n) + small.IndexOf(i, j))];
        for (int i = 0; i < n; i++)
        {
            Add(0, false, (i, LowerCost[i]), (n + i, -1));
            Add(0, false, (i, UpperCost[i]), (n + i, -1));
        }

        foreach ((int i, int j, int at) in pairs)
        {
            cost[at + small.Dimension] = i == j ? 0.5 : 1;
            Add(0, false, (at, Lower[i, j]), (at + small.Dimension, -1));
            Add(0, false, (at, Upper[i, j]), (at + small.Dimension, -1));
        }

        entries.AddRange(
            pairs.Select(pair => (sides.Count + lifted.IndexOf(pair.I, pair.J), pair.At, pair.I == pair.J ? -1 : -Math.Sqrt(2))));
        entries.AddRange(Enumerable.Range(0, n).Select(i => (sides.Count + lifted.IndexOf(n, i), i, -Math.Sqrt(2))));
        sides.AddRange([.. new double[lifted.Dimension - 1], 1]);
        return new Problem(cost, SparseMatrix.FromTriplets(sides.Count, cost.Length, entries), [.. sides], [.. cones, lifted]);
    }
}
