using System.Text.Json;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli;

[SetCulture("de-DE")]
public class SolveCommandTests
{
    private static readonly string Workshop = Samples.PathOf("examples/workshop.mps");

    [Test]
    public void JsonHasThePromisedKeysAndTheLogGoesBesideIt()
    {
        var run = ToolRun.Of("solve", Workshop, "--json", "--tol", "0.000000001", "--backend", "Managed", "--repeat", "2");
        Assert.That(run.Json.EnumerateObject().Select(member => member.Name), Is.SupersetOf(
            ("status objective dualObjective primalResidual dualResidual gap iterations seconds backend membershipCalls "
                + "dualStatistical").Split(' ')));
        Assert.That((run.Exit, run.Json.GetProperty("status").GetString()), Is.EqualTo((0, "optimal")));
        Assert.That(run.Json.GetProperty("objective").GetDouble(), Is.EqualTo(2200).Within(1e-5));
        Assert.That(run.Json.GetProperty("backend").GetString(), Is.EqualTo("managed"));
        Assert.That(run.Error.Split("dual objective"), Has.Length.EqualTo(2));
    }

    [Test]
    public void APersonSeesTheLogAndTheResultInTheFilesSense()
    {
        var run = ToolRun.WithInput(File.ReadAllText(Workshop), ["solve", "-"]);
        Assert.That(
            run.Output,
            Does.StartWith("maximize: 2 variables").And.Match(@"\d +2\.(2000|1999)\d+e\+03").And.Match("status +optimal"));
        Assert.That(run.Error, Is.Empty);
        Assert.That(ToolRun.Of("solve", Workshop, "--quiet").Output, Does.StartWith("status"));
    }

    [Test]
    public void ASmallAnswerIsShownAndRowsAreCountedAsInTheFile() => Assert.That(
        ToolRun.Of(ToolRun.Words("solve bakery.lp")).Output.ReplaceLineEndings("|"),
        Does.StartWith("maximize: 3 variables, 2 rows, 6 nonzeros").And.Not.Contain("membership").And.Not.Contain("cones")
            .And.Match(@"\|variables\|  buns +(6|5\.999)[.\d]*\|  loaves +(8|7\.999)[.\d]*\|  cakes +(4|3\.999)[.\d]*\|$"));

    [Test]
    public void ALargeAnswerOrAProofIsPointedTo()
    {
        string sum = string.Join(" + ", Enumerable.Range(0, 21).Select(j => $"x{j}"));
        Assert.That(
            ToolRun.WithInput($"min\n{sum}\nend", ["solve", "-"]).Output,
            Does.Contain("values of the 21 variables, add --output").And.Not.Contain("x0"));
        Assert.That(
            ToolRun.WithInput("min\nx\nst\nx <= -1\nend", ["solve", "-"]).Output,
            Does.Contain("is infeasible").And.Contain("For the proof, add --output").And.Not.Contain("variables\n"));
    }

    [Test]
    public void TheLargestViolationIsNamedAsInTheFile()
    {
        // The first point of the path is far from meeting the demand.
        const string Text = "min\nx + y\nst\nspare: x - y <= 5\ndemand: x + 2 y >= 1000\nlimit: 3 x + y <= 4000\nend";
        string output = Path.Join(Directory.CreateTempSubdirectory().FullName, "answer.json");
        string[] command = ["solve", "-", "--max-iter", "1", "--method", "short-step"];
        JsonElement result = ToolRun.WithInput(Text, [.. command, "--json", "-o", output]).Json;
        double[] x = [.. JsonDocument.Parse(File.ReadAllText(output)).RootElement.GetProperty("variables").EnumerateArray()
            .Select(variable => variable.GetProperty("value").GetDouble())];
        Directory.Delete(Path.GetDirectoryName(output)!, recursive: true);

        Assert.That(result.GetProperty("largestViolation").GetDouble(), Is.EqualTo(1000 - x[0] - (2 * x[1])).Within(1e-9));
        Assert.That(result.GetProperty("mostViolated").GetString(), Is.EqualTo("demand"));
        Assert.That(ToolRun.WithInput(Text, command).Output, Does.Match(@"largest violation \d\.\de\+0\d, in the row demand"));
    }

    [Test]
    public void ARepairOfConvexityIsReported()
    {
        // The matrix [1, 1.000001; 1.000001, 1] lacks a millionth of its diagonal.
        const string Text = "min\nx + [ x ^ 2 + 2.000002 x * y + y ^ 2 ] / 2\nst\nx + y = 1\nend";
        double deficit = ToolRun.WithInput(Text, ["solve", "-", "--json"]).Json.GetProperty("convexityDeficit").GetDouble();
        Assert.That(deficit, Is.InRange(1e-6, 2e-6));
        Assert.That(ToolRun.WithInput(Text, ["solve", "-"]).Output, Does.Contain("taken for rounding"));
        Assert.That(ToolRun.Of("solve", Workshop).Output, Does.Not.Contain("convexity"));
    }

    [TestCase("sampled", true)]
    [TestCase("exact", false)]
    public void SaysWhetherTheDualBoundIsStatistical(string barrier, bool statistical)
    {
        string[] command = ["solve", Samples.PathOf("Cases/Files/exp-dual.cbf"), "--barrier", barrier];
        Assert.That(ToolRun.Of([.. command, "--json"]).Json.GetProperty("dualStatistical").GetBoolean(), Is.EqualTo(statistical));
        string text = ToolRun.Of(command).Output;
        Assert.That(new[] { text.Contains("rests on sampling"), text.Contains("membership calls") }, Is.All.EqualTo(statistical));
    }

    [Test]
    public void ACertificateIsAFirmAnswerWithoutAnObjective()
    {
        var run = ToolRun.Of("solve", Samples.PathOf("Cases/Files/unbounded.mps"), "--json");
        Assert.That((run.Exit, run.Json.GetProperty("status").GetString()), Is.EqualTo((0, "dual_infeasible")));
        Assert.That(run.Json.GetProperty("objective").ValueKind, Is.EqualTo(JsonValueKind.Null));
    }

    [TestCase("--max-iter=1", false, "iteration_limit")]
    [TestCase("--time-limit=0", false, "time_limit")]
    [TestCase("--repeat=3", true, "cancelled")]
    public void StoppingEarlyExitsWithOne(string option, bool interrupted, string status)
    {
        var run = ToolRun.WithInput("", ["solve", Workshop, "--json", option], new CancellationToken(interrupted));
        Assert.That((run.Exit, run.Json.GetProperty("status").GetString()), Is.EqualTo((1, status)));
    }

    [Test]
    public void WarningsGoToStandardError() => Assert.That(
        ToolRun.Of("solve", Samples.PathOf("Cases/Files/negative-upper.mps")).Error, Does.StartWith("dikin: warning:")
            .And.Contain("line 11"));

    [Test]
    public void IntegersNeedRelax()
    {
        const string Binary = "ROWS\n N c\nCOLUMNS\n x c -1\nBOUNDS\n BV b x\nENDATA";
        ToolRun.WithInput(Binary, ["solve", "-"]).AssertRefused(
            "standard input, line 6: the problem has integer variables; --relax");
        Assert.That(
            ToolRun.WithInput(Binary, ["solve", "-", "--relax", "--json"]).Json.GetProperty("objective").GetDouble(),
            Is.EqualTo(-1).Within(1e-6));
    }

    [TestCase("solve", "missing")]
    [TestCase("solve nowhere.mps", "nowhere.mps: no such file")]
    [TestCase("solve .", "folder")]
    [TestCase("solve - --tol 1,5", "--tol must be")]
    [TestCase("solve - --tol", "--tol")]
    [TestCase("solve - --threads 0", "at least 1")]
    [TestCase("solve - --backend cuda", "auto, mkl, openblas, managed")]
    [TestCase("solve - --fast", "'--fast'")]
    [TestCase("solve --fast model.mps", "'--fast'")]
    [TestCase("slove x", "'slove'")]
    [TestCase("solve - --output nowhere/x.json", "folder does not exist")]
    public void BadUsageGetsOneLine(string line, string cause) => ToolRun.Of(line.Split(' ')).AssertRefused(cause);

    [Test]
    public void HelpNamesTheToolAndItsCommands()
    {
        var run = ToolRun.Of("--help");
        Assert.That(run.Output, Does.Contain("dikin [command]").And.Contain("solve").And.Contain("convert"));
        Assert.That(run.Exit, Is.Zero);
    }
}
