using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.Support;

/// <summary>A random problem built around its answer.</summary>
internal sealed record Planted(Problem Problem, Status Status, double Objective)
{
    /// <summary>The cones whose kinds are the set bits of the mask, once or twice each.</summary>
    public static Cone[] Mix(int mask, Random random) =>
    [
        .. Enumerable.Range(0, ConePoints.Kinds).Where(kind => ((mask >> kind) & 1) == 1)
            .SelectMany(kind => Enumerable.Repeat(kind, random.Next(1, 3)))
            .Select(kind => ConePoints.RandomCone(kind, random)).OrderBy(_ => random.Next()),
    ];

    /// <summary>
    /// An optimum comes from a complementary pair; a certificate lies inside its cone, and the other side is feasible.
    /// </summary>
    /// <param name="status">The answer to plant.</param>
    /// <param name="cones">The cones.</param>
    /// <param name="random">The source of the numbers.</param>
    /// <param name="quadratic">Whether the objective has a quadratic term.</param>
    /// <param name="spread">Rows and columns are multiplied by factors up to this, and down to its inverse.</param>
    /// <param name="variables">Their number; null to draw it.</param>
    public static Planted Create(
        Status status, Cone[] cones, Random random, bool quadratic = false, double spread = 1, int? variables = null)
    {
        int m = cones.Sum(cone => cone.Dimension), n = variables ?? random.Next(2, Math.Max(3, (2 * m / 3) + 1));
        double density = random.Between(0.3, 1);
        double[][] columns = [.. Enumerable.Range(0, n)
            .Select(_ => random.Normals(m).Select(v => random.NextDouble() < density ? v : 0).ToArray())];
        double[][] factor = [.. Enumerable.Range(0, quadratic ? random.Next(1, n) : 0).Select(_ => random.Normals(n))];
        (double[] s, double[] z) = Join(cones, cone => ConePoints.Complementary(cone, random));
        (double[] sInside, double[] zInside) = Join(cones, cone => ConePoints.Interior(cone, random));
        double[] x = random.Normals(n), ray = random.Normals(n), b, q;
        if (status == Status.Optimal)
        {
            b = Multiply(columns, x).Plus(1, s);
            q = Cost(columns, factor, x, z);
        }
        else if (status == Status.PrimalInfeasible)
        {
            columns = Array.ConvertAll(columns, column => Without(column, zInside));
            b = Without(random.Normals(m), zInside).Plus(-1 / zInside.Dot(zInside), zInside);
            q = Cost(columns, factor, x, Join(cones, cone => ConePoints.Interior(cone, random)).Z);
        }
        else
        {
            double[] excess = Multiply(columns, ray).Plus(1, sInside);
            columns = [.. columns.Select((column, j) => Cleaned(column.Plus(-ray[j] / ray.Dot(ray), excess)))];
            factor = Array.ConvertAll(factor, row => Without(row, ray));
            b = Multiply(columns, x).Plus(1, Join(cones, cone => ConePoints.Interior(cone, random)).S);
            q = Without(random.Normals(n), ray).Plus(-1 / Math.Sqrt(ray.Dot(ray)), ray);
        }

        double objective = status == Status.Optimal ? q.Dot(x) + (factor.Sum(row => Math.Pow(row.Dot(x), 2)) / 2) : double.NaN;
        return new Planted(
            Scaled(columns, factor, q, b, cones, () => Math.Pow(spread, random.Between(-1, 1))), status, objective);
    }

    /// <summary>Asserts the planted answer, and that the solution verifies.</summary>
    public void Check(Solution solution, string context, double accuracy = 1e-6)
    {
        Assert.That(solution.Status, Is.EqualTo(Status), context);
        Assert.That(new Verifier(Problem).Check(solution).Error, Is.LessThanOrEqualTo(accuracy / 100), context);
        if (Status == Status.Optimal)
        {
            Assert.That(solution.Objective, Is.EqualTo(Objective).Within(accuracy * Math.Max(1, Math.Abs(Objective))), context);
        }
    }

    private static (double[] S, double[] Z) Join(Cone[] cones, Func<Cone, (double[] S, double[] Z)> draw)
    {
        (double[] S, double[] Z)[] pairs = [.. cones.Select(draw)];
        return ([.. pairs.SelectMany(pair => pair.S)], [.. pairs.SelectMany(pair => pair.Z)]);
    }

    private static double[] Without(double[] v, double[] direction) =>
        Cleaned(v.Plus(-v.Dot(direction) / direction.Dot(direction), direction));

    /// <summary>Makes what cancelled exactly zero, or its rounding would be the problem's data.</summary>
    private static double[] Cleaned(double[] v) => Array.ConvertAll(v, entry => Math.Abs(entry) < 1e-14 ? 0 : entry);

    private static double[] Multiply(double[][] columns, double[] x) =>
        [.. Enumerable.Range(0, columns[0].Length).Select(i => x.Dot(columns.Select(column => column[i])))];

    private static double[] Cost(double[][] columns, double[][] factor, double[] x, double[] z) =>
        [.. columns.Select((column, j) => -column.Dot(z) - factor.Sum(row => row[j] * row.Dot(x)))];

    private static Problem Scaled(double[][] columns, double[][] factor, double[] q, double[] b, Cone[] cones, Func<double> draw)
    {
        (int n, int m) = (q.Length, b.Length);
        double[] d = [.. q.Select(_ => draw())];
        double[] e = [.. cones.SelectMany(cone => cone.IsSeparable
            ? Enumerable.Range(0, cone.Dimension).Select(_ => draw())
            : Enumerable.Repeat(draw(), cone.Dimension))];
        var a = SparseMatrix.FromTriplets(m, n, Entries(m, (i, j) => e[i] * columns[j][i] * d[j]));
        var p = SparseMatrix.FromTriplets(n, n, Entries(n, (i, j) => factor.Sum(row => row[i] * row[j]) * (d[i] * d[j])));
        return new Problem([.. q.Zip(d, (x, y) => x * y)], a, [.. b.Zip(e, (x, y) => x * y)], cones, p);

        IEnumerable<(int, int, double)> Entries(int rows, Func<int, int, double> entry) =>
            from i in Enumerable.Range(0, rows)
            from j in Enumerable.Range(0, n)
            where entry(i, j) != 0
            select (i, j, entry(i, j));
    }
}
