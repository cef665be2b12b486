using Dikin.Cones;
using Dikin.Dense;
using Dikin.Explaining;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Explaining;

public class DerivativeTests
{
    private static readonly string[] OtherCones = ["infinity", "one", "long infinity", "barrier", "dual barrier"];

    private static IEnumerable<int> Kinds => Enumerable.Range(0, ConePoints.Kinds + OtherCones.Length);

    [Test]
    public void ForwardMatchesFiniteDifferencesAndTheAdjointIsItsTranspose(
        [ValueSource(nameof(Kinds))] int kind, [Values(1, 1e4)] double spread)
    {
        var random = new Random(kind);
        Cone[] cones = [new NonnegativeCone(3), ConeOf(kind, random), new ZeroCone(1)];
        (Problem problem, DataChange direction, double[] columns, double[] rows) = Draw(cones, random, spread);
        var derivative = new SolutionDerivative(problem, Solver.Solve(problem));
        Assert.That((derivative.IsDifferentiable, derivative.IsDualDifferentiable), Is.EqualTo((true, true)));

        const double Step = 2e-3;
        SolutionChange rates = derivative.Forward(direction);
        Solution above = Moved(problem, direction, Step), below = Moved(problem, direction, -Step);
        AssertNear(rates.X!, above.X.ToArray().Plus(-1, below.X.ToArray()).Times(0.5 / Step), columns);
        AssertNear(rates.S!, above.S.ToArray().Plus(-1, below.S.ToArray()).Times(0.5 / Step), [.. rows.Select(e => 1 / e)]);
        AssertNear(rates.Z!, above.Z.ToArray().Plus(-1, below.Z.ToArray()).Times(0.5 / Step), rows);

        var weights = new SolutionChange
        {
            X = [.. columns.Select(d => d * random.Normal())],
            S = [.. rows.Select(e => random.Normal() / e)],
            Z = [.. rows.Select(e => random.Normal() * e)],
        };
        DataChange gradient = derivative.Adjoint(weights);
        double forward = weights.X.Dot(rates.X!) + weights.S.Dot(rates.S!) + weights.Z.Dot(rates.Z!);
        double backward = gradient.Q!.Dot(direction.Q!) + gradient.B!.Dot(direction.B!)
            + gradient.A!.Entries.Dot(direction.A!.Entries) + gradient.P!.Entries.Dot(direction.P!.Entries);
        Assert.That(backward, Is.EqualTo(forward).Within(1e-5 * (1 + Math.Abs(forward))));
    }

    [Test]
    public void TheProjectionOnABallHasItsClosedFormInAnyUnits([Values(1e-6, 1, 1e6)] double unit)
    {
        // x = r·c/‖c‖, so dx = (r/‖c‖)(I - uuᵀ)dc + u·dr with u = (0.6, 0.8).
        var problem = new Problem(
            [-3 * unit, -4 * unit], Small.Matrix(2, [0, 0], [-1, 0], [0, -1]), [unit, 0, 0], [new SecondOrderCone(3)],
            Small.Matrix(2, [1, 0], [0, 1]));
        var derivative = new SolutionDerivative(problem, Solver.Solve(problem));
        Assert.That(derivative.IsDifferentiable);
        Assert.That(derivative.Forward(new() { Q = [-1, 0] }).X, Is.EqualTo(new[] { 0.128, -0.096 }).Within(1e-6));
        Assert.That(derivative.Forward(new() { B = [1, 0, 0] }).X, Is.EqualTo(new[] { 0.6, 0.8 }).Within(1e-6));
    }

    [Test]
    public void AVertexMovesWithItsActiveRowsAlone()
    {
        Problem problem = Small.Linear([-3, -2], 0, [1, 1, 4], [1, 0, 3], [0, 1, double.PositiveInfinity], [0, -1, 0]);
        var derivative = new SolutionDerivative(problem, Solver.Solve(problem));
        SolutionChange rates = derivative.Forward(new() { B = [1, 0.25, 5, 7], Q = [1, 0] });
        Assert.That(derivative.IsDifferentiable);
        Assert.That(rates.X, Is.EqualTo(new[] { 0.25, 0.75 }).Within(1e-6));
        Assert.That(rates.S, Is.EqualTo(new[] { 0, 0, 0, 7.75 }).Within(1e-6));
        Assert.That(rates.Z, Is.EqualTo(new[] { 0, -1, 0, 0 }).Within(1e-6));
    }

    [TestCase("kink", false)]
    [TestCase("near a kink", true)]
    [TestCase("edge", false)]
    [TestCase("degenerate vertex", false)]
    [TestCase("repeated equality", false)]
    [TestCase("kink of a ball", false)]
    [TestCase("kink of a matrix", false)]
    public void SaysWhetherTheSolutionIsDifferentiable(string kind, bool expected)
    {
        SparseMatrix identity = Small.Matrix(2, [1, 0], [0, 1]), ball = Small.Matrix(2, [0, 0], [-1, 0], [0, -1]);
        Problem Box(double c) => new([-c, -0.3], identity, [1, 1], [new NonnegativeCone(2)], identity);
        Problem problem = kind switch
        {
            "kink" => Box(1),
            "near a kink" => Box(1.002),
            "edge" => Small.Linear([-1, -1], 0, [1, 1, 1], [-1, 0, 0], [0, -1, 0]),
            "degenerate vertex" => Small.Linear([-1, -1], 0, [1, 0, 1], [0, 1, 1], [1, 2, 3]),
            "repeated equality" => Small.Linear([1, 2], 2, [1, 1, 1], [2, 2, 2], [-1, 0, 0], [0, -1, 0]),
            "kink of a ball" => new([-0.6, -0.8], ball, [1, 0, 0], [new SecondOrderCone(3)], identity),
            _ => new([-1, 0], Small.Matrix(2, [-1, 0], [0, 0], [0, -1]), [0, 0, 0], [new SemidefiniteCone(2)], identity),
        };
        Assert.That(new SolutionDerivative(problem, Solver.Solve(problem)).IsDifferentiable, Is.EqualTo(expected));
    }

    [Test]
    public void BadInputIsRefusedByName()
    {
        Problem problem = Small.Linear([1], 0, [-1, 1]), infeasible = Small.Linear([1], 0, [-1, -1], [1, 0]);
        Solution solution = Solver.Solve(problem);
        var derivative = new SolutionDerivative(problem, solution);
        Assert.That(() => new SolutionDerivative(infeasible, Solver.Solve(infeasible)), Refuses("PrimalInfeasible"));
        Assert.That(() => new SolutionDerivative(infeasible, solution), Refuses("another problem"));
        Assert.That(() => derivative.Forward(new() { B = [1, 2] }), Refuses("B has 2 entries"));
        Assert.That(() => derivative.Forward(new() { A = SparseMatrix.Zero(2, 1) }), Refuses("A is 2 × 1"));
        Assert.That(() => derivative.Adjoint(new() { X = [double.NaN] }), Refuses("NaN"));
        Assert.That(
            () => new SolutionDerivative(problem.WithCones(_ => new CopositiveCone(1)), solution),
            Throws.TypeOf<NotSupportedException>().With.Message.Contains("CopositiveCone"));

        static NUnit.Framework.Constraints.IResolveConstraint Refuses(string cause) =>
            Throws.ArgumentException.With.Message.Contains(cause);
    }

    private static Cone ConeOf(int kind, Random random) =>
        kind < ConePoints.Kinds ? ConePoints.RandomCone(kind, random) : OtherCones[kind - ConePoints.Kinds] switch
        {
            "infinity" => new InfinityNormCone(4),
            "one" => new OneNormCone(4),
            "long infinity" => new InfinityNormCone(34),
            "barrier" => BarrierCone.Of(new SecondOrderBarrier(4)),
            _ => BarrierCone.DualOf(new SecondOrderBarrier(4)),
        };

    /// <summary>
    /// A strictly convex problem with independent rows around a strictly complementary pair, and a direction, in random units.
    /// </summary>
    private static (Problem Problem, DataChange Direction, double[] Columns, double[] Rows) Draw(
        Cone[] cones, Random random, double spread)
    {
        (double[] S, double[] Z)[] pairs =
            [.. cones.Select(cone => Pair(cone is BarrierCone ? new SecondOrderCone(cone.Dimension) : cone))];
        double[] s = [.. pairs.SelectMany(pair => pair.S)], z = [.. pairs.SelectMany(pair => pair.Z)];
        (int m, int n) = (s.Length, s.Length + 1);
        double Unit() => Math.Pow(spread, random.Between(-1, 1));
        double[] d = [.. Enumerable.Range(0, n).Select(_ => Unit())], x = random.Normals(n);
        double[] e = [.. cones.SelectMany(cone => Enumerable.Repeat(Unit(), cone.Dimension))];
        double[][] a = Noisy(m, 1), p = Symmetric(Noisy(n, 1));
        double[] b = [.. a.Select((row, i) => row.Dot(x) + s[i])];
        double[] q = [.. p.Select((row, j) => -row.Dot(x) - z.Dot(a.Select(other => other[j])))];
        var direction = new DataChange
        {
            Q = In(d, random.Normals(n)),
            B = In(e, random.Normals(m)),
            A = Scaled(e, Noisy(m, 0)),
            P = Scaled(d, Symmetric(Noisy(n, 0))),
        };
        return (new Problem(In(d, q), Scaled(e, a), In(e, b), cones, Scaled(d, p)), direction, d, e);

        double[][] Noisy(int rows, double diagonal) => [.. Enumerable.Range(0, rows).Select(
            i => random.Normals(n).Select((v, j) => (0.3 * v / Math.Sqrt(n)) + (i == j ? diagonal : 0)).ToArray())];
        double[][] Symmetric(double[][] v) => [.. v.Select((row, i) => row.Select((w, j) => (w + v[j][i]) / 2).ToArray())];
        double[] In(double[] units, double[] v) => [.. v.Zip(units, (w, unit) => w * unit)];
        SparseMatrix Scaled(double[] units, double[][] v) =>
            Small.Matrix(n, [.. v.Select((row, i) => In(d.Times(units[i]), row))]);
        (double[], double[]) Pair(Cone cone) => cone is InfinityNormCone or OneNormCone
            ? Corner(cone.Dimension, cone is OneNormCone)
            : ConePoints.Complementary(cone, random);
    }

    /// <summary>Two entries at the bound of an ℓ∞ cone, well apart from the others.</summary>
    private static (double[], double[]) Corner(int dimension, bool swapped)
    {
        double[] s = [1, 1, -1, .. Enumerable.Repeat(0.3, dimension - 3)], z = [1.5, -1, 0.5, .. new double[dimension - 3]];
        return swapped ? (z, s) : (s, z);
    }

    private static Solution Moved(Problem problem, DataChange direction, double step)
    {
        SparseMatrix Sum(SparseMatrix at, SparseMatrix by) =>
            new(at.Rows, at.Columns, at.Starts, at.Indices, at.Entries.Plus(step, by.Entries));
        var moved = new Problem(
            problem.Cost.Plus(step, direction.Q!), Sum(problem.A, direction.A!), problem.RightSide.Plus(step, direction.B!),
            problem.Cones, Sum(problem.P, direction.P!));
        return Solver.Solve(moved, new Settings { Tolerance = 1e-12 });
    }

    private static void AssertNear(double[] actual, double[] expected, double[] units)
    {
        double[] InUnits(double[] v) => [.. v.Zip(units, (w, unit) => w * unit)];
        Assert.That(InUnits(actual), Is.EqualTo(InUnits(expected)).Within(1e-3 * Vectors.MaxAbs(InUnits(expected))));
    }
}
