using Dikin.Cones;
using Dikin.Formats;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

public class ConicReaderTests
{
    // Seven lines, so a test's own start at line 8.
    private const string Cbf = "VER|3|OBJSENSE|MIN|VAR|2 1|F 2|";
    private static readonly double Root2 = Math.Sqrt(2);

    [Test]
    public void SdpaSlackIsTheScaledTriangleOfTheMatrixSum()
    {
        ProblemFile file = Read("2 = m|3|(-2, 1,|2) = sizes|{1,|2}|0 1 2 2 4|0 3 2 1 -2|1 2 1 1 3|1 3 1 2 1|2 3 2 2 1D1");
        Assert.That((file.Format, ConesOf(file.Problem)), Is.EqualTo((FileFormat.Sdpa, "Nonnegative3 Semidefinite3")));
        Assert.That(file.Problem.Q.ToArray(), Is.EqualTo(new[] { 1, 2 }));
        Assert.That(SlackAt(file.Problem, 5, 7), Is.EqualTo(new[] { 0, -4, 15, 0, 7 * Root2, 70 }).Within(1e-14));
    }

    [TestCase("2|1|2|1", 4, "cut short")]
    [TestCase("2|1|2|1 1|1 1 1 1 1", 5, "cut short")]
    [TestCase("1|1|2|1|1 1 1 1", 5, "ends before the value")]
    [TestCase("1|1|2|1 2|1 1 1 1 1", 4, "more numbers")]
    [TestCase("1|1|0|1", 3, "block size is 0")]
    [TestCase("1|1|2|1|1 1 3 1 1", 5, "outside the range 1 to 2")]
    [TestCase("1|1|2|1|1 1 1 1 1,5", 5, "unexpected '5'")]
    [TestCase("1|1|-2|1|1 1 1 2 1", 5, "off the diagonal")]
    [TestCase("1|1|2|1|1 1 1 2 1|1 1 2 1 1", 6, "also on line 5")]
    [TestCase(Cbf + "INT|1|0", 9, "--relax")]
    [TestCase(Cbf + "CON|3 1|L+ 2", 9, "cones hold 2")]
    [TestCase(Cbf + "CON|2 1|EXP 2", 10, "size 3")]
    [TestCase(Cbf + "CON|3 1|@0:POW 3", 10, "POWCONES")]
    [TestCase(Cbf + "CON|1 1|L+ 1|OBJACOORD|1|0 1", 13, "cut short")]
    [TestCase(Cbf + "OBJACOORD|2|0 1", 10, "cut short")]
    [TestCase(Cbf + "OBJACOORD|1|0 1|1 1", 11, "more lines")]
    [TestCase(Cbf + "OBJACOORD|1|2 1", 10, "outside the range 0 to 1")]
    [TestCase(Cbf + "OBJACOORD|0|CON|0 0", 10, "must come before")]
    [TestCase(Cbf + "HCOORD|1|0 0 0 0 1", 10, "declares none")]
    [TestCase("VER|5", 2, "version")]
    [TestCase(Cbf + "CON|4 1|SVECPSD 4", 10, "n(n + 1)/2")]
    [TestCase(Cbf + "PSDVARRANK1|1|0", 8, "rank 1")]
    [TestCase("VER|1|VAR|1 1|F 1|OBJACOORD|0", 7, "no OBJSENSE")]
    public void FaultsAreLocated(string text, int line, string cause) => AssertRefused(text, line, cause);

    [Test]
    public void CbfRowsAndVariablesTakeTheirConesOrderAndSign()
    {
        ProblemFile file = Read(
            "VER|3|POW*CONES|1 2|2|1|3|OBJSENSE|MAX|VAR|4 2|L- 1|@0:POW* 3|CON|5 3|F 1|EXP 3|L- 1|OBJACOORD|1|1 2|OBJBCOORD|6|"
            + "ACOORD|3|0 0 9|1 1 2|4 2 1|BCOORD|2|3 8|4 -1|CHANGE|BCOORD|1|3 0");
        Assert.That(ConesOf(file.Problem), Is.EqualTo("Exponential3 Nonnegative2 DualPower3"));
        Assert.That(((DualPowerCone)file.Problem.Cones[2]).Weights.ToArray(), Is.EqualTo(new[] { 0.25, 0.75 }));
        Assert.That(SlackAt(file.Problem, 10, 20, 30, 40), Is.EqualTo(new[] { 8, 0, 40, -29, -10, 20, 30, 40 }));
        Assert.That((file.Problem.Q[1], file.Problem.Constant), Is.EqualTo((-2.0, -6.0)));
        Assert.That(file.Warnings.Single(), Does.Contain("first"));
    }

    [Test]
    public void CbfMatrixEntriesOffTheDiagonalCountTwice()
    {
        ProblemFile file = Read(
            Cbf + "PSDVAR|1|2|PSDCON|1|2|CON|1 1|L= 1|OBJFCOORD|1|0 1 0 1|FCOORD|2|0 0 0 1 3|0 0 1 1 1|"
            + "HCOORD|1|0 1 1 0 2|DCOORD|1|0 0 0 4");

        // x = (0, 5) and X = [1 7; 7 2].
        double[] x = [0, 5, 1, 7 * Root2, 2];
        Assert.That(file.VariableNames, Is.EqualTo(new[] { "x0", "x1", "X0[0,0]", "X0[1,0]", "X0[1,1]" }));
        Assert.That(file.Problem.Q[3] * x[3], Is.EqualTo(14).Within(1e-13));
        Assert.That(SlackAt(file.Problem, x), Is.EqualTo(new[] { 44, 4, 10 * Root2, 0, 1, 7 * Root2, 2 }).Within(1e-13));
    }
}
