using Dikin.Cones;
using Dikin.Explaining;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Explaining;

public class ConflictTests
{
    [Test]
    public void APlantedConflictIsFoundAloneInAnyUnits([Range(0, 9)] int seed, [Values(1, 1e6)] double spread)
    {
        // The guilty rows sum to 0 ≤ -1 and are otherwise independent. Every other row has a variable of its own.
        var random = new Random(seed);
        int guilty = random.Next(2, 7), n = 8, innocent = 20;
        double[][] rows = [.. Enumerable.Range(0, guilty + innocent).Select(
            i => (double[])[.. random.Normals(n).Select(v => Math.Round(8 * v)), .. Unit(i - guilty, innocent), random.Next(5)])];
        rows[0] = rows[1..guilty].Aggregate(Unit(n + innocent, n + innocent + 1).Times(-1), (sum, row) => sum.Plus(-1, row));
        double Factor() => Math.ScaleB(1, (int)(Math.Log2(spread) * random.Between(-1, 1)));
        double[] columns = [.. rows[0].Select(_ => Factor())];
        int[] order = [.. Enumerable.Range(0, rows.Length).OrderBy(_ => random.Next())];
        Problem problem = Small.Linear(
            new double[n + innocent], 0, [.. order.Select(i => rows[i].Zip(columns, (v, d) => v * d).ToArray().Times(Factor()))]);

        Explanation explanation = Explainer.Explain(problem);
        Assert.That(explanation.IsIrreducible);
        Assert.That(explanation.Conflict.Select(range => order[range.First]), Is.EquivalentTo(Enumerable.Range(0, guilty)));

        // All the guilty rows have the same multiplier, so the one with the largest coefficient is the cheapest to loosen.
        double Size(int i) => rows[i].Zip(columns, (v, d) => Math.Abs(v * d)).SkipLast(1).Max();
        double cost = explanation.Relaxation!.Changes.Sum(
            change => change.Amount / new ProblemRows(problem).SizeOf(new Piece(change.Rows.First, Piece.Inequality)));
        Assert.That(cost, Is.EqualTo(columns[^1] / Enumerable.Range(0, guilty).Max(Size)).Within(1e-4).Percent);
    }

    [Test]
    public void ConflictsAmongConesAreInfeasibleAndIrreducible([Range(0, 11)] int seed)
    {
        var random = new Random(seed);
        Cone[] cones = Planted.Mix(random.Next(1, 1 << ConePoints.Kinds) | 2, random);
        Problem problem = Planted.Create(Status.PrimalInfeasible, cones, random, spread: 100, variables: 4).Problem;
        Explanation explanation = Explainer.Explain(problem);
        Assert.That(explanation.IsIrreducible);

        Piece[] conflict = [.. Piece.Split(problem).Where(piece => explanation.Conflict.Contains(piece.Rows))];
        Status StatusOf(IEnumerable<Piece> pieces) => Solver.Solve(new ProblemRows(problem).Restrict(pieces)).Status;
        Assert.That(StatusOf(conflict), Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(conflict.Select(piece => StatusOf(conflict.Except([piece]))), Is.All.EqualTo(Status.Optimal));
        Assert.That(explanation.Relaxation!.Status, Is.EqualTo(Status.Optimal));

        // A little more than the relaxation is feasible, and a little less is not.
        double[] change = explanation.Relaxation.Problem.RightSide.Plus(-1, problem.RightSide);
        var less = new Problem(new double[4], problem.A, problem.RightSide.Plus(0.99, change), problem.Cones);
        var relaxed = new Problem(new double[4], problem.A, explanation.Relaxation.Problem.B, problem.Cones);
        Assert.That(Solver.Solve(less).Status, Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(Solver.Solve(relaxed, new Settings { Tolerance = 1e-6 }).Status, Is.EqualTo(Status.Optimal));
    }

    [Test]
    public void ASetKnownByItsTestCanConflict()
    {
        var disc = new ConvexSetCone(x => (x[0] * x[0]) + (x[1] * x[1]) <= 1, [0.0, 0]);
        var problem = new Problem(
            [0.0, 0], Small.Matrix(2, [0, 1], [-1, 0], [0, 0], [-1, 0], [0, -1]), [5, -2, 1, 0, 0],
            [new NonnegativeCone(2), disc]);
        Explanation explanation = Explainer.Explain(problem, new Settings { Tolerance = 1e-4 });
        Assert.That(explanation.Conflict, Is.EqualTo(new RowRange[] { new(1, 1), new(2, 3) }));
        Assert.That(explanation.Relaxation!.Changes.Sum(change => Math.Abs(change.Amount)), Is.EqualTo(1).Within(1e-2));
    }

    [Test]
    public void CostsChooseWhatIsLoosened()
    {
        const double Hard = double.PositiveInfinity;
        Problem problem = Small.Linear([1], 1, [2, 10], [1, 3], [1, Hard]);
        Assert.That(Explainer.Relax(problem, [1, 3, 1]).Changes.Single().Amount, Is.EqualTo(-4).Within(1e-6));
        Assert.That(Explainer.Relax(problem, [2, 3, 1]).Problem.B.ToArray(), Is.EqualTo(new[] { 10, 5, Hard }).Within(1e-6));
        Assert.That(Explainer.Relax(problem, [Hard, Hard, 1]).Status, Is.EqualTo(Status.PrimalInfeasible));
        Assert.That(Explainer.Relax(Small.Linear([1], 0, [1, 3], [-1, 0]), [1, 1]).Changes, Is.Empty);
        Assert.That(() => Explainer.Relax(problem, [1, 0, 1]), Throws.ArgumentException.With.Message.Contains("row 1"));
        Assert.That(() => Explainer.Relax(problem, [1]), Throws.ArgumentException.With.Message.Contains("1 costs for 3 rows"));
    }

    [Test]
    public void AnInterruptedSearchSaysSoAndKeepsAnInfeasibleSet()
    {
        Problem problem = Small.Linear([1, 1], 0, [1, 0, 1], [-1, 0, -2], [0, 1, 5]);
        var solves = new Solves(new Settings { TimeLimit = TimeSpan.Zero }, default);
        Explanation explanation = Explainer.Explain(problem, Solver.Solve(problem), solves);
        Assert.That((explanation.IsIrreducible, explanation.Interruption), Is.EqualTo((false, (Status?)Status.TimeLimit)));
        Assert.That(explanation.Conflict, Has.Count.EqualTo(3));
    }

    [Test]
    public void OnlyTheVariablesThatGainRunAway([Values(1e-6, 1, 1e6)] double unit)
    {
        // x0 gains and needs x1. x2 is free to grow for nothing, x3 would gain but is curved, and x4 is bounded.
        SparseMatrix a = Small.Matrix(5, [1, -2 * unit, 0, 0, 0], [-1, 0, 0, 0, 0], [0, 0, -1, 0, 0], [0, 0, 0, 0, 1]);
        var problem = new Problem(
            [-4, 0, 0, -1, -1], a, [1, 0, 0, 3], [new NonnegativeCone(4)], SparseMatrix.FromTriplets(5, 5, [(3, 3, 1.0)]));
        IReadOnlyList<Runaway> runaways = Explainer.Explain(problem).Runaways;
        Assert.That(runaways.Select(runaway => runaway.Variable), Is.EqualTo(new[] { 0, 1 }));
        Assert.That(runaways[0].Rate, Is.EqualTo(0.25).Within(1e-8));
        Assert.That(runaways[1].Rate * unit, Is.GreaterThanOrEqualTo(0.125 - 1e-8));
    }

    [Test]
    public void AnOptimumNeedsNoExplanation()
    {
        Explanation explanation = Explainer.Explain(Small.Linear([1], 0, [-1, 0]));
        Assert.That((explanation.Solution.Status, explanation.IsIrreducible), Is.EqualTo((Status.Optimal, false)));
        Assert.That((explanation.Conflict.Count, explanation.Runaways.Count), Is.EqualTo((0, 0)));
        Assert.That(explanation.Relaxation, Is.Null);
    }

    private static double[] Unit(int index, int length) => [.. Enumerable.Range(0, length).Select(i => i == index ? 1.0 : 0)];
}
