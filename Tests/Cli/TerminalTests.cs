using System.Text.Json;
using Dikin.Cli;
using Dikin.Dense;

namespace Dikin.Tests.Cli;

/// <summary>Help, information, progress and Ctrl-C.</summary>
public class TerminalTests
{
    private static readonly string[] Commands =
        ["solve", "batch", "convert", "ellipsoid", "portfolio robust", "portfolio online", "cover", "flow", "maxcut", "info"];

    [Test]
    public void HelpGivesExamplesThatRun([ValueSource(nameof(Commands))] string command)
    {
        ToolRun help = ToolRun.Of([.. command.Split(' '), "--help"]);
        Assert.That((help.Exit, help.Output), Is.EqualTo((0, ToolRun.Of(["help", .. command.Split(' ')]).Output)));
        string[] examples = Help.Examples(command.Split(' ')[^1]);
        Assert.That(examples, Is.Not.Empty.And.All.StartWith(command));
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            foreach (string example in examples)
            {
                Assert.That(help.Output, Does.Contain($"dikin {example}"));
                ToolRun run = ToolRun.Of(ToolRun.Words(example, folder.FullName));
                Assert.That(run.Exit, Is.Zero, run.Error);
            }
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    [Test]
    public void AMistakePointsToTheRightHelp()
    {
        ToolRun.Of("portfolio", "robust", "--budget", "much").AssertRefused("See 'dikin portfolio robust --help'");
        ToolRun.Of(ToolRun.Words("workshop.mps")).AssertRefused("run 'dikin solve ");
    }

    [Test]
    public void InfoListsEveryBackEnd()
    {
        JsonElement json = ToolRun.Of("info", "--json").Json;
        Assert.That(
            json.GetProperty("backends").EnumerateArray().Select(entry => entry.GetProperty("available").GetBoolean()),
            Is.EqualTo(BackendInfo.FindAll().Select(backend => backend.IsAvailable)));
        Assert.That(BackendInfo.Find(Backend.Managed).Version, Does.StartWith($"{json.GetProperty("simdBits")}-bit"));
        Assert.That(ToolRun.Of("info").Output.Contains("To get it"), Is.Not.EqualTo(BackendInfo.Find(Backend.Mkl).IsAvailable));
    }

    [TestCase("solve rectangle.cbf")]
    [TestCase("ellipsoid kite.ine")]
    [TestCase("portfolio robust prices.csv --frontier 3")]
    [TestCase("portfolio online prices.csv")]
    [TestCase("cover stations.scp --method interior-point")]
    [TestCase("cover stations.scp --method subgradient --gap 1e-6")]
    [TestCase("flow town_net.tntp town_trips.tntp --method subgradient --gap 1e-6")]
    [TestCase("maxcut pentagon.gset --method interior-point")]
    [TestCase("maxcut pentagon.gset --method subgradient --gap 1e-6")]
    public void CtrlCInMidSolveGivesTheBestPointSoFar(string command)
    {
        using var interrupt = new CancellationTokenSource();
        using StringWriter output = new(), log = new InterruptingLog(interrupt);
        int exit = Tool.Run(
            [.. ToolRun.Words(command), "--json"], new Terminal(output, log, () => Stream.Null) { Interrupt = interrupt.Token });
        var json = JsonElement.Parse(output.ToString());
        Assert.That((exit, json.GetProperty("status").GetString()), Is.EqualTo((1, "cancelled")));
        Assert.That(json.GetProperty("objective").ValueKind, Is.EqualTo(JsonValueKind.Number));
    }

    [Test]
    public void ALongSetUpShowsItsTimeBeforeAnyIteration()
    {
        using var screen = new StringWriter();
        var status = new StatusLine(screen);
        var terminal = new Terminal(TextWriter.Null, TextWriter.Null, () => Stream.Null) { Status = status };

        string shown = terminal.Interruptible(_ =>
        {
            status.Refresh(TimeSpan.FromSeconds(3));
            return screen.ToString();
        });

        Assert.That(shown, Does.Contain("[0:03] setting up; Ctrl-C stops"));
    }

    [Test]
    public void TheStatusLineWaitsForSilenceAndLeavesNoTrace()
    {
        using var screen = new StringWriter { NewLine = "\n" };
        var status = new StatusLine(screen);
        using TextWriter log = status.Share(screen);
        status.Show("reading");
        status.Refresh(TimeSpan.FromSeconds(0.5));
        Assert.That(screen.ToString(), Is.Empty);

        status.Refresh(TimeSpan.FromSeconds(65));
        log.Write("half ");
        status.Refresh(TimeSpan.FromSeconds(70));
        log.Write("a line\n");
        status.Refresh(TimeSpan.FromSeconds(70.5));
        const string Erased = "\r                \r";
        Assert.That(screen.ToString(), Is.EqualTo($"\r[1:05] reading{Erased}half a line\n"));

        status.Refresh(TimeSpan.FromSeconds(72));
        status.Show(null);
        status.Refresh(TimeSpan.FromSeconds(80));
        Assert.That(screen.ToString(), Does.EndWith($"line\n\r[1:12] reading{Erased}"));
    }

    /// <summary>Interrupts at the second iteration that is logged.</summary>
    private sealed class InterruptingLog(CancellationTokenSource interrupt) : StringWriter
    {
        private int iterations;

        public override void WriteLine(string? value)
        {
            if (value is [' ', ..] && char.IsDigit(value.TrimStart()[0]) && ++iterations == 2)
            {
                interrupt.Cancel();
            }
        }
    }
}
