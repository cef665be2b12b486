using System.Text.Json;
using Dikin.Cli;
using Dikin.Formats;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli;

public class OutputTests
{
    private static readonly string Workshop = Samples.PathOf("examples/workshop.mps");
    private DirectoryInfo folder;

    [SetUp]
    public void MakeFolder() => folder = Directory.CreateTempSubdirectory();

    [TearDown]
    public void RemoveFolder() => folder.Delete(recursive: true);

    [Test]
    public void TheSolutionFileHasAVersionAndTheFilesOwnNames()
    {
        Assert.That(ToolRun.Of("solve", Workshop, "--output", In("plan.json")).Exit, Is.Zero);
        var json = JsonElement.Parse(File.ReadAllText(In("plan.json")));
        JsonElement chairs = json.GetProperty("variables")[1], hours = json.GetProperty("rows")[1];
        Assert.That(
            (json.GetProperty("format").GetString(), json.GetProperty("version").GetInt32()), Is.EqualTo(("dikin-solution", 1)));
        Assert.That(
            (chairs.GetProperty("name").GetString(), hours.GetProperty("name").GetString()), Is.EqualTo(("chairs", "hours")));
        Assert.That(chairs.GetProperty("value").GetDouble(), Is.EqualTo(24).Within(1e-5));
        Assert.That(hours.GetProperty("dual").GetDouble(), Is.EqualTo(4).Within(1e-5));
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

    private string In(string name) => Path.Join(folder.FullName, name);
}
