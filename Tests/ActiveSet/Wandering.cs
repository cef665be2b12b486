using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.ActiveSet;

/// <summary>
/// A linear or quadratic program whose planted answer wanders: rows enter and leave, tie, and go off, and A and P change. It has
/// bounds, rows that repeat or oppose others, and equalities that depend on others, in cones of any order.
/// </summary>
internal sealed class Wandering
{
    private readonly Random random;
    private readonly int n, m;
    private readonly bool[] isEquality;
    private readonly bool[][] isStored;
    private readonly double[][] rows, factor;
    private readonly double[] x, s, z, rowUnits, columnUnits;
    private readonly double costUnit, sizeUnit;

    /// <param name="seed">The seed.</param>
    /// <param name="rank">The share of P's eigenvalues that are positive.</param>
    /// <param name="units">The factors on the cost and on x and b, and the spread of those on single rows and columns.</param>
    public Wandering(int seed, double rank, (double Cost, double Size, double Spread) units)
    {
        random = new Random(seed);
        n = random.Next(3, 20);
        m = random.Next(n + 4, 3 * n + 4);
        double density = random.Between(0.3, 1), equalities = random.Next(3) * 0.15 * n / m;
        isEquality = [.. Enumerable.Range(0, m).Select(i => i >= 2 && random.NextDouble() < equalities)];
        isStored = [.. Enumerable.Range(0, m).Select(i =>
        {
            (int own, bool isBound) = (random.Next(n), i >= 2 && random.Next(3) == 0);
            return Enumerable.Range(0, n).Select(j => j == own || (!isBound && random.NextDouble() < density)).ToArray();
        })];
        isStored[1] = isStored[0];
        isStored[^1] = isStored[^2];
        isEquality[^1] = isEquality[^2] = seed % 2 == 0;
        rows = [.. isStored.Select(stored => stored.Select(has => has ? random.Normal() : 0).ToArray())];
        factor = [.. Enumerable.Range(0, (int)(rank * n)).Select(_ => random.Normals(n))];
        x = random.Normals(n);
        (s, z) = (new double[m], new double[m]);
        (costUnit, sizeUnit) = (units.Cost, units.Size);
        rowUnits = [.. s.Select(_ => Math.Pow(units.Spread, random.Between(-1, 1)))];
        columnUnits = [.. x.Select(_ => Math.Pow(units.Spread, random.Between(-1, 1)))];
        for (int i = 0; i < m; i++)
        {
            Redraw(i);
        }
    }

    /// <summary>The size of a typical objective.</summary>
    public double ObjectiveUnit => costUnit * sizeUnit;

    /// <summary>The next problem, with the given answer. An unbounded one has other matrices, for that step only.</summary>
    /// <param name="status">The answer.</param>
    /// <param name="movesMatrices">Whether A and P change.</param>
    /// <param name="contradiction">By how much an infeasible problem is so, beside terms of about 1.</param>
    public Planted Next(Status status, bool movesMatrices = false, double contradiction = 1)
    {
        Move(movesMatrices);
        double[][] a = [.. rows.Select(row => row.ToArray())], f = [.. factor.Select(row => row.ToArray())];
        if (status == Status.DualInfeasible)
        {
            Array.ForEach(f, row => row[0] = 0);
            for (int i = 0; i < m; i++)
            {
                a[i][0] = isEquality[i] ? 0 : -Math.Abs(a[i][0]);
            }
        }

        double[] b = [.. a.Select((row, i) => row.Dot(x) + s[i])];
        double[] q = [.. x.Select((_, j) => -z.Dot(a.Select(row => row[j])) - f.Sum(row => row[j] * row.Dot(x)))];
        q[0] = status == Status.DualInfeasible ? -1 : q[0];
        if (status == Status.PrimalInfeasible)
        {
            b[0] = a[0].Dot(x);
            b[1] = -b[0] - (contradiction * (1 + a[0].Zip(x, (entry, value) => Math.Abs(entry * value)).Sum()));
        }

        double objective = q.Dot(x) + (f.Sum(row => Math.Pow(row.Dot(x), 2)) / 2);
        return new Planted(InUnits(q, a, b, f), status, status == Status.Optimal ? ObjectiveUnit * objective : double.NaN);
    }

    private void Move(bool movesMatrices)
    {
        for (int j = 0; j < n; j++)
        {
            x[j] = random.Next(8) == 0 ? 0 : (0.95 * x[j]) + (0.31 * random.Normal());
        }

        for (int changes = random.Next(20) == 0 ? m : random.Next(4); changes > 0; changes--)
        {
            Redraw(random.Next(m));
        }

        foreach (double[] row in movesMatrices ? rows.Concat(factor) : [])
        {
            row.Select(entry => entry * Math.Exp(0.1 * random.Normal())).ToArray().CopyTo(row, 0);
        }

        rows[1] = rows[0].Times(-1);
        rows[^1] = rows[^2].Times(2);
    }

    /// <summary>A row is active, active without a multiplier, slack or off.</summary>
    private void Redraw(int i) => (s[i], z[i]) = isEquality[i] ? (0, random.Normal()) : random.Next(10) switch
    {
        < 4 => (0, random.Between(0.1, 2)),
        4 => (0, 0),
        5 => (double.PositiveInfinity, 0),
        _ => (random.Between(0.1, 2), 0.0),
    };

    private Problem InUnits(double[] q, double[][] a, double[] b, double[][] f)
    {
        double[] d = columnUnits, e = rowUnits;
        var entries = from i in Enumerable.Range(0, m)
                      from j in Enumerable.Range(0, n)
                      where isStored[i][j]
                      select (i, j, e[i] * a[i][j] * d[j]);
        var curvatures = from i in Enumerable.Range(0, f.Length > 0 ? n : 0)
                         from j in Enumerable.Range(0, n)
                         select (i, j, f.Sum(row => row[i] * row[j]) * (d[i] * d[j]) * costUnit / sizeUnit);
        return new Problem(
            [.. q.Select((cost, j) => cost * d[j] * costUnit)], SparseMatrix.FromTriplets(m, n, entries),
            [.. b.Select((side, i) => side * e[i] * sizeUnit)],
            isEquality.Select(equal => equal ? new ZeroCone(1) : (Cone)new NonnegativeCone(1)),
            SparseMatrix.FromTriplets(n, n, curvatures));
    }
}
