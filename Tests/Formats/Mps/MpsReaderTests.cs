using Dikin.Formats;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

public class MpsReaderTests
{
    // Six lines, so a test's own start at line 7.
    private const string Start = "ROWS| N obj| L r|COLUMNS| x obj 1 r 2| y r 3|";

    [Test]
    public void RangesBecomeTwoOppositeRowsAndMaximizationIsNegated()
    {
        ProblemFile file = Read(TextOf("Cases/Files/ranges.mps"));
        Assert.That((file.Maximize, file.Name, file.Problem.Constant), Is.EqualTo((true, "case", -10.0)));
        Assert.That(file.Problem.Q.ToArray(), Is.EqualTo(new[] { 1, -1, -1, 1 }));
        Assert.That(file.Problem.B.ToArray(), Is.EqualTo(new[] { -4, 6, -1, 4, -2, 4.5, -1, 3, 0, 0, 0, 0 }));
        Assert.That(SlackAt(file.Problem, 5, 2, 3, 1), Is.EqualTo(new[] { 1, 1, 1, 2, 1, 1.5, 0, 2, 5, 2, 3, 1 }));
    }

    [TestCase(" UP b x 4", "Nonnegative4", new double[] { 10, -6, 0 })]
    [TestCase(" up x 4| MI x", "Nonnegative3", new double[] { -6, 0 })]
    [TestCase(" LO b x 1| UP b x 4| PL b x", "Nonnegative3", new double[] { 9, 0 })]
    [TestCase(" FR b x 0| LO b y -1e20", "Nonnegative1", new double[0])]
    [TestCase(" FR x 0| UP y Inf", "Nonnegative2", new double[] { 0 })]
    [TestCase(" UP b x -1| LO b x 0", "Nonnegative4", new double[] { 10, -11, 0 })]
    [TestCase(" UP b x -1", "Nonnegative3", new double[] { -11, 0 })]
    [TestCase(" BV b x| UP other y 1", "Nonnegative4", new double[] { 10, -9, 0 })]
    [TestCase(" FX b x 4", "Zero1 Nonnegative2", new double[] { -6, 0 })]
    public void BoundsBecomeSingletonRows(string bounds, string cones, double[] slacks)
    {
        ProblemFile file = Read($"{Start}BOUNDS|{bounds}|ENDATA", new ReadOptions { Relax = true });
        Assert.That(ConesOf(file.Problem), Is.EqualTo(cones));
        Assert.That(SlackAt(file.Problem, 10, 0).Where(slack => slack != -20), Is.EqualTo(slacks));
    }

    [Test]
    public void FixedNamesMayHoldBlanksAndSetNamesMayBeMissing()
    {
        ProblemFile file = Read("""
            NAME          TWO WORDS
            ROWS
             G  21
             N  THE COST
            COLUMNS
                A   21 1  THE COST            3.   21                  2.
            RHS
                          21                  8.   THE COST            5.
            BOUNDS
             MI           A   21 1
             UP BND 1     A   21 1            9.
            ENDATA
            """);
        Assert.That(file.VariableNames, Is.EqualTo(new[] { "A   21 1" }));
        AssertSame(
            file.Problem, Read("ROWS| G r| N c|COLUMNS| x c 3 r 2|RHS| s r 8 c 5|BOUNDS| MI b x| UP b x 9|ENDATA").Problem);
    }

    [TestCase("QUADOBJ| y x 1| x x 4")]
    [TestCase("QSECTION obj| x x 4 y 1")]
    [TestCase("QMATRIX| x y 1| x x 4| y x 1")]
    [TestCase("QCMATRIX obj| x y 0.5| x x 2| y x 0.5")]
    [TestCase("QUADOBJ| x x 3 * a note|QMATRIX| x y 1| x x 1| y x 1")]
    [TestCase("ENDATA|NAME again|QUADOBJ| y x 1| x x 4")]
    public void QuadraticSectionsAgree(string section) =>
        Assert.That(ToArray(Read($"{Start}{section}|ENDATA").Problem.P), Is.EqualTo(new double[,] { { 4, 1 }, { 1, 0 } }));

    [Test]
    public void ObjectiveMayBeNamedAndNamesMayStartWithAStar()
    {
        ProblemFile file =
            Read("OBJSENSE MAXIMIZE|OBJNAME| b|ROWS| N a| N b|COLUMNS| * a note| *x a 1 b 2| y b 3 $ a note|ENDATA");
        Assert.That(file.Problem.Q.ToArray(), Is.EqualTo(new[] { -2, -3 }));
    }

    [Test]
    public void RepeatedCoefficientsAreSummedWithAWarning()
    {
        ProblemFile file = Read($"{Start} x r 5|ENDATA");
        Assert.That(file.Problem.A[0, 0], Is.EqualTo(7));
        Assert.That(file.Warnings.Single(), Does.StartWith("test, line 7").And.Contain("line 5"));
    }

    [TestCase(" x y 1| x y 2")]
    [TestCase(" x y 1| y x 2")]
    public void RepeatedQuadraticEntriesAreSummedWithAWarning(string entries)
    {
        ProblemFile file = Read($"{Start}QUADOBJ|{entries}|ENDATA");
        Assert.That(ToArray(file.Problem.P), Is.EqualTo(new double[,] { { 0, 3 }, { 3, 0 } }));
        Assert.That(file.Warnings.Single(), Does.StartWith("test, line 9").And.Contain("line 8").And.Contain("QMATRIX"));
    }

    [TestCase("BOUNDS| UP b z 3")]
    [TestCase("QUADOBJ| z z 3")]
    public void AColumnThatAppearsLateIsAddedWithAWarning(string section)
    {
        ProblemFile file = Read($"{Start}{section}|ENDATA");
        Assert.That(file.VariableNames, Is.EqualTo(new[] { "x", "y", "z" }));
        Assert.That(file.Problem.B[^1] + file.Problem.P[2, 2], Is.EqualTo(3));
        Assert.That(file.Warnings.Single(), Does.StartWith("test, line 8: variable 'z'"));
    }

    [TestCase("RHS| s r 1", 8, "cut short")]
    [TestCase(" z q 1|ENDATA", 7, "row 'q' is not declared")]
    [TestCase(" z r 1,5|ENDATA", 7, "decimal point")]
    [TestCase(" z r NaN|ENDATA", 7, "must be a number")]
    [TestCase(" z r 1e999|ENDATA", 7, "must be finite")]
    [TestCase(" z r 1 obj|ENDATA", 7, "pairs")]
    [TestCase(" m 'MARKER' 'INTORG'|ENDATA", 7, "--relax")]
    [TestCase("BOUNDS| UI b x 3|ENDATA", 8, "--relax")]
    [TestCase("BOUNDS| LO b x 1e30|ENDATA", 8, "infinite")]
    [TestCase("RHS| s r 1| s r 2|ENDATA", 9, "another value")]
    [TestCase("SOS| S1 s|ENDATA", 7, "not supported")]
    [TestCase("BUONDS|ENDATA", 7, "not an MPS section")]
    [TestCase("ENDATA|NAME|QUADOBJ| x x 1", 10, "cut short")]
    [TestCase("QMATRIX| x y 1|ENDATA", 7, "differ")]
    [TestCase("QCMATRIX r| x y 1| y x 1|ENDATA", 7, "nonconvex")]
    [TestCase("RANGES| s r 1|QCMATRIX r| x x 1|ENDATA", 9, "nonconvex")]
    public void FaultsAreLocated(string rest, int line, string cause) => AssertRefused(Start + rest, line, cause);
}
