using Dikin.Batch;
using Dikin.Cones;
using Dikin.Modeling;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;
using static Dikin.Modeling.Functions;

namespace Dikin.Tests.PathFollowing;

public class PolishTests
{
    private static readonly Settings Polish = new() { Polish = true };

    private static Problem Workshop => Small.Linear([-30, -20], 0, [2, 1, 100], [1, 1, 80], [1, 0, 40], [-1, 0, 0], [0, -1, 0]);

    [Test]
    public void PlantedOptimaGainTwoDigits([Range(0, 9)] int seed, [Values] bool quadratic, [Values(1, 1e5)] double spread)
    {
        Cone[] cones = [new ZeroCone(3), new NonnegativeCone(25)];
        var planted = Planted.Create(Status.Optimal, cones, new Random(seed), quadratic, spread);
        Solution solution = Solver.Solve(planted.Problem, Polish);
        Assert.That(solution.IsPolished);
        planted.Check(solution, "polished", accuracy: 1e-8);
        foreach ((double s, double z) in solution.S[3..].ToArray().Zip(solution.Z[3..].ToArray()))
        {
            Assert.That(Math.Min(s, z), Is.Zero);
        }
    }

    /// <summary>Presolve solves the equalities for some variables, which come back a rounding error off their bounds.</summary>
    [Test]
    public void BoundsKeepTheirMultipliersThroughPresolve([Range(0, 19)] int seed)
    {
        const int N = 24, Equalities = 12;
        var random = new Random(seed);
        double[] x = [.. Enumerable.Range(0, N).Select(_ => random.Next(2) * random.Between(1, 2))];
        double[] q = Array.ConvertAll(x, entry => entry > 0 ? 0 : random.Between(1, 2));
        List<double[]> rows = [];
        for (int i = 0; i < Equalities; i++)
        {
            double[] row = new double[N];
            Array.ForEach([i, random.Next(N), random.Next(N)], j => row[j] = random.Between(-1, 1));
            q = q.Plus(random.Between(-1, 1), row);
            rows.Add([.. row, row.Dot(x)]);
        }

        rows.AddRange(Enumerable.Range(0, N).Select(j => Enumerable.Range(0, N + 1).Select(k => k == j ? -1.0 : 0).ToArray()));
        Solution solution = Solver.Solve(Small.Linear(q, Equalities, [.. rows]), Polish);
        Assert.That(solution.IsPolished);
        Assert.That(solution.Objective, Is.EqualTo(q.Dot(x)).Within(1e-11));
    }

    [Test]
    public void ALassosZerosAreZero([Values(1e-6, 1, 1e6)] double unit, [Values] bool warm)
    {
        var model = new Model();
        AffineVector x = model.Vector("x", 4);
        double[] c = [3, 0.7, -2, -0.01];
        model.Minimize((0.5 * SumSquares(x - c.Times(unit))) + (unit * Norm(x, 1)));
        Assert.That(warm ? model.SolveWarm(Polish) : model.Solve(Polish), Is.EqualTo(Status.Optimal));
        Assert.That(model.Solution.IsPolished);
        Assert.That(x.Value, Is.EqualTo(new[] { 2 * unit, 0, -unit, 0 }).Within(1e-11).Percent);
    }

    [Test]
    public void AVariableAtABoundHasTheBoundsOwnValue()
    {
        Problem problem = Small.Linear([-1, 1, 1], 1, [1, 3, 7, 10], [1, 0, 0, 0.1], [0, -1, 0, -0.3], [0, 0, -1, 0]);
        Assert.That(Solver.Solve(problem, Polish).X[..2].ToArray(), Is.EqualTo(new[] { 0.1, 0.3 }));
    }

    [Test]
    public void AReusedSolverPolishesWithoutAllocating()
    {
        var solver = new ReusableSolver(Workshop, Polish);
        double[] b = [100, 70, double.PositiveInfinity, 0, 0];
        Assert.That(solver.Solve().Objective, Is.EqualTo(-1800).Within(1e-11));
        solver.UpdateB(b);
        solver.SolveWarm();
        long before = GC.GetAllocatedBytesForCurrentThread();
        Solution solution = solver.Solve();
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.Zero);
        Assert.That(solution.Objective, Is.EqualTo(-1700).Within(1e-11));
        Assert.That(solver.SolveWarm().IsPolished);

        b[0] = -1;
        solver.UpdateB(b);
        Assert.That((solver.SolveWarm().Status, solution.IsPolished), Is.EqualTo((Status.PrimalInfeasible, false)));
    }

    [Test]
    public void ABatchPolishesEachProblem()
    {
        List<(bool, double)> answers = [];
        new BatchSolver(Workshop, Polish).SolveStream(
            item => item.Index < 3, item => answers.Add((item.Solution.IsPolished, Math.Round(item.Solution.Objective, 10))));
        Assert.That(answers, Is.EqualTo(Enumerable.Repeat((true, -1800.0), 3)));
    }

    [Test]
    public void TheInteriorAnswerStaysIfPolishingIsCutShortOrDoesNotApply()
    {
        Problem conic = Planted.Create(Status.Optimal, [new SecondOrderCone(5)], new Random(1)).Problem;
        Assert.That(Solver.Solve(conic, Polish).Bits(), Is.EqualTo(Solver.Solve(conic).Bits()));

        Solution plain = Solver.Solve(Workshop);
        using var cancel = new CancellationTokenSource();
        Settings cancelling = Polish with { Progress = info => (info.Iteration == plain.Iterations ? cancel : null)?.Cancel() };
        Solution cut = Solver.Solve(Workshop, cancelling, cancel.Token);
        Assert.That((cut.IsPolished, cut.Bits()), Is.EqualTo((false, plain.Bits())));
    }
}
