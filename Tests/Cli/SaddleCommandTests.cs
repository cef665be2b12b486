using System.Text;
using System.Text.Json;
using Dikin.Cli.Tables;
using Dikin.Formats;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cli;

internal sealed class SaddleCommandTests
{
    // The returns are ±10 % and ∓5 % + 1 %, so a third in A has no risk. The first period lacks a price.
    private const string Prices = "A,B\n,1\n100,100\n110,96\n99,101.76\n108.9,97.6896\n98.01,103.550976\n";
    private const string Lower = "asset;mean;A;B\nB;0,06;-0,005;0,03\nA;0,04;0,01;-0,005\n";
    private const string Upper = "asset,mean,A,B\nA,0.06,0.02,0.01\nB,0.14,0.01,0.05\n";

    [TestCase("4 3 integer\n0 1 0\n4 -1 0\n0 0 1\n2 0 -1", "optimal", "solid")]
    [TestCase("2 2 integer\n-1 1\n0 -1", "primal_infeasible", "empty")]
    [TestCase("2 2 integer\n-1 1\n1 -1", "primal_infeasible", "flat")]
    [TestCase("1 2 integer\n-1 1", "dual_infeasible", "unbounded")]
    public void TheEllipsoidCommandNamesThePolytope(string rows, string status, string kind)
    {
        ToolRun run = ToolRun.WithInput($"begin\n{rows}\nend\n", ["ellipsoid", "-", "--json"]);
        Assert.That((run.Exit, run.Json.GetProperty("status").GetString(), run.Json.GetProperty("polytope").GetString()),
            Is.EqualTo((0, status, kind)));
        if (kind == "solid")
        {
            Assert.That(Math.Log(2), Is.InRange(Number(run.Json, "objective"), Number(run.Json, "bound")));
            Assert.That(run.Json.GetProperty("matrix")[0][0].GetDouble(), Is.EqualTo(2).Within(1e-7));
        }
    }

    [Test]
    public void PricesGiveTheClassicalPortfolioWhenNothingIsUncertain()
    {
        ToolRun run = Robust("--confidence", "0", "--risk-aversion", "2", "--json");
        double weight = (0.05 - (0.01 / (2 * 2 * 0.15 * 4 / 3))) / 0.15;
        JsonElement asset = run.Json.GetProperty("assets")[0];
        Assert.That(
            (double[])[Number(asset, "robustWeight"), Number(asset, "nominalWeight")], Is.All.EqualTo(weight).Within(1e-6));
        Assert.That(run.Error, Does.Contain("4 of 5 periods").And.Contain("'A' lacks"));
    }

    [Test]
    public void EachPortfolioIsBestUnderItsOwnAssumptions()
    {
        JsonElement json = Robust("--window", "3", "--max-short", "0.5", "--frontier", "3", "--json").Json;
        (JsonElement robust, JsonElement nominal) = (json.GetProperty("robust"), json.GetProperty("nominal"));
        Assert.That(
            Number(robust, "worstObjective"),
            Is.EqualTo(Number(json, "objective")).And.GreaterThan(Number(nominal, "worstObjective")));
        Assert.That(Number(nominal, "nominalObjective"), Is.GreaterThan(Number(robust, "nominalObjective")));
        Assert.That(json.GetProperty("frontier").EnumerateArray().Select(point => Number(point, "riskAversion")).Last(),
            Is.EqualTo(100).Within(1e-9));
    }

    [Test]
    public void BoundsComeFromFilesAndWeightsAreShownSideBySide()
    {
        string path = Path.GetTempFileName();
        try
        {
            File.WriteAllText(path, Upper);
            string[] command = ["portfolio", "robust", "--lower", "-", "--upper", path];
            Assert.That(
                ToolRun.WithInput(Lower, command).Output,
                Does.Match(@"A +0\.2500 +0\.6000").And.Match(@"objective +0\.02(8|79999)"));
            Assert.That(
                ToolRun.WithInput(Lower, [.. command, "--sector", "a=0.3:0.5"]).Output, Does.Match(@"A +0\.3000 +0\.5000"));
            ToolRun.WithInput(Lower.Replace("0,04", "0,07"), command).AssertRefused("mean of 'A' is below its lower bound");
            File.WriteAllText(path, Upper.Replace("0.01", "0.09"));
            Assert.That(
                ToolRun.WithInput(Lower.Replace("-0,005", "0,08"), command).Output, Does.Contain("no positive semidefinite"));
        }
        finally
        {
            File.Delete(path);
        }
    }

    [TestCase("not one of the assets", "--sector", "C=0.5")]
    [TestCase("must be like", "--sector", "A")]
    [TestCase("from 2 to the 4", "--window", "9")]
    [TestCase("positive number", "--risk-aversion", "0")]
    [TestCase("Give either", "--lower", "x.csv")]
    public void BadOptionsAreNamed(string cause, params string[] options) =>
        ToolRun.WithInput(Prices.Replace("\n,1\n", "\n"), ["portfolio", "robust", "-", .. options]).AssertRefused(cause);

    [Test]
    public void AMutatedTableOfBoundsGivesNumbersOrALocatedError()
    {
        var random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            try
            {
                MomentTable table =
                    MomentTable.Read(new MemoryStream(Mutations.Of(Encoding.UTF8.GetBytes(Upper), random)), "u.csv");
                Assert.That(table.Mean.Concat(table.Covariance.Cast<double>()).All(double.IsFinite));
                read++;
            }
            catch (InputFileException fault)
            {
                Assert.That(fault.Message, Does.StartWith("u.csv"));
            }
        }

        Assert.That(read, Is.InRange(20, 1900));
    }

    private static double Number(JsonElement json, string key) => json.GetProperty(key).GetDouble();

    private static ToolRun Robust(params string[] options) => ToolRun.WithInput(Prices, ["portfolio", "robust", "-", .. options]);
}
