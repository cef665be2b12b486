using System.Diagnostics;
using System.Text;
using Dikin.Cli;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli.Scenarios;

/// <summary>Jobs that are stopped, killed and taken up again.</summary>
public class ResumeTests : BatchFolder
{
    private string Partial => Results + ".partial";

    private string Record => Results + ".job";

    [Test]
    public void AnInterruptedJobEndsWithTheRowsOfAnUnbrokenOne([Values("1", "2")] string threads)
    {
        string whole = Unbroken(300);
        File.WriteAllText(Results, "old");
        ToolRun stopped = Interrupt("--threads", threads);
        Assert.That((stopped.Exit, File.ReadAllText(Results)), Is.EqualTo((1, "old")));
        Assert.That(stopped.Error, Does.Contain("--resume"));
        Assert.That(whole, Does.StartWith(File.ReadAllText(Partial)));

        int kept = File.ReadAllText(Partial).Split('\n').Count(line => line.Contains("optimal") || line.Contains("invalid"));
        ToolRun resumed = ToolRun.Of(Arguments("--resume", "--json"));
        Assert.That(File.ReadAllText(Results), Is.EqualTo(whole));
        Assert.That(resumed.Json.GetProperty("resumed").GetInt32(), Is.EqualTo(kept).And.InRange(1, 299));
        Assert.That(resumed.Json.GetProperty("statuses").GetProperty("optimal").GetInt32(), Is.EqualTo(299));
        Assert.That(Directory.GetFiles(Folder), Has.Length.EqualTo(3));
        ToolRun.Of(Arguments("--resume")).AssertRefused("there is no unfinished job");
    }

    [Test]
    public void RowsCutOffAtAnyByteAreMended()
    {
        byte[] whole = Encoding.UTF8.GetBytes(Unbroken(40));
        Interrupt();
        byte[] record = File.ReadAllBytes(Record);
        foreach (int length in Enumerable.Range(0, 110).Concat(Enumerable.Range(whole.Length - 3, 4)))
        {
            // A power cut may leave zeros, and sound rows after them.
            File.WriteAllBytes(Record, record);
            File.WriteAllBytes(
                Partial, [.. whole[..length], .. length % 3 == 0 ? [0, 0, .. whole[length..]] : Array.Empty<byte>()]);
            ToolRun.Of(Arguments("--resume"));
            Assert.That(File.ReadAllBytes(Results), Is.EqualTo(whole), $"cut at {length}");
        }
    }

    [Test]
    public void AKilledProcessLosesAndDoublesNoRow()
    {
        string whole = Unbroken(40_000);
        File.Delete(Results);

        // The bad row's warning comes before the later rows are read, and blocks the process once nobody empties the pipe.
        File.AppendAllText(Table, string.Concat(Enumerable.Repeat("late,x\n", 5000)));
        whole += string.Concat(Enumerable.Repeat("late,invalid_data,\n", 5000));
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        using (Process process = Process.Start(
            new ProcessStartInfo(host, [typeof(Tool).Assembly.Location, .. Arguments("-q")]) { RedirectStandardError = true })!)
        {
            try
            {
                Assert.That(process.StandardError.ReadLine(), Does.Contain("scenario 'bad'"));
                ToolRun.Of(Arguments("--resume")).AssertRefused("another batch is writing these results");
            }
            finally
            {
                process.Kill();
                process.WaitForExit();
            }
        }

        Assert.That(File.Exists(Results), Is.False);
        Assert.That(
            ToolRun.Of(Arguments("--resume", "--json", "-q")).Json.GetProperty("resumed").GetInt32(), Is.GreaterThan(10_000));
        Assert.That(File.ReadAllText(Results) == whole);
    }

    [TestCase("model", "the model has changed", "--resume")]
    [TestCase("scenarios.csv", "the scenarios have changed", "--resume")]
    [TestCase("results.csv.job", "is missing or damaged", "--resume")]
    [TestCase(null, "the options have changed; it began with [--tol 1E-08 --seed 0]", "--resume", "--tol", "1e-6")]
    [TestCase(null, "the options have changed", "--resume", "--duals", "hours")]
    [TestCase(null, "add --resume to finish it")]
    public void AJobIsLeftAloneUnlessItsInputsAreTheSame(string? changed, string cause, params string[] options)
    {
        Unbroken(100);
        Interrupt();
        string rows = File.ReadAllText(Partial);
        if (changed is not null)
        {
            string path = Path.Join(Folder, changed);
            File.WriteAllText(path, File.ReadAllText(path).Replace("450", "451").Replace("format", "form"));
        }

        ToolRun.Of(Arguments(options)).AssertRefused(cause);
        Assert.That(File.ReadAllText(Partial), Is.EqualTo(rows));
    }

    [Test]
    public void TheSampleOfVersion1Resumes()
    {
        File.WriteAllText(Model, "NAME\nROWS\n N c\nCOLUMNS\n x c 1\nENDATA\n");
        File.Copy(Samples.PathOf("Cli/Outputs/dikin-batch-job-1.json"), Record);
        File.WriteAllText(Partial, "scenario,status,objective\na,optimal,1\nb,opt");
        ToolRun run = Batch("s,lower:x\na,1\nb,2\n", "--resume", "--json");
        Assert.That(run.Json.GetProperty("resumed").GetInt32(), Is.EqualTo(1));
        Assert.That(Rows().Select(row => Number(row[2])), Is.EqualTo(new[] { 1, 2 }).Within(1e-7));
    }

    [Test]
    public void TheResultsMayNotReplaceAnInput() =>
        ToolRun.Of("batch", Model, Model, "-o", Model).AssertRefused("the output would replace the input");

    /// <summary>Writes a table with a bad row in its middle, and a name over two lines, and returns its results.</summary>
    private string Unbroken(int count)
    {
        Batch("s,rhs:hours\n\"é\nb\",450\n"
            + string.Concat(
                Enumerable.Range(1, count - 1).Select(k => k == count / 2 ? "bad,x\n" : $"s{k},{300 + (k % 500)}\n")));
        return File.ReadAllText(Results);
    }

    /// <summary>Acts as if Ctrl-C were pressed at the warning about the bad row.</summary>
    private ToolRun Interrupt(params string[] options)
    {
        using var source = new CancellationTokenSource();
        using var error = new Tripwire(source);
        int exit =
            Tool.Run(Arguments(options), new Terminal(TextWriter.Null, error, () => Stream.Null) { Interrupt = source.Token });
        return new ToolRun(exit, "", error.ToString());
    }

    private sealed class Tripwire(CancellationTokenSource source) : StringWriter
    {
        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            source.Cancel();
        }
    }
}
