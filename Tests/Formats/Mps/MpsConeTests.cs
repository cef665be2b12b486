using Dikin.Formats;
using Dikin.Problems;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

public class MpsConeTests
{
    private const string Fixed = "ROWS| N c|COLUMNS| t c 1| u c 0| v c 0|BOUNDS| FR b t| FX b u 2| FX b v -3|";

    [TestCase("0.0 QUAD", 3.605551275464)]
    [TestCase("RQUAD", 2.25)]
    [TestCase("0 PEXP", 0.446260320297)]
    [TestCase("0.25 PPOW", 10.125)]
    [TestCase("0.5 DPOW", 1.125)]
    public void ASectionHoldsItsMembersInItsCone(string type, double least)
    {
        ProblemFile file = Read($"{Fixed}CSECTION k {type}| t|* a comment| u * another|v|ENDATA");
        Solution solution = AssertOptimum(file, least);

        // With no rows, the multipliers of the variables are the costs.
        Assert.That(file.Variables(solution).Select(variable => variable.Dual), Is.EqualTo(new[] { 1, 0, 0 }).Within(1e-6));
        AssertSame(Rewrite(stream => file.Write(stream, FileFormat.Mps)).Problem, file.Problem);
    }

    [Test]
    public void TheDualExponentialConeHasMoseksOrder() =>
        AssertOptimum(Read($"{Fixed}CSECTION k 0 DEXP| t| u| v|ENDATA"), 3 * Math.Exp((-2.0 / 3) - 1));

    [TestCase("CSECTION k 0 CUBE| t|ENDATA", 11, "not a cone")]
    [TestCase("CSECTION k 0 PEXP| t| u|ENDATA", 11, "size 3")]
    [TestCase("CSECTION k 1 PPOW| t| u| v|ENDATA", 11, "exponent")]
    [TestCase("CSECTION k 0 QUAD|ENDATA", 11, "no member")]
    [TestCase("CSECTION k 0 QUAD| t| w|ENDATA", 13, "'w'")]
    [TestCase("CSECTION k 0 QUAD| t", 12, "cut short")]
    public void FaultsAreLocated(string rest, int line, string cause) => AssertRefused(Fixed + rest, line, cause);

    // With x = 3 and y = 4. The multiplier λ makes the objective's gradient λ times the row's.
    [TestCase("t", "[ x^2 + y^2 - 4 t^2 ] <= 0", "", 2.5, -0.05)]
    [TestCase("t", "[ t^2 - x^2 - y^2 ] >= 144", "", 13, 1 / 26.0)]
    [TestCase("- t", "[ x^2 + y^2 - t^2 ] <= 0", "-inf <= t <= 0", 5, -0.1)]
    [TestCase("t", "[ x^2 + y^2 - t^2 ] <= 0| - 2 t <= 0", "t free", 5, -0.1)]
    [TestCase("t", "[ x^2 + 2 x * y + y^2 - t^2 ] <= 0", "", 7, -1 / 14.0)]
    [TestCase("t + 4 u", "[ x^2 + y^2 - t * u ] <= 0", "", 20, -0.4)]
    [TestCase("t + u", "[ t * u ] >= 9", "", 6, 1 / 3.0)]
    public void AQuadraticRowMayBeACone(string objective, string row, string bounds, double optimum, double multiplier)
    {
        ProblemFile typed = Read($"min|{objective} + 0 x + 0 y|st|{row}|bounds|x = 3|y = 4|{bounds}|end");
        ProblemFile file = Rewrite(stream => typed.Write(stream, FileFormat.Mps));
        Assert.That(file.Rows(AssertOptimum(file, optimum)).First().Dual, Is.EqualTo(multiplier).Within(0.1).Percent);
    }

    [TestCase("[ x^2 - t^2 ] <= 0|bounds|t >= -1", "kept 't' at 0 or more")]
    [TestCase("[ x^2 + t * u ] <= 0", "nonconvex")]
    [TestCase("[ x^2 - t^2 ] <= 1", "right side")]
    [TestCase("x + [ x^2 - t^2 ] <= 0", "linear terms")]
    [TestCase("[ x^2 - t^2 - u^2 ] <= 0", "nonconvex")]
    [TestCase("[ x^2 + 4 x * y + y^2 - t^2 ] <= 0", "nonconvex")]
    [TestCase("[ x^2 - t^2 ] = 0", "equality")]
    public void ARowThatOnlyLooksLikeAConeIsRefused(string row, string cause) => AssertRefused($"min|t|st|{row}|end", 4, cause);
}
