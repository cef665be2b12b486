using System.Text;
using Dikin.Cli.Tables;
using Dikin.Formats;

namespace Dikin.Tests.Cli;

internal sealed class PriceTableTests
{
    private const string Clean = "date,A,Bé\n2024-01-02,1200.5,2\n2024-01-03,,2.25\n2024-02-01,1300,3\n";

    [TestCase(Clean)]
    [TestCase("date;A;Bé\r\n02.01.2024;1.200,5;2\r\n03.01.2024;;2,25\r\n01.02.2024;1.300;3")]
    [TestCase("sep=;\nDatum;A;Bé;\n2024-01-02;1 200,5 €;2;\n2024-01-03;#N/A;2,25;\n;;;\n2024-02-01;1300;3;\n")]
    [TestCase("Prices, daily\nExported,2024-03-01\n\n\"date\", \"A\", \"Bé\"\n"
        + "1/2/24,\"$1,200.50\",2\n1/3/24,NA,2.25\n2/1/24,1300,3\nSource: us\n")]
    [TestCase("date\tA\tBé\nFeb 1, 2024\t1300\t3\nJan 3, 2024\t\t2.25\nJan 2, 2024\t1200.5\t2\n")]
    [TestCase("A,Bé,when\n1300,3,20240201\n1200.5,2,20240102\n,2.25,20240103\n")]
    [TestCase("# a \"note\nA,Bé\n1200.5,2\n,2.25\n1300,3\n")]
    [TestCase("A,Bé,Remarks\n1200.5,2,checked\n,2.25,\n1300,3,\"late, twice\"\n")]
    [TestCase(",A,Bé\n0,1200.5,2\n1,,2.25\n2,1300,3\n")]
    [TestCase("A,Bé\n02-Jan-2024,1200.5,2\n03-Jan-2024,,2.25\n01-Feb-2024,1300,3\n")]
    [TestCase("Date,A,Bé\n45323,1300,3\n45294,,2.25\n45293,1200.5,2\n")]
    [TestCase(
        "Price,Close,Close\nTicker,A,Bé\nDate,,\n"
        + "2024-01-02 00:00:00-05:00,1200.5,2\n2024-01-03T00:00Z,,2.25\n2024/02/01,1300,3\n")]
    public void EverySpellingGivesTheSameTable(string text)
    {
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode])
        {
            PriceTable table = Read([.. encoding.Preamble, .. encoding.GetBytes(text)]);
            Assert.That(table.Names, Is.EqualTo((string[])["A", "Bé"]));
            Assert.That(table.Prices, Is.EqualTo((double[][])[[1200.5, 2], [double.NaN, 2.25], [1300, 3]]));
        }
    }

    [TestCase("", 0, "empty")]
    [TestCase("A,B\n1,2\n", 0, "two rows")]
    [TestCase("A;B\n1,200;2,500\n1,300;2,600\n", 2, "thousands separator")]
    [TestCase("A;B\n1,5;2\n1.25;2\n", 3, "decimal comma")]
    [TestCase("date,A\n01/02/2024,1\n02/01/2024,2\n", 2, "day or the month")]
    [TestCase("date,A\n2024-01-02,1\n2024-01-02,2\n", 3, "also on line 2")]
    [TestCase("date,A\n2024-01-02,1\n2024-01-03,1\nTotal,2\n", 4, "not a date")]
    [TestCase("A,B\n1,2\n\n1,x\n", 4, "'x' in column 'B'")]
    [TestCase("A,B\n1,2\n1,-0.01\n", 3, "not returns")]
    [TestCase("A,B,C\n1,2,3\n1,2,3\n1,2", 4, "2 cells")]
    [TestCase("A,A\n1,2\n1,2\n", 1, "two columns")]
    [TestCase("A,B\n1,\"2\n1,2\n", 2, "never closed")]
    [TestCase("Open,High,Low,Close\n1,2,1,2\n1,2,1,2\n", 1, "one asset")]
    public void AFaultIsNamedAndPlaced(string text, int line, string cause)
    {
        InputFileException fault = Assert.Throws<InputFileException>(() => Read(Encoding.UTF8.GetBytes(text)))!;
        Assert.That(fault.Cause, Does.Contain(cause));
        Assert.That(fault.Line, Is.EqualTo(line));
    }

    [Test]
    public void GapsAreBridgedOrDropped()
    {
        PriceTable table = Read(Encoding.UTF8.GetBytes(Clean));
        Assert.That(table.Relatives(), Is.EqualTo(new[,] { { 1, 2.25 / 2 }, { 1300 / 1200.5, 3 / 2.25 } }));
        Assert.That(table.CompleteRows().Dates, Is.EqualTo((string[])["2024-01-02", "2024-02-01"]));
    }

    [Test]
    public void AMutatedFileGivesPricesOrALocatedError()
    {
        var random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < 3000; trial++)
        {
            try
            {
                PriceTable table = Read(Support.Mutations.Of(Encoding.UTF8.GetBytes(Clean), random));
                Assert.That(table.Relatives().Cast<double>().All(ratio => ratio > 0 && double.IsFinite(ratio)));
                read++;
            }
            catch (InputFileException fault)
            {
                Assert.That(fault.Message, Does.StartWith("p.csv"));
            }
        }

        Assert.That(read, Is.InRange(100, 2900));
    }

    private static PriceTable Read(byte[] bytes) => PriceTable.Read(new MemoryStream(bytes), "p.csv");
}
