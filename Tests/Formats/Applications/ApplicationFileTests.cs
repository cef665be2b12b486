using System.Text;
using Dikin.Formats;

namespace Dikin.Tests.Formats;

public class ApplicationFileTests
{
    private const string Net = "<NUMBER OF LINKS> 2\n<END OF METADATA>\n",
        Trips = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\n<END OF METADATA>\n";
    private static readonly string[] Examples = ["pentagon.gset", "stations.scp", "town_net.tntp", "town_trips.tntp"];

    [Test]
    public void BothCoverLayoutsGiveOneProblem([Values("2 3 5 6 7 2 1 3 2 2 3", "2 3\n5 1 1\n6 1 2\n7 2 1 2\n")] string text)
    {
        SetCoverFile file = SetCoverFile.Read(Of(text), "f");
        Assert.That(file.Costs.ToArray(), Is.EqualTo([5, 6, 7]));
        Assert.That(Enumerable.Range(0, 6).Select(at => file.Matrix[at / 3, at % 3]), Is.EqualTo([1, 0, 1, 0, 1, 1]));
    }

    [Test]
    public void LooseFormsAreReadAndDoubtsAreWarnedOf()
    {
        GraphFile graph = GraphFile.Read(Of("# plain\n3 2\n1 2\n2 1"), "f");
        Assert.That(graph.Edges, Is.EqualTo([(0, 1, 1.0), (1, 0, 1.0)]));
        Assert.That(graph.Warnings.Single(), Does.Contain("line 4"));
        SetCoverFile cover = SetCoverFile.Read(Of("1 1 5 2 1 1"), "f");
        Assert.That((cover.Matrix[0, 0], cover.Warnings.Count), Is.EqualTo((1, 1)));
        TntpNetwork network = TntpNetwork.Read(Of("<first thru  node>2\n" + Net + "1\t2\t5e2;\n2 70000 0;"), "f");
        Assert.That(network.Links, Is.EqualTo([(1, 2, 500.0), (2, 70000, 0.0)]));
        Assert.That(network.FirstThroughNode, Is.EqualTo(2));
        TntpTrips trips = TntpTrips.Read(Of(Trips + "Origin 1\n1:0;2:4;\nORIGIN\t2 1 : 4.5 ;"), "f");
        Assert.That(trips.Demands, Is.EqualTo([(1, 2, 4.0), (2, 1, 4.5)]));
        Assert.That(trips.Warnings.Single(), Does.Contain("8.5"));
    }

    [TestCase("gset", "3 2\n1 2 1\n2 4 1", 3, "outside the range 1 to 3")]
    [TestCase("gset", "3 2\n1 2 1\n2 3", 3, "before the weight")]
    [TestCase("gset", "3 1\n1 2 1\n2 3 1", 3, "goes on")]
    [TestCase("gset", "2000000000 0", 1, "limit")]
    [TestCase("scp", "1 2\n1 -1\n1 1", 2, "negative")]
    [TestCase("scp", "1 2\n1 1\n1 3", 3, "from 1 to 2, not 3")]
    [TestCase("scp", "1 2\n1 1\n1 1\n7", 4, "goes on")]
    [TestCase("net", Net + "1 2 -5 ;", 3, "negative")]
    [TestCase("net", Net + "1 2 500 1 ;\n2 1 50", 4, "cut short")]
    [TestCase("net", Trips, 3, "network file")]
    [TestCase("trips", Net + "1 2 500 ;", 3, "trips file")]
    [TestCase("trips", Trips + "Origin 1\n2 : 4;", 5, "cut short")]
    public void AFaultIsNamedWithItsLine(string kind, string text, int line, string cause)
    {
        InputFileException fault = Assert.Throws<InputFileException>(() => Read(kind, text));
        Assert.That((fault.Line, fault.Cause.Contains(cause, StringComparison.Ordinal)), Is.EqualTo((line, true)), fault.Message);
    }

    [Test]
    public void AFileCutShortIsNeverASmallerProblem([ValueSource(nameof(Examples))] string name)
    {
        string text = File.ReadAllText(Samples.PathOf("examples/" + name)), whole = Read(name, text);
        for (int length = 0; length < text.Length; length++)
        {
            Assert.That(TryRead(name, text[..length]), Is.Null.Or.EqualTo(whole), text[..length]);
        }
    }

    [Test]
    public void MutatedFilesAreReadOrRefusedCleanly([ValueSource(nameof(Examples))] string name)
    {
        string[] pieces = ["", "", "-", "0", "9", "1e308", "2147483647", "NaN", "inf", ".5", "\n", " ", "<", ">", ";", ":", "~",
            "\0", "é", "Origin"];
        string original = File.ReadAllText(Samples.PathOf("examples/" + name));
        var random = new Random(7);
        int refused = 0;
        for (int trial = 0; trial < 1000; trial++)
        {
            string text = original;
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 2);
                text = text[..at] + pieces[random.Next(pieces.Length)] + text[(at + random.Next(3))..];
            }

            string? read = TryRead(name, text);
            refused += read is null ? 1 : 0;
            Assert.That(read ?? "", Does.Not.Contain("NaN").And.Not.Contain("∞").And.Not.Contain("Infinity"), text);
        }

        Assert.That(refused, Is.InRange(100, 990));
    }

    private static MemoryStream Of(string text) => new(Encoding.UTF8.GetBytes(text));

    [Test]
    public void EachReaderTakesAPath()
    {
        string[] paths = Array.ConvertAll(Examples, name => Samples.PathOf("examples/" + name));
        Assert.That(
            (GraphFile.Read(paths[0]).Vertices, SetCoverFile.Read(paths[1]).Costs.Length, TntpNetwork.Read(paths[2]).Links.Count),
            Is.EqualTo((5, 5, 8)));
        Assert.That(TntpTrips.Read(paths[3]).Demands, Is.Not.Empty);
    }

    private static string? TryRead(string name, string text)
    {
        try
        {
            return Read(name, text);
        }
        catch (InputFileException)
        {
            return null;
        }
    }

    private static string Read(string name, string text)
    {
        var options = new ReadOptions { MaxDimension = 100_000 };
        return name switch
        {
            [.., 'g', 's', 'e', 't'] => string.Join(' ', GraphFile.Read(Of(text), name, options).Edges),
            [.., 's', 'c', 'p'] => Describe(SetCoverFile.Read(Of(text), name, options)),
            "net" or "town_net.tntp" => string.Join(' ', TntpNetwork.Read(Of(text), name, options).Links),
            _ => string.Join(' ', TntpTrips.Read(Of(text), name, options).Demands),
        };

        static string Describe(SetCoverFile file) =>
            string.Join(' ', [.. file.Costs, .. file.Matrix.RowIndices.ToArray().Select(i => (double)i)]);
    }
}
