using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

public class FileValueTests
{
    private static readonly double Root2 = Math.Sqrt(2);

    [Test]
    public void DualsOfRangedRowsAreShadowPrices() =>
        AssertValues(
            TextOf("Cases/Files/ranges.mps"), new("w", 4, 0), new("a", 4, -1), new("b", 4, 1), new("c", 4.5, 1), new("d", 1, -1));

    [Test]
    public void DualsOfBoundsAreReducedCosts() =>
        AssertValues(
            "ROWS| N c| E r|COLUMNS| x c 1 r 1| y c 3 r 1|RHS| s r 5|BOUNDS| UP b x 2|ENDATA", new("x", 2, -2), new("r", 5, 3));

    [TestCase("L", 1)]
    [TestCase("G", -1)]
    public void AQuadraticRowCountsItsQuadraticTerm(string type, int sign) => AssertValues(
        $"ROWS| N c| {type} r|COLUMNS| x c -1 r {2 * sign}|RHS| s r {8 * sign}|QCMATRIX r| x x {sign}|ENDATA",
        new("x", 2, 0), new("r", 8 * sign, -sign / 6.0));

    [Test]
    public void MatricesComeBackUnscaled()
    {
        // The dual matrix is vvᵀ for the leading eigenvector v = (1, √2, 1)/2.
        AssertValues(
            TextOf("examples/eigenvalue.dat-s"), new("x1", 2 + Root2, 0), new("block1[2,1]", -1, Root2 / 4),
            new("block1[2,2]", Root2, 0.5));
        AssertValues(
            "VER|1|OBJSENSE|MIN|PSDVAR|1|2|CON|1 1|L- 1|OBJFCOORD|1|0 1 0 1|FCOORD|2|0 0 0 0 1|0 0 1 1 1|BCOORD|1|0 -6",
            new("X0[1,0]", -3, 1), new("X0[0,0]", 3, 1), new("r0", 0, -1));
    }

    [Test]
    public void ExponentialRowsComeBackInTheFilesOrder() =>
        AssertValues(TextOf("examples/rectangle.cbf"), new("r3", Root2, -1 / Root2), new("r5", Math.Log(Root2), 1));

    [Test]
    public void ACertificateHasOnlyItsOwnHalf()
    {
        ProblemFile file = Read(TextOf("Cases/Files/empty-row-infeasible.mps"));
        FileValue row = file.Rows(Solver.Solve(file.Problem)).Single();
        Assert.That(row.Value, Is.NaN);
        Assert.That(row.Dual, Is.EqualTo(-0.5).Within(1e-6));
    }

    private static void AssertValues(string text, params FileValue[] expected)
    {
        ProblemFile file = Read(text);
        Solution solution = Solver.Solve(file.Problem);
        var found = file.Variables(solution).Concat(file.Rows(solution)).ToDictionary(value => value.Name);
        foreach ((string name, double value, double dual) in expected)
        {
            Assert.That(new[] { found[name].Value, found[name].Dual }, Is.EqualTo(new[] { value, dual }).Within(1e-3), name);
        }
    }
}
