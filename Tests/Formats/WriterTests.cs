using Dikin.Cones;
using Dikin.Formats;
using Dikin.Problems;
using Dikin.Sparse;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

[SetCulture("sv-SE")]
public class WriterTests
{
    [TestCaseSource(typeof(Samples), nameof(All))]
    public void AFileReadsBackToTheLastBit(string name)
    {
        var file = ProblemFile.Read(PathOf(name));
        FileFormat[] formats = file.Format is FileFormat.Mps or FileFormat.Lp ? [FileFormat.Mps, FileFormat.Lp] : [file.Format];
        foreach (FileFormat format in file.Problem.P.Values.IsEmpty ? [.. formats, FileFormat.Cbf] : formats)
        {
            ProblemFile again = Rewrite(stream => file.Write(stream, format));
            AssertSame(again.Problem, file.Problem);
            Assert.That((again.Format, again.Maximize, again.Warnings.Count), Is.EqualTo((format, file.Maximize, 0)));
        }
    }

    [Test]
    public void RandomProblemsReadBack([Values] FileFormat format, [Range(1, 10)] int seed)
    {
        var random = new Random(seed);
        Cone[] cones = format switch
        {
            FileFormat.Mps or FileFormat.Lp => [new ZeroCone(2), new NonnegativeCone(3)],
            FileFormat.Sdpa => [new SemidefiniteCone(seed + 1), new NonnegativeCone(2), new SemidefiniteCone(2)],
            _ =>
            [
                new SecondOrderCone(3), new ZeroCone(1), new ExponentialCone(), new PowerCone([1, 2, 4], 2),
                new RotatedSecondOrderCone(4),
                new DualPowerCone([0.3, 0.7]), new NonnegativeCone(2), new DualExponentialCone(), new PowerCone([1, 1]),
                new OneNormCone(3), new InfinityNormCone(2), new SemidefiniteCone(4),
            ],
        };
        double Next() => random.Next(2) * (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-12, 12));
        int n = random.Next(2, 6), m = cones.Sum(cone => cone.Dimension);
        var a = SparseMatrix.FromTriplets(
            m, n, from i in Enumerable.Range(0, m) from j in Enumerable.Range(0, n - (seed % 2)) select (i, j, Next()));
        SparseMatrix? p = format is FileFormat.Mps or FileFormat.Lp
            ? SparseMatrix.FromTriplets(n, n, [(0, 0, 3.0), (0, 1, 0.1), (1, 0, 0.1), (1, 1, 1 / 3.0)])
            : null;
        var problem = new Problem(
            [.. Enumerable.Range(0, n).Select(_ => Next())], a, [.. Enumerable.Range(0, m).Select(_ => Next())], cones, p,
            format == FileFormat.Sdpa ? 0 : Next());

        // Not every double is √2 times another, and weights are normalized again.
        AssertSame(
            Rewrite(stream => ProblemFile.Write(problem, stream, format)).Problem, problem, p is null ? 2 : 0);
    }

    [Test]
    public void ARowThatIsSwitchedOffStaysOff([Values] FileFormat format)
    {
        var problem = new Problem(
            [1], SparseMatrix.FromDense(new double[,] { { 1 }, { -1 } }), [double.PositiveInfinity, 0], [new NonnegativeCone(2)]);
        Assert.That(SlackAt(Rewrite(stream => ProblemFile.Write(problem, stream, format)).Problem, 1e40), Is.All.Positive);
    }

    [Test]
    public void NamesWithBlanksAreMendedWithoutClashing()
    {
        ProblemFile file = Read("ROWS| N  c|COLUMNS|    a b       c         1|    a_b       c         2|ENDATA");
        ProblemFile again = Rewrite(stream => file.Write(stream, FileFormat.Mps));
        Assert.That(again.VariableNames, Is.EqualTo(new[] { "a_b_2", "a_b" }));
        AssertSame(again.Problem, file.Problem);
    }

    [TestCase("examples/portfolio.qps", FileFormat.Cbf, "quadratic objective")]
    [TestCase("examples/portfolio.qps", FileFormat.Sdpa, "quadratic objective")]
    [TestCase("examples/workshop.mps", FileFormat.Sdpa, "maximization")]
    [TestCase("Cases/Files/repeated-rows.mps", FileFormat.Sdpa, "equalities")]
    [TestCase("examples/rectangle.cbf", FileFormat.Sdpa, "SecondOrderCone")]
    [TestCase("Formats/Saved/cone-csection.mps", FileFormat.Lp, "CSECTION")]
    [TestCase("examples/eigenvalue.dat-s", FileFormat.Mps, "SemidefiniteCone")]
    public void WhatAFormatCannotHoldIsNamedBeforeAnythingIsWritten(string name, FileFormat format, string obstacle)
    {
        var stream = new MemoryStream();
        Assert.That(
            () => ProblemFile.Read(PathOf(name)).Write(stream, format),
            Throws.TypeOf<NotSupportedException>().With.Message.Contains(obstacle));
        Assert.That(stream.Length, Is.Zero);
    }
}
