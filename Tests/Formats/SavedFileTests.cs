using Dikin.Formats;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

/// <summary>Files as other tools write them, with optima derived on paper.</summary>
public class SavedFileTests
{
    private static readonly ReadOptions Relaxed = new() { Relax = true };

    [TestCase("pulp-max-bounded.mps", 50, "is maximized")]
    [TestCase("marker-no-bounds-knapsack.mps", -18, "[0, 1]")]
    [TestCase("quadobj-after-endata.mps", -4)]
    [TestCase("trailing-star-comment.mps", 6)]
    [TestCase("cone-qcmatrix.mps", 5)]
    [TestCase("cone-csection.mps", 13)]
    [TestCase("csection-rquad-product.mps", 12)]
    [TestCase("converted-by-0.1.mps", 11.5)]
    [TestCase("cplex-format.lp", 50)]
    [TestCase("lp-quadratic-pumps.lp", -23)]
    [TestCase("version4-plain.cbf", 17)]
    [TestCase("version4-svecpsd.cbf", 2)]
    [TestCase("cbf-constant-psdcon.cbf", 0)]
    [TestCase("sdpa-integer.dat-s", 0.5)]
    public void GivesTheKnownOptimumAlsoWhenWrittenAgain(string name, double optimum, string? warning = null)
    {
        var file = ProblemFile.Read(PathOf($"Formats/Saved/{name}"), Relaxed);
        AssertOptimum(file, optimum);
        Assert.That(file.Warnings, warning is null ? Is.Empty : Has.Count.EqualTo(1).And.All.Contain(warning));
        AssertSame(Rewrite(stream => file.Write(stream, file.Format)).Problem, file.Problem);
    }

    [TestCase("*SENSE:Maximize|NAME|", true)]
    [TestCase("NAME|* sense: MAX|", true)]
    [TestCase("*SENSE:Minimize|NAME|", false)]
    [TestCase("* Sense: maximize the profit by minimizing its negative|", false)]
    [TestCase("*SENSE:Maximize|OBJSENSE| MIN * by hand|", false)]
    public void ACommentGivesTheSenseUnlessASectionDoes(string start, bool maximize) =>
        Assert.That(Read($"{start}ROWS| N c|COLUMNS| x c 1|ENDATA").Maximize, Is.EqualTo(maximize));

    [TestCase("", -1)]
    [TestCase(" LO b x 0|", -5)]
    [TestCase(" PL b x|", -5)]
    [TestCase(" UP b x 3|", -3)]
    public void AMarkedIntegerIsBinaryOnlyWithoutBounds(string bounds, double optimum) => AssertOptimum(
        Read(
            "ROWS| N c| L r| L s|COLUMNS| m 'MARKER' 'INTORG'| x c -1 r 1| m 'MARKER' 'INTEND'| y c -1 s 1|"
            + $"RHS| b r 5 s 7|BOUNDS|{bounds}ENDATA", Relaxed),
        optimum - 7);

    [TestCase("* a comment|", 0)]
    [TestCase("|Solution: x = 0", 7)]
    [TestCase("NAME second|ROWS| N c|COLUMNS| x c 1|QUADOBJ| x x 1|ENDATA", 6)]
    public void OtherTextAfterTheEndIsNamed(string rest, int line)
    {
        ProblemFile file = Read($"ROWS| N c|COLUMNS| x c 1|ENDATA|{rest}");
        Assert.That(file.Problem.P.Values.Length, Is.Zero);
        Assert.That(file.Warnings, line == 0 ? Is.Empty : Is.EqualTo([$"test, line {line}: the text after ENDATA is ignored"]));
    }

    [TestCase("*INTEGER|*1", 7, "--relax")]
    [TestCase("*INTEGER*|* 1", 7, "--relax")]
    [TestCase("*INTEGER|*RANK1|*1", 8, "rank 1")]
    public void TheSectionsOfScipSdpAreNoComments(string sections, int line, string cause) =>
        AssertRefused($"1|1|2|1|1 1 1 1 1|{sections}", line, cause, cause == "--relax" ? null : Relaxed);

    [Test]
    public void ASectionOfScipSdpWithoutEntriesIsHarmless() =>
        Assert.That(Read("*INTEGER|*1|1|1|2|1|*1|1 1 1 1 1|*INTEGER|*RANK1|* none").Warnings, Is.Empty);

    [TestCase("2|1|-1|1 0|0 1 1 1 3|1 1 1 1 1|", 3, true)]
    [TestCase("3|1|-1|1 0 0|0 1 1 1 3|1 1 1 1 1|", 3, true)]
    [TestCase("VER|1|OBJSENSE|MIN|VAR|1 1|L+ 1|CON|1 1|L+ 1|OBJACOORD|1|0 1|BCOORD|1|0 2|", 0, false)]
    [TestCase("VER|1|OBJSENSE|MIN|VAR|3 1|Q 3|OBJBCOORD|4|", 4, true)]
    public void ACompleteFileWithoutSomeCoefficientsIsRead(string text, double optimum, bool doubted)
    {
        ProblemFile file = Read(text);
        AssertOptimum(file, optimum);
        Assert.That(file.Warnings.Count(warning => warning.Contains("may be cut short")), Is.EqualTo(doubted ? 1 : 0));
    }

    [Test]
    public void AnSdpaFileThatLacksSeveralMatricesWithACostIsCut() => AssertRefused("3|1|-1|1 1 1|1 1 1 1 1|", 5, "cut short");

    // Each cone holds (4, 9, x), or those of its entries that it has room for, and x is as large or as small as it can be.
    [TestCase("ONENORM", "MAX", 13, 4, 9)]
    [TestCase("INFNORM", "MAX", 13, 4, 13)]
    [TestCase("GMEANABS", "MIN", 4, 9, -6)]
    [TestCase("GMEANABS*", "MAX", 4, 9, 12)]
    [TestCase("GMEAN", "MAX", 4, 9, 6)]
    [TestCase("GMEAN", "MIN", 4, 9, -100)]
    [TestCase("GMEAN*", "MAX", 4, 9, 0)]
    [TestCase("GMEAN*", "MIN", 4, 9, -12)]
    [TestCase("@0:POWH", "MAX", 8, 27, 18)]
    [TestCase("@0:POWH", "MIN", 8, 27, -100)]
    [TestCase("@0:POWH*", "MIN", 2, 1, -3)]
    public void TheConesOfVersion4HaveTheirClosedForms(string cone, string sense, double first, double second, double extreme)
    {
        string start = $"VER|4|POWCONES|1 2|2|1|2|POW*CONES|1 2|2|2|1|OBJSENSE|{sense}|";
        string onRows = $"VAR|1 1|F 1|CON|4 2|{cone} 3|L+ 1|OBJACOORD|1|0 1|ACOORD|2|2 0 1|3 0 1|"
            + $"BCOORD|3|0 {first}|1 {second}|3 100";
        string onVariables = $"VAR|3 1|{cone} 3|CON|3 2|L= 2|L+ 1|OBJACOORD|1|2 1|ACOORD|3|0 0 1|1 1 1|2 2 1|"
            + $"BCOORD|3|0 -{first}|1 -{second}|2 100";
        AssertOptimum(Read(start + onVariables), extreme);
        ProblemFile file = Read(start + onRows);
        FileValue[] rows = [.. file.Rows(AssertOptimum(file, extreme))];
        Assert.That(new[] { rows[2].Value, rows[2].Dual + rows[3].Dual }, Is.EqualTo(new[] { extreme, 1 }).Within(1e-5));
        AssertOptimum(Rewrite(stream => file.Write(stream, FileFormat.Cbf)), extreme);
    }
}
