using System.Text;
using Dikin.Cones;
using Dikin.Formats;
using Dikin.Problems;
using Dikin.Sparse;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

[SetCulture("de-DE")]
public class LpTests
{
    // Three lines, so a test's own start at line 4.
    private const string Start = "Minimize| x + y|Subject To|";

    private const string Mps = "OBJSENSE MAX|ROWS| N p| L a| G b| E c|COLUMNS| x p 3 a 1| x b 0.5| y p -1 a 2| y c 1| z c -100|"
        + "RHS| s a 8 b -1| s p -7|BOUNDS| UP s x 4| FR s y| LO s z -2|QUADOBJ| x x -2| x y 1| y y -4|ENDATA";

    [TestCase(@"\Problem name: p||Maximize| p: 3 x - y + 0 z + [ - 2 x ^2 + 2 x * y - 4 y ^2 ] / 2 + 7|Subject To|"
        + " a: x + 2 y <= 8| b: 0.5 x >= -1| c: y - 100 z = 0|Bounds| 0 <= x <= 4| y Free| z >= -2|End")]
    [TestCase(@"\* as Pyomo writes *\|max |p:|+3 x|-1 y|+7|+ [|-2 x ^ 2|+2 x * y|-4 y ^ 2|] / 2||s.t.||c_u_a_:|+1 x|+2 y|<= 8||"
        + "c_l_b_:|+0.5 x|>= -1|c_e_c_:|+1 y|-100 z|= 0|bounds|   0 <= x <= 4|   -inf <= y <= +inf|   -2 <= z <= 1e30|end")]
    [TestCase(@"MAXIMISE: 3x-y+7-x^2+x*y-2y*y \ typed|such that:|x+y+y+1=<9|-1<.5*x|y-1e2z==0|Bound:|4>=x|y>-Infinity|-2≤z|END")]
    [TestCase("max p: 7 + 3 x[1,a-b] − gen -[x[1,a-b]^2 - gen*x[1,a-b] + 2 gen^2]|st 1: x[1,a-b] + 2 gen < 8 "
        + "b: 5E-1 x[1,a-b] => -1|"
        + "Lazy Constraints| gen - 100 end = 0|bounds| x[1,a-b] <= 4| gen free| end >= -2|bin|gen|semi|end")]
    public void EverySpellingGivesTheProblemOfTheMpsFile(string text)
    {
        ProblemFile file = Read(text);
        Assert.That((file.Format, file.Maximize, file.Warnings.Count), Is.EqualTo((FileFormat.Lp, true, 0)));
        AssertSame(file.Problem, Read(Mps).Problem);
    }

    [TestCase("1 <= x - y + 1 <= 5", new double[] { 7, -3 })]
    [TestCase("r: 4 >= x - y >= 0", new double[] { 7, -3 })]
    [TestCase("-inf <= x <= 4", new double[] { -6 })]
    [TestCase("r: >= -5|0 <= 2|- x <= 1", new double[] { 5, 2, 11 })]
    [TestCase("x +|3|y|<=|20|- y >= -1", new double[] { 1, -2 })]
    public void RowsMayHaveRangesConstantsAndLineBreaks(string rows, double[] slacks) =>
        Assert.That(SlackAt(Read($"{Start}{rows}|Bounds|x free|y free|End").Problem, 10, 3), Is.EqualTo(slacks));

    [Test]
    public void BinariesAreBoundedAndGeneralIntegersAreNot() => AssertOptimum(
        Read(
            "max|x + y + z|st|x + y + z <= 100|y <= 7|bounds|z <= 0.5|Binaries|x z|Generals|y|end",
                new ReadOptions { Relax = true }),
        8.5);

    [Test]
    public void RowsWithoutLabelsGetFreeNames()
    {
        ProblemFile file = Read($"{Start}x >= 1|c1: y >= 2|x <= 5|End");
        Assert.That(file.Rows(AssertOptimum(file, 3)).Select(row => row.Name), Is.EqualTo(["c1_", "c1", "c3"]));
    }

    [TestCase("Bounds|x <= -1|End", "still 0")]
    [TestCase("Bounds|X <= 1|End", "'X' first appears here")]
    [TestCase("x/2 >= 1|End", "'x/2' is the name of a variable")]
    [TestCase("End|x >= 1", "after End")]
    public void WhatMayBeASlipIsNamed(string rest, string warning) =>
        Assert.That(Read(Start + rest).Warnings.Single(), Does.Contain(warning));

    [TestCase("x >= 1", 4, "cut short")]
    [TestCase("x >= 2 y|End", 4, "belong on the left")]
    [TestCase("x >= 2 + y|- x + y <= 1|End", 4, "belong on the left")]
    [TestCase("x >= y|End", 4, "belong on the left")]
    [TestCase("x y >= 1|End", 4, "not 'y'")]
    [TestCase("3 (x + y) >= 1|End", 4, "parentheses")]
    [TestCase("x >= 1,5|End", 4, "decimal point")]
    [TestCase("1.000.000 x >= 1|End", 4, "thousands")]
    [TestCase("x² <= 1|End", 4, "unexpected")]
    [TestCase("[ x ^ 3 ] <= 1|End", 4, "only power")]
    [TestCase("[ x ^ 2 <= 1|End", 4, "']'")]
    [TestCase("1e999 x <= 1|End", 4, "finite")]
    [TestCase("x >= inf|End", 4, "infinite")]
    [TestCase("1 <= x >= 0|End", 4, "two relations")]
    [TestCase("x >= 1;|End", 4, "lp_solve")]
    [TestCase("b = 1 -> x >= 1|End", 4, "indicator")]
    [TestCase("Bounds|2 x <= 1|End", 5, "no coefficient")]
    [TestCase("Bounds|x + y <= 1|End", 5, "not '+'")]
    [TestCase("General|x|End", 5, "--relax")]
    [TestCase("Semi-continuous|x|End", 5, "not supported")]
    [TestCase("SOS|s: S1:: x:1|End", 5, "not supported")]
    [TestCase("Bounds|Subject To|End", 5, "must come before")]
    public void FaultsAreLocated(string rest, int line, string cause) => AssertRefused(Start + rest, line, cause);

    [Test]
    public void TheLimitsHold()
    {
        AssertRefused(Start + "End", 2, "limit of 1", new ReadOptions { MaxDimension = 1 });
        AssertRefused(Start + "x > 0|x > 1|x > 2|End", 7, "limit of 2", new ReadOptions { MaxDimension = 2 });
    }

    [Test]
    public void TheWrittenFormIsPinned()
    {
        var stream = new MemoryStream();
        Read(Mps.Replace("BOUNDS", "RANGES| s a 3|BOUNDS")).Write(stream, FileFormat.Lp);
        Assert.That(
            Encoding.UTF8.GetString(stream.ToArray()).Replace('\n', '|'),
            Is.EqualTo("Maximize| p: + 3 x - y + 0 z + [ - 2 x ^ 2 + 2 x * y - 4 y ^ 2 ] / 2 + 7|Subject To|"
                + " a_lower: + x + 2 y >= 5|"
                + " a_upper: + x + 2 y <= 8| b: + 0.5 x >= -1| c: + y - 100 z = 0|Bounds| 0 <= x <= 4| y free| z >= -2|End|"));
    }

    [TestCase(FileFormat.Lp, "x(0) _2x _end a_b _ x(0)_2 f_x")]
    [TestCase(FileFormat.Mps, "x[0] 2x end a_b _ x[0]_2 f(x")]
    public void GivenNamesAreMendedAsTheFormatNeeds(FileFormat format, string expected)
    {
        string[] names = ["x[0]", "2x", "end", "a b", "", "x[0]", "f(x"];
        int n = names.Length;
        var a = SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(j => (j, j, -1.0)));
        var problem = new Problem([.. Enumerable.Repeat(1.0, n)], a, [.. Enumerable.Repeat(-2.0, n)], [new NonnegativeCone(n)]);
        ProblemFile file = Rewrite(stream => ProblemFile.Write(problem, stream, format, maximize: true, names, names));
        Assert.That(file.VariableNames, Is.EqualTo(expected.Split(' ')));
        Assert.That(file.Rows(AssertOptimum(file, -2 * n)).Select(row => row.Name), Is.EqualTo(file.VariableNames));
    }
}
