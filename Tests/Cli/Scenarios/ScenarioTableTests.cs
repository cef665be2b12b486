using System.Text;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli.Scenarios;

/// <summary>Tables as people save them, and rows that are wrong.</summary>
public class ScenarioTableTests : BatchFolder
{
    [TestCase("s,rhs:boards,cost:tables\na,1200.5,\nb,,81\n")]
    [TestCase("s;rhs:boards;cost:tables\r\na;1.200,5;\r\nb;;81 €")]
    [TestCase("sep=|\ns|RHS: boards|Cost:tables\ra|1200.5|\rb|NA|8.1e1\r")]
    [TestCase("s\trhs:boards\tcost:tables\t\na\t\"1,200.5\"\t\t\nb\t\t81\t\n")]
    [TestCase(
        "Plans, cost: high\nExported,2024-01-31\n\ns,rhs:boards,cost:tables\n,,\na,1200.5,\n# next\nb,,81\n\nSource: a, b c\n")]
    [TestCase(" \"s\" , \"rhs:boards\" , \"cost:tables\"\n \"a\" , \" 1200.5 \" , \"\"\nb , - , $81\n")]
    [TestCase(",s,rhs:boards,note,cost:tables\n0,a,1200.5,\"two\n\"\"lines\"\", here\",\n1,b,,5\" wide,81\n")]
    public void EverySpellingGivesTheSameResults(string table)
    {
        ToolRun run = Batch(table);
        Assert.That(run.Exit, Is.Zero, run.Error);
        Assert.That(Rows().Select(row => row[0]), Is.EqualTo(new[] { "a", "b" }));
        Assert.That(Rows().Select(row => Number(row[2])), Is.EqualTo(new[] { Profit(1200.5), Profit(tables: 81) }).Within(1e-4));
    }

    [Test]
    public void EncodingsAndGzipAreUndone()
    {
        File.WriteAllBytes(Table, Samples.Gzip([0xFF, 0xFE, .. Encoding.Unicode.GetBytes("s,rhs:hours\nZürich,460\n")]));
        Assert.That(ToolRun.Of(Arguments()).Exit, Is.Zero);
        Assert.That(Rows().Single()[..2], Is.EqualTo(new[] { "Zürich", "optimal" }));
    }

    [Test]
    public void TheDecimalMarkMayFirstShowFarDown()
    {
        Batch("s;rhs:boards\n" + string.Concat(Enumerable.Repeat("a;400\n", 2500)) + "b;400,125\nc;400,5\n");
        Assert.That(Rows()[^2..].Select(row => Number(row[2])), Is.EqualTo(new[] { 2200.125, 2200.5 }).Within(1e-4));
    }

    [TestCase("bad,much,1", "'much' in column 'rhs:boards' is not a number")]
    [TestCase("bad,NaN,1", "'NaN' in column 'rhs:boards' is not a number")]
    [TestCase("bad,1,inf", "'cost:tables' cannot be +infinity")]
    [TestCase("bad,\"400,5\",1", "'400,5' in column 'rhs:boards' does not fit the decimal point")]
    [TestCase("bad,400", "the row has 2 cells, but the header names 3 columns")]
    [TestCase("bad,400,5,1", "the row has 4 cells")]
    [TestCase("bad,\"400,1", "a quotation mark is not closed")]
    public void ABadRowSpoilsOnlyItselfAndNamesItsLine(string row, string cause)
    {
        ToolRun run = Batch($"s,rhs:boards,cost:tables\n\n{row}\n\"a\",400.5,\nb,401.5,\n{row}\n", "--variables", "tables");
        Assert.That(run.Exit, Is.EqualTo(1));
        Assert.That(run.Error, Does.Contain($"line 3: scenario 'bad': {cause}").And.Contain($"line 6: scenario 'bad': {cause}"));
        string[][] rows = Rows();
        Assert.That(rows, Has.Length.EqualTo(4));
        Assert.That(new[] { rows[0], rows[3] }, Is.All.EqualTo(new[] { "bad", "invalid_data", "", "" }));
        Assert.That(rows[1..3].Select(cells => Number(cells[2])), Is.EqualTo(new[] { 2200.5, 2201.5 }).Within(1e-4));
    }

    [Test]
    public void NamesStayText()
    {
        Batch("s,rhs:boards\n=1+1,\n007,\n#1,\n\"a,\"\"b\"\"\",\n");
        Assert.That(
            File.ReadLines(Results).Skip(1).Select(line => line[..line.IndexOf(",optimal", StringComparison.Ordinal)]),
            Is.EqualTo(new[] { "'=1+1", "'007", "'#1", "\"a,\"\"b\"\"\"" }));
    }

    [Test]
    public void ThreadsKeepTheOrderAndEveryDigit()
    {
        var random = new Random(2);
        double[] boards = [.. Enumerable.Range(0, 5000).Select(_ => Math.Pow(10, 4 * random.NextDouble()))];
        string table = "s,rhs:boards\n" + string.Concat(boards.Select((b, k) => FormattableString.Invariant($"s{k},{b}\n")));
        Batch(table);
        string[][] alone = Rows();
        Assert.That(alone.Select(row => Number(row[2])), Is.EqualTo(boards.Select(b => Profit(b))).Within(1e-5).Percent);
        Batch(table, "--threads", "3");
        Assert.That(Rows(), Is.EqualTo(alone));
    }

    [Test]
    public void RowsThatPileUpBehindAScenarioAreNotLost()
    {
        // Results this wide may wait only by the hundred, and the first scenario stays in its lane while bad rows are read.
        const int Width = 20_000, Bad = 300;
        File.WriteAllText(Model, $"VER\n3\nOBJSENSE\nMIN\nVAR\n{Width} 1\nF {Width}\nOBJACOORD\n0\n");
        Batch($"s,cost:x0\na,0\n{string.Concat(Enumerable.Repeat("bad,x\n", Bad))}b,1\n", "--variables", "all");
        Assert.That(
            File.ReadLines(Results).Skip(1).Select(line => line.Split(',', 3)[1]),
            Is.EqualTo(Enumerable.Repeat("invalid_data", Bad).Prepend("optimal").Append("dual_infeasible")));
    }

    [Test]
    public void ATableLargerThanTheHeapStreamsThrough()
    {
        const int Count = 100_000;
        string name = new('n', 400);
        ToolRun run = ToolRun.WithMemory(
            24, "s,rhs:boards\n" + string.Concat(Enumerable.Repeat($"{name},410\n", Count)), "batch", Model, "-", "-o", Results);
        Assert.That(run.Exit, Is.Zero, run.Error);
        Assert.That(File.ReadLines(Results).Count(line => line.Contains(",optimal,")), Is.EqualTo(Count));
    }

    [Test]
    public void DamagedTablesGiveResultsOrAMessage()
    {
        const string Sound = "s,rhs:boards,upper:tables\n\"a\",400.5,10\nb,,\nc,1e3,inf\n", Marks = "\",;.:\n#-e\0 9";
        var random = new Random(3);
        for (int trial = 0; trial < 150; trial++)
        {
            char[] text = Sound.ToCharArray();
            text[random.Next(text.Length)] = Marks[random.Next(Marks.Length)];
            text[random.Next(text.Length)] = Marks[random.Next(Marks.Length)];
            File.Delete(Results);
            ToolRun run = Batch(new string(text));
            Assert.That(File.Exists(Results), Is.EqualTo(run.Exit != 2), new string(text));
            Assert.That(run.Exit == 0 || run.Error.Contains("scenarios.csv"), new string(text));
        }
    }
}
