using Dikin.Cones;
using Dikin.Formats;
using Dikin.Modeling;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;

namespace Dikin.Tests.Presolve;

public class QuadraticMatrixTests
{
    private const int Order = 14;

    [Test]
    public void EqualCorrelationsAreRaisedToTheLeastPossible([Values(12, 60)] int order)
    {
        // By symmetry the nearest matrix has equal entries too, and those are at least -1/(n - 1).
        var model = new Model();
        AffineMatrix x = model.Symmetric("x", order);
        model.Add(x >> 0);
        model.Add(x.Diagonal == 1);
        model.Minimize(SumSquares(x - Symmetric(order, (i, j) => i == j ? 1 : -0.5)));

        AssertAnswer(model.ToProblem(), Status.Optimal, order * (order - 1) * Math.Pow(0.5 - (1.0 / (order - 1)), 2));
    }

    [Test]
    public void AConeThatMeasuresTheDistanceIsAsGoodAsASquare(
        [Values] bool squared, [Values] bool asFile, [Values(-0.5, 0.3)] double entry)
    {
        const int N = 30;
        var model = new Model();
        AffineMatrix x = model.Symmetric("x", N), miss = x - Symmetric(N, (i, j) => i == j ? 1 : entry);
        Affine t = model.Scalar("t");
        model.Add(x >> 0);
        model.Add(x.Diagonal == 1);
        model.Add((squared ? SumSquares(miss) : Norm(miss)) <= (2 * t) + 1);
        model.Minimize((6 * t) + 10);
        using var file = new MemoryStream();
        model.Write(file, FileFormat.Cbf);
        Problem problem = asFile ? ProblemFile.Read(new MemoryStream(file.ToArray()), "x.cbf").Problem : model.ToProblem();
        double square = N * (N - 1) * Math.Pow(Math.Max(0, -entry - (1.0 / (N - 1))), 2), logged = 0;
        double optimum = 7 + (3 * (squared ? square : Math.Sqrt(square)));
        Solver.Solve(problem, new Settings { Progress = info => logged = info.Objective });

        AssertAnswer(problem, Status.Optimal, optimum);
        Assert.That(logged, Is.EqualTo(optimum).Within(1e-4));
    }

    [Test]
    public void ANormGivesACertificateAndIsKeptBesideAnotherCost()
    {
        var model = new Model();
        AffineMatrix x = model.Symmetric("x", 24);
        model.Add(x >> 0);
        model.Add(x.Diagonal == 1);
        model.Add(x[0, 1] >= 1.01);
        model.Minimize(Norm(x));

        AssertAnswer(model.ToProblem(), Status.PrimalInfeasible, double.NaN);
        model.Minimize(Norm(x) + x[0, 2]);
        Assert.That(EpigraphCost.TryCreate(model.ToProblem()), Is.Null);
    }

    [Test]
    public void EachWayToStateItGivesThePlantedMatrix(
        [Values("svec", "triangle", "constant diagonal", "diagonal without a cost", "weighted")] string form,
        [Values(1e-4, 1, 1e5)] double scale)
    {
        // X has a unit diagonal and rank 3, and Z = vvᵀ has v in its null space. The cost's gradient at X is Z + Diag(y).
        var random = new Random(form.Length);
        var cone = new SemidefiniteCone(Order);
        double[] v = [1, 1, .. new double[Order - 2]], y = random.Normals(Order);
        double[][] factor = [.. v.Select(_ => random.Normals(3)).Select(row => row.Times(1 / Math.Sqrt(row.Dot(row))))];
        factor[1] = factor[0].Times(-1);
        double[] d = [.. v.Select(_ => form == "weighted" ? Math.Pow(10, random.Between(-1, 1)) : 1)];
        List<(int, int, double)> a = [], p = [];
        List<double> q = [];
        int equalities = form == "constant diagonal" ? 0 : Order;
        double[] b = [.. Enumerable.Repeat(1.0, equalities), .. new double[cone.Dimension]];
        double optimum = 0;
        foreach ((int i, int j) in from j in Enumerable.Range(0, Order) from i in Enumerable.Range(j, Order - j) select (i, j))
        {
            if (i == j && equalities == 0)
            {
                b[cone.IndexOf(i, i)] = 1;
                continue;
            }

            double root = i == j ? 1 : Math.Sqrt(2), unit = form == "svec" ? 1 : root, x = factor[i].Dot(factor[j]) * root / unit;
            double square = i == j && form == "diagonal without a cost" ? 0 : scale * d[i] * d[j] * unit * unit;
            a.Add((equalities + cone.IndexOf(i, j), q.Count, -unit));
            a.AddRange(i == j ? [(i, q.Count, 1)] : []);
            p.AddRange(square > 0 ? [(q.Count, q.Count, square)] : []);
            q.Add((scale * ((v[i] * v[j] * root * unit) + (i == j ? y[i] : 0))) - (square * x));
            optimum += x * ((square * x / 2) + q[^1]);
        }

        var problem = new Problem(
            [.. q], SparseMatrix.FromTriplets(b.Length, q.Count, a), b, [new ZeroCone(equalities), cone],
            SparseMatrix.FromTriplets(q.Count, q.Count, p));

        AssertAnswer(problem, Status.Optimal, optimum);
    }

    [Test]
    public void OtherConstraintsAndVariablesComeAlong([Range(1, 4)] int seed)
    {
        // A solver that is reused keeps every entry in its Newton system, so it checks this one by another route.
        var random = new Random(seed);
        var model = new Model();
        AffineMatrix x = model.Symmetric("x", Order), other = model.Symmetric("other", 11);
        AffineVector w = model.Vector("w", 3);
        model.Add(x >> 0.01);
        model.Add(other >> 0);
        model.Add(Trace(x) + Trace(other) == 10 + w[0]);
        model.Add(x[0, 1] >= 0.3 + w[1]);
        model.Add(x[2, 3] == x[4, 5]);
        model.Add(Dot(Symmetric(Order, (_, _) => random.Normal()), x) <= -1);
        model.Add(Norm(x.Row(0)) <= 1 + w[2]);
        model.Add(Exp(w[2]) <= 2);
        model.Minimize(SumSquares(x - Symmetric(Order, (_, _) => random.Normal())) + (3 * SumSquares(other))
            + QuadForm(w, new double[,] { { 2, 1, 0 }, { 1, 2, 0 }, { 0, 0, 0 } }) + w[2]);
        Solution reference = new ReusableSolver(model.ToProblem()).Solve();

        Assert.That(reference.Status, Is.EqualTo(Status.Optimal));
        AssertAnswer(model.ToProblem(), Status.Optimal, reference.Objective);
    }

    [Test]
    public void CertificatesComeBack([Values(Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        var random = new Random(5);
        var model = new Model();
        AffineMatrix x = model.Symmetric("x", Order);
        Affine t = model.Scalar("t");
        model.Add(x >> 0);
        model.Add(x.Diagonal == 1);
        model.Add(x[0, 1] >= (status == Status.PrimalInfeasible ? 1.01 : t));
        model.Minimize(SumSquares(x - Symmetric(Order, (_, _) => random.Normal())) + (status == Status.DualInfeasible ? t : 0));

        AssertAnswer(model.ToProblem(), status, double.NaN);
    }

    [Test]
    public void UnevenWeightsAndConstraintsOnEveryEntryKeepThePrimal([Values] bool weighted)
    {
        var random = new Random(6);
        var model = new Model();
        AffineMatrix x = model.Symmetric("x", Order);
        model.Add(x >> 0);
        model.Add((weighted ? x.Diagonal : x.Entries) >= 0.1);
        model.Minimize(SumSquares(Multiply(Symmetric(Order, (_, _) => weighted ? random.Between(1, 2) : 1), x)));

        Assert.That(QuadraticDualization.For(model.ToProblem(), takesEpigraphs: true), Is.Empty);
    }

    private static double[,] Symmetric(int order, Func<int, int, double> entry)
    {
        var matrix = new double[order, order];
        for (int j = 0; j < order; j++)
        {
            for (int i = j; i < order; i++)
            {
                matrix[i, j] = matrix[j, i] = entry(i, j);
            }
        }

        return matrix;
    }

    private static void AssertAnswer(Problem problem, Status status, double objective)
    {
        Assert.That(Reductions.For(problem), Has.Some.TypeOf<QuadraticDualization>());
        Solution solution = Solver.Solve(problem);
        new Planted(problem, status, objective).Check(solution, "");
        Assert.That(solution.Iterations, Is.LessThan(40));
    }
}
