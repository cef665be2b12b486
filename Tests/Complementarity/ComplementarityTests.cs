using Dikin.Complementarity;
using Dikin.Cones;
using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Complementarity;

public class ComplementarityTests
{
    private static readonly string[] Kinds = ["definite", "skew", "low rank", "rescaled", "triangular", "sparse"];

    [Test]
    public void TheExampleOfTheDocs()
    {
        var a = SparseMatrix.FromDense(new double[,] { { 2, 1 }, { -1, 2 } });
        ComplementaritySolution solution = ComplementaritySolver.Solve(ComplementarityProblem.Standard(a, [-4, 3]));
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That((double[])[.. solution.Y, .. solution.Z], Is.EqualTo([2, 0, 0, 1]).Within(1e-8));
    }

    [Test]
    public void PlantedSolutionsAreFound(
        [ValueSource(nameof(Kinds))] string kind, [Values] bool degenerate, [Values] bool horizontal)
    {
        for (int seed = 0; seed < 12; seed++)
        {
            var random = new Random(seed);
            int n = kind == "sparse" ? 400 : random.Next(1, 50);
            (SparseMatrix m, SparseMatrix other) = (Matrix(kind, n, random), Diagonal(n, -1));
            (m, other) = horizontal ? Disguise(m, other, random) : (m, other);
            double scale = Math.Pow(10, random.Between(-6, 6));
            int[] sides = [.. Enumerable.Range(0, n).Select(_ => random.Next(degenerate ? 3 : 2))];
            double[] y = [.. sides.Select(side => side == 0 ? scale * random.Between(0.1, 10) : 0)];
            double[] z = [.. sides.Select(side => side == 1 ? scale * random.Between(0.1, 10) : 0)];
            var problem = new ComplementarityProblem(m, other, Times(m, y).Plus(1, Times(other, z)));
            ComplementaritySolution solution = ComplementaritySolver.Solve(problem);
            AssertSolves(problem, solution, $"seed {seed}");
            if (kind is not ("skew" or "low rank"))
            {
                Assert.That(
                    (double[])[.. solution.Y, .. solution.Z], Is.EqualTo(y.Concat(z)).Within(1e-4 * scale), $"seed {seed}");
            }
        }
    }

    [Test]
    public void RowsAndColumnsInAnyUnitsAreSolved([ValueSource(nameof(Kinds))] string kind)
    {
        const int Count = 50;
        int solved = 0;
        for (int seed = 0; seed < Count; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(5, kind == "sparse" ? 120 : 40);
            SparseMatrix even = Matrix(kind, n, random);
            double[] Units() => [.. Enumerable.Range(0, n).Select(_ => Math.Pow(10, random.Between(-3, 3)))];
            (double[] rows, double[] columns) = (Units(), Units());
            double[] sizes = [.. rows.Select(_ => random.Next(-1, 2) * random.Between(0.1, 10))];
            double[] b = Array.ConvertAll(sizes, size => Math.Max(-size, 0))
                .Plus(-1, Times(even, Array.ConvertAll(sizes, size => Math.Max(size, 0))));
            ComplementaritySolution solution = ComplementaritySolver.Solve(ComplementarityProblem.Standard(
                Build(n, (i, j) => rows[i] * even[i, j] * columns[j]), [.. b.Zip(rows, (entry, row) => entry * row)]));
            Assert.That(solution.Status, Is.Not.EqualTo(Status.PrimalInfeasible), $"seed {seed}");
            if (solution.Status == Status.Optimal)
            {
                // Back in the even units, where no row can hide.
                double[] y = [.. columns.Select((column, j) => column * solution.Y[j])];
                double[] z = [.. rows.Select((row, i) => solution.Z[i] / row)];
                Assert.That(Times(even, y).Plus(1, b), Is.EqualTo(z).Within(1e-6 * b.Max(Math.Abs)), $"seed {seed}");
                solved++;
            }
        }

        TestContext.Out.WriteLine($"{kind}: {solved}");
        Assert.That(solved, Is.AtLeast(0.98 * Count));
    }

    [Test]
    public void SolutionsThatRunOffToInfinityAreFoundInAnyUnits([Values(0, 3)] double decades)
    {
        // A matrix of low rank and few positive z leave no strictly feasible point.
        for (int seed = 0; seed < 150; seed++)
        {
            var random = new Random(seed);
            int n = random.Next(10, 40);
            double[,] gram = random.Gram(n, random.Next(1, n / 2));
            double[] units = [.. Enumerable.Range(0, n).Select(_ => Math.Pow(10, random.Between(-decades, decades)))];
            SparseMatrix a = Build(n, (i, j) => units[i] * gram[i, j] * units[j]);
            double[] sizes = [.. units.Select(_ => random.Next(-1, 2) * Math.Pow(10, random.Between(-2, 2)))];
            double[] y = [.. sizes.Zip(units, (size, unit) => Math.Max(size, 0) / unit)];
            double[] z = [.. sizes.Zip(units, (size, unit) => Math.Max(-size, 0) * unit)];
            var problem = ComplementarityProblem.Standard(a, z.Plus(-1, Times(a, y)));
            AssertSolves(problem, ComplementaritySolver.Solve(problem), $"seed {seed}");
        }
    }

    [Test]
    public void TheConditionsOfAQuadraticProgramGiveItsOptimum([Range(0, 9)] int seed)
    {
        // Minimize ½xᵀPx + cᵀx with Ax = b and x ≥ 0: y = (multipliers, x) and z = (Ax - b, Px + c - Aᵀ·multipliers).
        var random = new Random(seed);
        int n = 25, m = 8;
        double[][] root = [.. Enumerable.Range(0, n).Select(_ => random.Normals(3 * seed))];
        (int I, int J, double V)[] p =
            [.. from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, n) select (i, j, root[i].Dot(root[j]))];
        (int I, int J, double V)[] a =
            [.. from i in Enumerable.Range(0, m) from j in Enumerable.Range(0, n) select (i, j, random.NextDouble())];
        double[] c = random.Normals(n), b = Times(SparseMatrix.FromTriplets(m, n, a), [.. c.Select(_ => random.NextDouble())]);
        var kkt = SparseMatrix.FromTriplets(m + n, m + n, [
            .. p.Select(e => (m + e.I, m + e.J, e.V)), .. a.Select(e => (e.I, m + e.J, e.V)),
            .. a.Select(e => (m + e.J, e.I, -e.V))]);
        var problem = ComplementarityProblem.Standard(kkt, [.. b.Times(-1), .. c], freeVariables: m);
        ComplementaritySolution solution = ComplementaritySolver.Solve(problem);
        AssertSolves(problem, solution, "");

        Solution optimum = Solver.Solve(new Problem(
            c, SparseMatrix.FromTriplets(m + n, n, [.. a, .. Enumerable.Range(0, n).Select(j => (m + j, j, -1.0))]),
            [.. b, .. new double[n]],
            [new ZeroCone(m), new NonnegativeCone(n)], SparseMatrix.FromTriplets(n, n, p)));
        double[] x = solution.Y[m..].ToArray();
        Assert.That(c.Dot(x) + (p.Sum(e => e.V * x[e.I] * x[e.J]) / 2), Is.EqualTo(optimum.Objective).Within(1e-4).Percent);
    }

    [Test]
    public void AProblemWithoutASolutionGetsACertificate(
        [Values("definite", "skew", "low rank")] string kind, [Values(1, 1e-3)] double margin)
    {
        for (int seed = 0; seed < 15; seed++)
        {
            // Projecting out a positive u keeps A monotone and makes uᵀ(Ay + b) = uᵀb, which is negative.
            var random = new Random(seed);
            int n = random.Next(2, 30);
            double[] u = [.. Enumerable.Range(0, n).Select(i => i == 0 || random.Next(2) == 0 ? random.Between(0.2, 1) : 0)];
            u = u.Times(1 / Math.Sqrt(u.Dot(u)));
            SparseMatrix a = Matrix(kind, n, random);
            double[] au = Times(a, u), ua = Times(a.Transpose(), u), b = [.. u.Select(_ => random.NextDouble())];
            a = Build(n, (i, j) => a[i, j] - (u[i] * ua[j]) - (au[i] * u[j]) + (u[i] * u[j] * u.Dot(au)) is var v && Math.Abs(
                v) > 1e-13 ? v : 0);
            var problem = ComplementarityProblem.Standard(a, b.Plus(-u.Dot(b) - margin, u));
            ComplementaritySolution solution = ComplementaritySolver.Solve(problem);
            Assert.That(solution.Status, Is.EqualTo(Status.PrimalInfeasible), $"seed {seed}");
            double[] proof = solution.Certificate.ToArray();
            Assert.That(proof.Dot(problem.Q.ToArray()), Is.EqualTo(1).Within(1e-9));
            Assert.That(Times(problem.M.Transpose(), proof).Concat(Times(problem.N.Transpose(), proof)), Is.All.AtMost(1e-6));
        }
    }

    [Test]
    public void EdgeCasesGetTheRightStatus()
    {
        static Status Of(double[,] a, double[] b, int free = 0) =>
            ComplementaritySolver.Solve(ComplementarityProblem.Standard(SparseMatrix.FromDense(a), b, free)).Status;

        Assert.That(Of(new double[0, 0], []), Is.EqualTo(Status.Optimal));
        Assert.That(Of(new double[,] { { 0 } }, [-1]), Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(Of(new double[,] { { 0 } }, [1], free: 1), Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(Of(new double[,] { { 1, 2 }, { -2, 1 } }, [1, 5], free: 2), Is.EqualTo(Status.Optimal));
        Assert.That(Of(new double[,] { { 1e-12 } }, [-1]), Is.EqualTo(Status.Optimal));
        Assert.That(
            Of(new double[,] { { 1 + 1e-6, -1 }, { -1, 1 } }, [-1, -1]), Is.EqualTo(Status.Optimal), "a distant solution");
        Assert.That(Of(new double[,] { { 0, 0, 1 }, { 0, 0, 1 }, { -1, -1, 1 } }, [-2, -2, 0], 2), Is.EqualTo(Status.Optimal),
            "a repeated equation");

        // Feasible but not sufficient, and without a solution: neither firm answer would be true.
        Assert.That(Of(new double[,] { { 0, 1 }, { 0, 0 } }, [-1, 1]), Is.EqualTo(Status.NumericalTrouble));
        Assert.That(() => Of(new double[,] { { double.NaN } }, [1]), Throws.ArgumentException.With.Message.Contain("not finite"));
    }

    [Test]
    public void LimitsStopTheSolve()
    {
        var random = new Random(1);
        var problem = ComplementarityProblem.Standard(Matrix("definite", 30, random), random.Normals(30));
        using var source = new CancellationTokenSource();
        Assert.That(ComplementaritySolver.Solve(problem, new() { MaxIterations = 1 }).Status, Is.EqualTo(Status.IterationLimit));
        Assert.That(
            ComplementaritySolver.Solve(problem, new() { TimeLimit = TimeSpan.Zero }).Status, Is.EqualTo(Status.TimeLimit));
        Assert.That(ComplementaritySolver.Solve(problem, new() { Progress = _ => source.Cancel() }, source.Token).Status,
            Is.EqualTo(Status.Cancelled));
    }

    [Test]
    public void BothFactorizationsSolveShuffledSystems([Values(1, 7, 60, 150)] int n, [Values] bool dense)
    {
        var random = new Random(n);
        int[] rows = [.. Enumerable.Range(0, n)];
        random.Shuffle(rows);
        SparseMatrix a = Build(n, (i, j) => rows[i] == j || random.Next(n) < 4 ? random.Normal() : 0);
        LuFactor lu = dense ? new DenseLu(n, DenseKernels.Create()) : new SparseLu(a);
        double[] b = Times(a, random.Normals(n)), x = new double[n];
        Assert.That(lu.Factor(a, () => false));
        lu.Solve(b, x);
        Assert.That(Times(a, x), Is.EqualTo(b).Within(1e-9));
    }

    private static void AssertSolves(ComplementarityProblem problem, ComplementaritySolution solution, string label)
    {
        double[] y = solution.Y.ToArray(), z = solution.Z.ToArray(), q = problem.Q.ToArray();
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal), label);
        Assert.That(
            y.Skip(problem.FreeVariables).Concat(z).All(entry => entry >= 0) && y.Zip(z).All(p => p.First * p.Second == 0),
            label);
        Assert.That(Times(problem.M, y).Plus(1, Times(problem.N, z)), Is.EqualTo(q).Within(1e-6 * q.Max(Math.Abs)), label);
    }

    /// <summary>
    /// Monotone, but for two kinds that are only sufficient: a monotone matrix with scaled rows, and a triangular P-matrix.
    /// </summary>
    private static SparseMatrix Matrix(string kind, int n, Random random)
    {
        if (kind == "sparse")
        {
            return SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).SelectMany(i =>
            {
                (int j, double v) = (Math.Min(n - 1, i + random.Next(1, 9)), 3 * random.Normal());
                return new[] { (i, i, 0.3), (i, j, v), (j, i, -v) };
            }));
        }

        double[][] root = [.. Enumerable.Range(0, n).Select(_ => random.Normals(kind == "low rank" ? 1 + (n / 4) : 2 * n))];
        double[][] noise = [.. root.Select(_ => random.Normals(n))];
        double[] scales = [.. root.Select(_ => Math.Pow(10, random.Between(-1, 1)))];
        return Build(n, (i, j) => kind switch
        {
            "skew" => noise[i][j] - noise[j][i],
            "low rank" => root[i].Dot(root[j]),
            "rescaled" => scales[i] * ((root[i].Dot(root[j]) / n) + noise[i][j] - noise[j][i]),
            "triangular" => i == j ? 1 : i > j ? noise[i][j] * 2 / Math.Sqrt(n) : 0,
            _ => root[i].Dot(root[j]) + noise[i][j] - noise[j][i],
        });
    }

    /// <summary>Mixes and reverses the rows, and exchanges y and z in some pairs, which keeps a problem sufficient.</summary>
    private static (SparseMatrix, SparseMatrix) Disguise(SparseMatrix m, SparseMatrix other, Random random)
    {
        int n = m.Rows;
        bool[] exchanged = [.. Enumerable.Range(0, n).Select(_ => random.Next(2) == 0)];
        return (Mix(m, other), Mix(other, m));

        SparseMatrix Mix(SparseMatrix own, SparseMatrix partner) => SparseMatrix.FromTriplets(
            n, n,
            from j in Enumerable.Range(0, n)
            let source = exchanged[j] ? partner : own
            from p in Enumerable.Range(source.Starts[j], source.Starts[j + 1] - source.Starts[j])
            from shift in Enumerable.Range(0, 2)
            select (n - 1 - ((source.Indices[p] + shift) % n), j, source.Entries[p] / (1 + shift)));
    }

    private static SparseMatrix Diagonal(int n, double value) =>
        SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(i => (i, i, value)));

    private static SparseMatrix Build(int n, Func<int, int, double> entry) => SparseMatrix.FromTriplets(
        n, n,
        from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, n) let v = entry(i, j) where v != 0 select (i, j, v));

    private static double[] Times(SparseMatrix a, double[] x)
    {
        var product = new double[a.Rows];
        a.MultiplyAdd(1, x, product);
        return product;
    }
}
