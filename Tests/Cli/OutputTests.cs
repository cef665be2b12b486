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
