using Dikin.Problems;

namespace Dikin.Tests.Problems;

public class ShortStepRuleTests
{
    [Test]
    public void ThePresetsPassWhereTheThesisSaysTheyDo()
    {
        Assert.That(
            ((ShortStepRule[])[ShortStepRule.Exact, ShortStepRule.Inexact, ShortStepRule.Structured])
                .Select(rule => rule.Check()),
            Is.All.Null);
        foreach (ShortStepRule rule in
            (ShortStepRule[])[ShortStepRule.ExactLarge, ShortStepRule.InexactLarge, ShortStepRule.StructuredLarge])
        {
            Assert.That(rule.Check(leastDegree: 50), Is.Null);
            Assert.That(rule.Check(), Does.Contain("ν = 1,").And.Contain("neighbourhood"));
        }
    }

    [Test]
    public void TheBoundsAreThoseOfTheLemmas()
    {
        // Lemmas 4.3.10, 4.4.2 and 4.5.3 give β₂, and the ratios as 1 - c/√ν.
        Matches(ShortStepRule.Inexact, 0.1569, 0.0642, 0.00124);
        Matches(ShortStepRule.Exact, 0.3750, 0.1192, 0.0310);
        Matches(ShortStepRule.Structured, 0.1692, 0.0451, 0.0211);

        static void Matches(ShortStepRule rule, double step, double fastest, double slowest)
        {
            double[] degrees = [1, 2, 10, 1e4, 1e12];
            Assert.That(degrees.Max(degree => rule.At(degree).StepBound), Is.EqualTo(step).Within(1e-4));
            Assert.That(
                degrees.Max(degree => (1 - rule.At(degree).LeastRatio) * Math.Sqrt(degree)), Is.EqualTo(fastest).Within(1e-4));
            Assert.That(degrees.Min(degree => (1 - rule.At(degree).GreatestRatio) * Math.Sqrt(degree)),
                Is.EqualTo(slowest).Within(0.5).Percent);
        }
    }

    [TestCase(0.0, 0.02, 0, 0, "between 0 and 1")]
    [TestCase(0.1, 0.02, double.NaN, 0, "at least 0")]
    [TestCase(0.5, 0.1, 0, 0, "leave the cones")]
    [TestCase(0.1, 0.005, 0.01, 0, "may not fall")]
    [TestCase(0.1, 1.0 / 47, 0.01, 0.072, "leave the neighbourhood")]
    [TestCase(0.001, 0.03, 0, 0, "leave the neighbourhood")]
    public void AFaultIsNamed(double theta, double kappa, double gradientError, double hessianError, string fault) =>
        Assert.That(new ShortStepRule(theta, kappa, gradientError, hessianError).Check(), Does.Contain(fault));

    [Test]
    public void TauCanBeGivenDirectly() =>
        Assert.That(ShortStepRule.Exact.WithTau(0.999, 30).At(30).Tau, Is.EqualTo(0.999).Within(1e-15));
}
