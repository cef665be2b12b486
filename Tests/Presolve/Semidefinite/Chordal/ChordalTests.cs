using System.Text;
using Dikin.Cones;
using Dikin.Formats;
using Dikin.Modeling;
using Dikin.PathFollowing;
using Dikin.Presolve;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.Support;

namespace Dikin.Tests.Presolve;

/// <summary>Every answer is checked on the whole matrices, completed, by a verifier that knows nothing of cliques.</summary>
public class ChordalTests
{
    private const int Order = 150;

    /// <summary>An order at which splitting beats a completion.</summary>
    private const int Long = 500;

    [Test]
    public void ASplitConeGivesThePlantedAnswer(
        [ValueSource(typeof(SparseMatrices), nameof(SparseMatrices.Shapes))] string shape,
        [Values(Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        var random = new Random(shape.Length + (10 * (int)status));
        foreach ((double bScale, double qScale) in new[] { (1, 1), (1e5, 1e-3), (1e-3, 1e6) })
        {
            Planted planted = SparseMatrices.Plant(status, shape, Long, random, bScale, qScale);

            CliqueTree tree = SparseMatrices.ConeOf(planted).Tree;
            Assert.That(tree.LargestOrder, Is.LessThan(Order / 3));
            Assert.That(tree.Cliques.Any(clique => clique.IsCompleted), Is.EqualTo(shape == "pieces"));
            planted.Check(Solver.Solve(planted.Problem), $"{bScale} {qScale}");
        }
    }

    [Test]
    public void HiddenBlocksAreSplit()
    {
        // The largest eigenvalue of a path on the even indices, beside three lone entries.
        Problem problem = Small.Semidefinite([1], 7, (k, i, j) => k == 1 ? (i == j ? 1 : 0) : i == j + 2 && j % 2 == 0 ? 1 : 0);
        Problem split = CliqueSplitting.TryCreate(PatternRestriction.TryCreate(problem)!.Reduced, overlaps: true)!.Reduced;

        Assert.That(split.Cones.Select(cone => cone.Dimension), Is.EqualTo(new[] { 10, 3 }));
        new Planted(problem, Status.Optimal, 2 * Math.Cos(Math.PI / 5)).Check(Solver.Solve(problem), "");
    }

    [Test]
    public void APatternThatFillsInIsLeftWhole()
    {
        Planted planted = SparseMatrices.Plant(Status.Optimal, "expander", Order, new Random(1));

        Assert.That(PatternRestriction.TryCreate(planted.Problem), Is.Null);
    }

    [Test]
    public void TheLeavesOfAnArrowDoNotAllMeetInOneCone()
    {
        CliqueTree tree = SparseMatrices.ConeOf(SparseMatrices.Plant(Status.Optimal, "arrow", 1000, new Random(2))).Tree;

        Assert.That(tree.LargestOrder, Is.LessThan(30));
        Assert.That(tree.Cliques.Select((clique, k) => k + clique.Parent).CountBy(k => k).Max(own => own.Value), Is.LessThan(5));
    }

    [Test]
    public void AVariableStaysInOneCliqueWhereItCan()
    {
        // Each edge of a path has a variable that also touches the corner of the arrow, which the root owns.
        var cone = new SemidefiniteCone(Order);
        var a = SparseMatrix.FromTriplets(cone.Dimension, Order - 2,
            from k in Enumerable.Range(0, Order - 2)
            from at in new[] { (0, 0), (0, k + 1), (0, k + 2), (k + 1, k + 1), (k + 1, k + 2), (k + 2, k + 2) }
            select (cone.IndexOf(at.Item1, at.Item2), k, 1.0));
        var problem = new Problem(new double[a.Columns], a, new double[a.Rows], [cone]);
        Problem split = CliqueSplitting.TryCreate(PatternRestriction.TryCreate(problem)!.Reduced, overlaps: true)!.Reduced;
        var rows = new ConeIndex(split.ConeArray);

        Assert.That(split.Cones, Has.Count.GreaterThan(5));
        Assert.That(
            Enumerable.Range(0, a.Columns).Select(
                j => split.A.Indices[split.A.Starts[j]..split.A.Starts[j + 1]].DistinctBy(row => rows.Find(row).Cone).Count()),
            Is.All.EqualTo(1));
    }

    [Test]
    public void AMatrixVariableWithSparseDataIsSplitAndCompleted()
    {
        // With a unit diagonal, the sum along a path is least when the signs alternate, which fixes every entry of X.
        var cone = new SemidefiniteCone(Order);
        var q = new double[cone.Dimension];
        for (int i = 1; i < Order; i++)
        {
            q[cone.IndexOf(i, i - 1)] = Math.Sqrt(2);
        }

        var diagonal = Enumerable.Range(0, Order).Select(i => (i, cone.IndexOf(i, i), 1.0));
        var a = SparseMatrix.FromTriplets(q.Length + Order, q.Length, [.. q.Select((_, k) => (k + Order, k, -1.0)), .. diagonal]);
        var problem = new Problem(q, a, [.. Enumerable.Repeat(1.0, Order), .. new double[q.Length]], [new ZeroCone(Order), cone]);
        Solution solution = Solver.Solve(problem);

        Assert.That(Reductions.For(problem)[^1].Reduced.Rows, Is.LessThan(problem.Rows / 5));
        new Planted(problem, Status.Optimal, -2 * (Order - 1)).Check(solution, "");
        Assert.That(solution.X[cone.IndexOf(0, Order - 1)], Is.EqualTo(-Math.Sqrt(2)).Within(1e-4));
    }

    [Test]
    public void ATolerancePastWhatCliquesReachIsMetOnTheWholeCone()
    {
        // The max-cut bound of a strip, whose dual has a lower rank than the separators.
        var random = new Random(3);
        var weights = SparseMatrices.Edges("band", Order, random).ToDictionary(edge => edge, _ => random.Normal());
        Problem problem = Small.Semidefinite([.. Enumerable.Repeat(1.0, Order)], Order, (k, i, j) =>
            k == 0 ? weights.GetValueOrDefault((i, j)) + weights.GetValueOrDefault((j, i)) : i == j && k == i + 1 ? 1 : 0);
        Problem restricted = PatternRestriction.TryCreate(problem)!.Reduced;
        Solution solution = Solver.Solve(problem, new Settings { Tolerance = 1e-12 });

        Assert.That(CliqueSplitting.TryCreate(restricted, overlaps: false)!.Reduced.Rows, Is.EqualTo(problem.Rows));
        Assert.That(solution.Status, Is.EqualTo(Status.Optimal));
        Assert.That(new Verifier(problem).Check(solution).Error, Is.LessThan(2e-12));
    }

    [Test]
    public void AHugeBlockIsReadSolvedAndWrittenWithoutItsZeros([Values(FileFormat.Sdpa, FileFormat.Cbf)] FileFormat format)
    {
        // The max-cut bound of a path is four for each edge, less the two of the degrees.
        const int Huge = 22_000, Path = 2000;
        string text = $"{Path}\n1\n{Huge}\n{string.Join(' ', Enumerable.Repeat(1, Path))}\n"
            + string.Concat(Enumerable.Range(1, Path - 1).Select(i => $"0 1 {11 * i} {11 * (i + 1)} 1\n"))
            + string.Concat(Enumerable.Range(1, Huge).Select(i => i % 11 == 0 ? $"{i / 11} 1 {i} {i} 1\n" : $"0 1 {i} {i} -1\n"));
        long before = GC.GetAllocatedBytesForCurrentThread();
        using var written = new MemoryStream();
        ProblemFile.Read(new MemoryStream(Encoding.ASCII.GetBytes(text)), "huge").Write(written, format);
        Problem problem = ProblemFile.Read(new MemoryStream(written.ToArray()), "huge").Problem;
        Solution solution = Solver.Solve(problem).Copy();

        Assert.That((problem.Rows, solution.Status), Is.EqualTo((Huge / 2 * (Huge + 1), Status.Optimal)));
        Assert.That(solution.Objective, Is.EqualTo(2 * (Path - 1)).Within(1e-5).Percent);
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(2L * problem.Rows));
    }

    [Test]
    public void AModelSpendsNoMoreThanItsArraysOnTheZerosOfAMatrix()
    {
        const int N = 600;
        var path = new double[N, N];
        for (int i = 1; i < N; i++)
        {
            path[i, i - 1] = path[i - 1, i] = 1;
        }

        long before = GC.GetAllocatedBytesForCurrentThread();
        var model = new Model();
        AffineVector x = model.Vector("x", N);
        model.Add(Functions.Diag(x) - path >> 0);
        model.Minimize(Functions.Sum(x));
        Problem problem = model.ToProblem();

        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(60 * N * N));
        Assert.That(Solver.Solve(problem).Objective, Is.EqualTo(2 * (N - 1)).Within(1e-5).Percent);
    }

    [Test]
    public void AHugeBlockThatDoesNotSplitIsRefusedBeforeItsRowsAreAllocated()
    {
        var cone = new SemidefiniteCone(46_000);
        int rows = 2 * cone.Dimension;
        var problem = new Problem(
            SparseMatrix.Zero(0, 0), [], SparseMatrix.Zero(rows, 0), SparseMatrix.Zero(rows, 1), [cone, cone], 0);
        long before = GC.GetAllocatedBytesForCurrentThread();

        Assert.That(() => Reductions.For(problem), Throws.TypeOf<InsufficientMemoryException>().With.Message.Contains("46000"));
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(1 << 20));
    }

    [Test]
    public void ALongSparseRightSideKeepsItsMeaning()
    {
        var cone = new SemidefiniteCone(1500);
        var b = new double[cone.Dimension];
        b[cone.IndexOf(700, 3)] = 5;
        Problem Create() => new([], SparseMatrix.Zero(b.Length, 0), b, [cone]);

        Assert.That(Create().B.SequenceEqual(b));
        b[^1] = double.NaN;
        Assert.That(Create, Throws.ArgumentException.With.Message.Contains($"b[{b.Length - 1}] is NaN"));
    }
}
