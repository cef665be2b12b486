using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli;

[SetCulture("de-DE")]
public class MethodOptionsTests
{
    private static readonly string Workshop = Samples.PathOf("examples/workshop.mps"), Conic =
        Samples.PathOf("Cases/Files/exp-dual.cbf");

    [Test]
    public void EveryMethodSolvesALinearProgram(
        [Values("default", "short-step", "primal-short", "primal-long", "primal-dual-short", "mizuno-todd-ye")] string method)
    {
        var run = ToolRun.Of("solve", Workshop, "--json", "--method", method);

        Assert.That(run.Exit, Is.Zero, run.Error);
        Assert.That(run.Json.GetProperty("objective").GetDouble(), Is.EqualTo(2200).Within(1e-4));
        Assert.That(run.Json.TryGetProperty("iterationBound", out _), Is.EqualTo(method is not ("default" or "primal-long")));
    }

    [Test]
    public void TheLogGivesTheBoundBeforeTheFirstIteration()
    {
        var run = ToolRun.Of("solve", Workshop, "--method", "short-step", "--rule", "0.1,0.02,0.01,0.07", "--max-iter", "3");

        Assert.That(run.Output, Does.Match(@"at most \d+ iterations[^|]*proximity\s+0 ").And.Match("status +iteration_limit"));
    }

    [Test]
    public void SamplingErrorsAreInTheLogAndTheResult()
    {
        var run = ToolRun.Of("solve", Conic, "--json", "--barrier", "sampled", "--sampling-errors", "0.1,0.3");

        Assert.That(run.Error, Does.Contain("eps1   eps2"));
        Assert.That(run.Json.GetProperty("gradientError").GetDouble(), Is.InRange(0.001, 0.1));
        Assert.That(run.Json.GetProperty("hessianError").GetDouble(), Is.InRange(0.001, 0.3));
    }

    [TestCase("--method mizuno-todd-ye", "is for linear programs")]
    [TestCase("--method simplex", "must be one of default")]
    [TestCase("--method short-step --rule 0.1,0.2", "four numbers")]
    [TestCase("--method short-step --rule 0.6,0.1,0,0", "β₂ = 1.75")]
    [TestCase("--rule exact", "the method is Default")]
    [TestCase("--sampling-errors 0.1", "two numbers")]
    [TestCase("--fixed-sample 5000", "need --barrier sampled")]
    public void ABadChoiceIsNamed(string options, string reason)
    {
        var run = ToolRun.Of(["solve", Conic, .. options.Split(' ')]);

        Assert.That(run.Exit, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain(reason));
    }
}
