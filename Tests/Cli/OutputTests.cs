using System.Globalization;
using System.Text.Json;
using Dikin.Cli;
using Dikin.Formats;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli;

public class OutputTests
{
    private static readonly string Workshop = Samples.PathOf("examples/workshop.mps");

    /// <summary>Keys whose numbers depend on the machine or the path taken, or belong to an optimum that is not unique.</summary>
    private static readonly string[] Varying = ["seconds", "iterations", "prices", "flows", "lengths", "sides"];

    private DirectoryInfo folder;

    [SetUp]
    public void MakeFolder() => folder = Directory.CreateTempSubdirectory();

    [TearDown]
    public void RemoveFolder() => folder.Delete(recursive: true);

    /// <summary>Scripts read these files. Add a new key to its sample; any other change needs a new version.</summary>
    [TestCase("solution", "solve workshop.mps")]
    [TestCase("cover", "cover stations.scp")]
    [TestCase("flow", "flow town_net.tntp town_trips.tntp")]
    [TestCase("maxcut", "maxcut pentagon.gset")]
    [TestCase("online-portfolio", "portfolio online -")]
    public void TheOutputFileMatchesItsSample(string format, string line)
    {
        var run = ToolRun.WithInput("A,B\n1,1\n1,2\n1,1\n", [.. ToolRun.Words(line), "--output", In("answer.json")]);
        Assert.That(run.Exit, Is.Zero);
        AssertMatches(
            JsonElement.Parse(File.ReadAllText(In("answer.json"))),
            JsonElement.Parse(Samples.TextOf($"Cli/Outputs/dikin-{format}-1.json")), "");
    }

    [TestCase("plan.CBF.gz", FileFormat.Cbf)]
    [TestCase("plan.qps", FileFormat.Mps)]
    [TestCase("plan.lp", FileFormat.Lp)]
    [TestCase("plan.txt", FileFormat.Cbf, "--to=cbf")]
    public void ConvertTakesTheFormatFromTheName(string name, FileFormat format, params string[] options)
    {
        Assert.That(ToolRun.Of(["convert", Workshop, In(name), .. options]).Exit, Is.Zero);
        var converted = ProblemFile.Read(In(name));
        Assert.That((converted.Format, File.ReadAllBytes(In(name))[0] == 0x1F), Is.EqualTo((format, name.Contains(".gz"))));
        Samples.AssertSame(converted.Problem, ProblemFile.Read(Workshop).Problem);
    }

    [TestCase("old.dat-s", "SDPA cannot hold")]
    [TestCase("old.txt", "--to")]
    public void AFailureLeavesTheOldFileAndNothingElse(string name, string cause)
    {
        File.WriteAllText(In(name), "old");
        ToolRun.Of("convert", Workshop, In(name)).AssertRefused(cause);
        Assert.That(File.ReadAllText(folder.GetFiles().Single().FullName), Is.EqualTo("old"));
    }

    [Test]
    public void TheInputIsNeverReplaced()
    {
        File.Copy(Workshop, In("model.mps"));
        ToolRun.Of("solve", In("model.mps"), "--output", In("./model.mps")).AssertRefused("would replace the input");
    }

    [Test]
    [Platform(Exclude = "Win")]
    public void LinksAreFollowedAlongTheWholePath()
    {
        Directory.CreateDirectory(In("deep/real"));
        Directory.CreateSymbolicLink(In("link"), "deep/real");
        File.Copy(Workshop, In("deep/real/a.mps"));
        ToolRun.Of("solve", In("deep/real/a.mps"), "-o", In("link/a.mps")).AssertRefused("would replace the input");
        ToolRun.Of("solve", In("link/../real/a.mps"), "-o", In("deep/real/a.mps")).AssertRefused("would replace the input");

        // The link's ".." starts from the folder that really holds it.
        File.WriteAllText(In("out.json"), "unrelated");
        File.CreateSymbolicLink(In("deep/real/latest"), "../out.json");
        Assert.That(ToolRun.Of("solve", In("link/../real/a.mps"), "-o", In("link/latest")).Exit, Is.Zero);
        Assert.That(File.ReadAllText(In("out.json")), Is.EqualTo("unrelated"));
        Assert.That(File.ReadAllText(In("deep/out.json")), Does.Contain("dikin-solution"));

        File.CreateSymbolicLink(In("loop"), "loop");
        ToolRun.Of("solve", Workshop, "-o", In("loop/x.json")).AssertRefused("form a loop");
    }

    [Test]
    public void ACsvOutputMatchesItsSample()
    {
        static string Rounded(string cell) =>
            double.TryParse(cell, CultureInfo.InvariantCulture, out double value) ? $"{Math.Round(value * 1e4) + 0.0}" : cell;
        static IEnumerable<string[]> Cells(string path) =>
            File.ReadLines(path).Select(line => line.Split(',').Select(Rounded).ToArray());
        ToolRun.Of("solve", Samples.PathOf("Formats/Saved/cplex-format.lp"), "-o", In("x.CSV"));
        Assert.That(Cells(In("x.CSV")), Is.EqualTo(Cells(Samples.PathOf("Cli/Outputs/dikin-solution-1.csv"))));
    }

    [TestCase("cover stations.scp", "prices,row 1,")]
    [TestCase("flow town_net.tntp town_trips.tntp", "flows,link 1,")]
    [TestCase("maxcut pentagon.gset", "sides,vertex 5,")]
    [TestCase("portfolio online prices.csv", "wealthCurve,period 0,1,")]
    public void EveryOutputMayBeCsv(string line, string row)
    {
        ToolRun.Of([.. ToolRun.Words(line), "-o", In("x.csv")]);
        Assert.That(File.ReadAllText(In("x.csv")), Does.StartWith("kind,name,value,dual\nresult,optimal,").And.Contain(row));
    }

    [TestCase("x[1,2]", "\"x[1,2]\"")]
    [TestCase("=HYPERLINK(\"a\")", "\"'=HYPERLINK(\"\"a\"\")\"")]
    [TestCase("-x", "'-x")]
    [TestCase("@a", "'@a")]
    [TestCase("007", "'007")]
    [TestCase("SEPT2", "'SEPT2")]
    [TestCase("true", "'true")]
    [TestCase("'q", "''q")]
    [TestCase("stühle", "stühle")]
    public void ANameInCsvStaysText(string name, string cell)
    {
        ToolRun.WithInput($"ROWS\n N c\nCOLUMNS\n {name} c 1\nENDATA", ["solve", "-", "-o", In("x.csv")]);
        Assert.That(File.ReadAllLines(In("x.csv"))[2], Does.StartWith($"variable,{cell},"));
        Assert.That(File.ReadAllBytes(In("x.csv"))[0], Is.EqualTo(name == "stühle" ? 0xEF : 'k'));
    }

    [Test]
    public void TheOldFileStaysWholeUntilTheNewOneIs()
    {
        File.WriteAllText(In("file"), "old");
        new OutputFile(In("file")).Write(stream =>
        {
            stream.Write("new"u8);
            stream.Flush();
            Assert.That(File.ReadAllText(In("file")), Is.EqualTo("old"));
        });
        Assert.That(File.ReadAllText(folder.GetFiles().Single().FullName), Is.EqualTo("new"));
    }

    private static void AssertMatches(JsonElement actual, JsonElement sample, string key)
    {
        Assert.That(actual.ValueKind, Is.EqualTo(sample.ValueKind), key);
        switch (sample.ValueKind)
        {
            case JsonValueKind.Object:
                Assert.That(NamesOf(actual), Is.EquivalentTo(NamesOf(sample)), key);
                NamesOf(sample).ForEach(name => AssertMatches(actual.GetProperty(name), sample.GetProperty(name), name));
                break;
            case JsonValueKind.Array:
                Assert.That(actual.GetArrayLength(), Is.EqualTo(sample.GetArrayLength()), key);
                for (int i = 0; i < sample.GetArrayLength(); i++)
                {
                    AssertMatches(actual[i], sample[i], key);
                }

                break;
            case JsonValueKind.Number when !Varying.Contains(key):
                Assert.That(actual.GetDouble(), Is.EqualTo(sample.GetDouble()).Within(1e-4), key);
                break;
            case JsonValueKind.String:
                Assert.That(actual.GetString(), Is.EqualTo(sample.GetString()), key);
                break;
        }

        static List<string> NamesOf(JsonElement element) => [.. element.EnumerateObject().Select(member => member.Name)];
    }

    private string In(string name) => Path.Join(folder.FullName, name);
}
