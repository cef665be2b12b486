using System.Text.Json;
using static Dikin.Tests.Cli.ToolRun;

namespace Dikin.Tests.Cli;

public class ApplicationCommandTests
{
    [TestCase("cover stations.scp", "interior-point", 5.5)]
    [TestCase("cover stations.scp --method subgradient --gap 0.02", "subgradient", 5.5)]
    [TestCase("flow town_net.tntp town_trips.tntp", "interior-point", 0.8)]
    [TestCase("flow town_net.tntp town_trips.tntp --method subgradient --gap 0.02", "subgradient", 0.8)]
    [TestCase("maxcut pentagon.gset", "interior-point", 4.5225424859)]
    [TestCase("maxcut pentagon.gset --method low-rank", "low-rank", 4.5225424859)]
    public void TheBoundsBracketTheOptimum(string line, string method, double optimum)
    {
        var run = ToolRun.Of([.. Words(line), "--json"]);
        double Get(string key) => run.Json.GetProperty(key).GetDouble();
        double[] ends = [Get(line[0] == 'm' ? "relaxation" : "objective"), Get("bound")];
        Assert.That((run.Exit, run.Json.GetProperty("method").GetString()), Is.EqualTo((0, method)));
        Assert.That(optimum, Is.InRange(ends.Min() - 1e-9, ends.Max() + 1e-9));
        Assert.That(ends.Max() / ends.Min(), Is.AtMost(method == "subgradient" ? 1.02 : 1 + 1e-6));
    }

    [Test]
    public void TheOnlinePortfolioIsComparedWithHindsight()
    {
        JsonElement json = ToolRun.WithInput("A,B\n1,1\n1,2\n1,1\n", ["portfolio", "online", "-", "--json"]).Json;
        double d = 2.0 / 3 / (1 + Math.Sqrt(0.5)), second = (d - 2 + Math.Sqrt((d * d) + 4)) / (2 * d);
        Assert.That(json.GetProperty("objective").GetDouble(), Is.EqualTo(1.5 * (1 - (second / 2))).Within(1e-10));
        Assert.That(json.GetProperty("bestWealth").GetDouble(), Is.EqualTo(9.0 / 8).Within(1e-7));
    }

    [Test]
    public void LimitsAndBadUseGetTheirExitStatus()
    {
        var stopped = ToolRun.Of(Words("flow town_net.tntp town_trips.tntp --method subgradient --max-iter 2 --json"));
        Assert.That((stopped.Exit, stopped.Json.GetProperty("status").GetString()), Is.EqualTo((1, "iteration_limit")));
        Assert.That(ToolRun.WithInput("2 1 5 1 1 0", ["cover", "-"]).Error, Does.Contain("no column covers row 2"));
        ToolRun.Of(Words("flow town_trips.tntp town_net.tntp")).AssertRefused("network file");
        ToolRun.Of(Words("cover stations.scp --method low-rank")).AssertRefused("--method");
    }
}
