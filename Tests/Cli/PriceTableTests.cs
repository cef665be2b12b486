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
    [TestCase("Price,Close,Close,Volume,Volume\nTicker,A,Bé,A,Bé\nDate,,,,\n"
        + "2024-01-02,1200.5,2,900,7\n2024-01-03,,2.25,0,8\n2024-02-01,1300,3,40,9\n")]
    [TestCase("Close,Close,Volume,Volume\nA,Bé,A,Bé\n1200.5,2,900,7\n,2.25,0,8\n1300,3,40,9\n")]
    [TestCase("Close,Close,Price\nA,Bé,Ticker\n,,Date\n1200.5,2,2024-01-02\n,2.25,2024-01-03\n1300,3,2024-02-01\n")]
    [TestCase(",A,,Bé,\n,Open,Close,Open,Close\n2024-01-02,1,1200.5,1,2\n2024-01-03,,,1,2.25\n2024-02-01,1,1300,1,3\n")]
    [TestCase("Index,A.Close,A.Volume,A.Adjusted,Bé.Close,Bé.Low\n"
        + "2024-01-02,1,0,1200.5,2,1\n2024-01-03,,,,2.25,1\n2024-02-01,1,1,1300,3,1\n")]
    [TestCase("A,Volume,Bé\n1200.5,0,2\n,5,2.25\n1300,7,3\n")]
    [TestCase("Month,Year,A,Bé\n11,2023,1200.5,2\n12,2023,,2.25\n1,2024,1300,3\n")]
    [TestCase("Date,Time,Year,A,Bé\n1/2/24,9:30 AM,2024,1200.5,2\n1/2/24,1:00 PM,2024,,2.25\n1/3/24,9:30 AM,2024,1300,3\n")]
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
    [TestCase("Open,High,Low\n1,2,1\n1,2,1\n", 1, "no column of closing prices")]
    [TestCase("Date,Ticker,Close\n2024-01-02,A,1\n2024-01-03,B,2\n", 1, "one below the other")]
    [TestCase("Month,A\n11,1\n12,2\n1,3\n", 2, "no year")]
    [TestCase("date,A\n01022024,1\n02012024,2\n", 2, "day or the month")]
    public void AFaultIsNamedAndPlaced(string text, int line, string cause)
    {
        InputFileException fault = Assert.Throws<InputFileException>(() => Read(Encoding.UTF8.GetBytes(text)))!;
        Assert.That(fault.Cause, Does.Contain(cause));
        Assert.That(fault.Line, Is.EqualTo(line));
    }

    [Test]
    public void DatesOfAnySpellingAreOrdered(
        [Values(
            "Nov-23|Dec-23|Jan-24|Feb-24", "Dec-28|Dec-29|Jan-02|Jan-03", "28-Dec|29-Dec|2-Jan|3-Jan", "Nov|Dec|Jan|Feb",
            "28112023|28122023|1012024|28012024", "11282023|12282023|01282024|02282024", "281123|281223|280124|280224",
            "231128|231228|240128|240228", "202311|202312|202401|202402", "112023|122023|012024|022024",
            "11/2023|12/2023|1/2024|2/2024", "2023-11|2023-12|2024-01|2024-02", "2023M11|2023M12|2024M1|2024M2",
            "Q3 2023|Q4 2023|Q1 2024|Q2 2024", "2023Q3|2023Q4|2024Q1|2024Q2", "2023-W51|2023-W52|2024-W01|2024-W02",
            "28. Okt. 2023|28. Dez. 2023|1. März 2024|2. Mai 2024", "28NOV23|28DEC23|02JAN24|28FEB24",
            "Thu 28th Dec 2023|Fri 29th Dec 2023|Tue 2nd Jan 2024|Wed 3rd Jan 2024", "23-12-28|23-12-29|24-01-02|24-01-03",
            "2023年11月2日|2023年12月1日|2024年1月5日|2024年2月1日", "2020|2021|2022|2023", "45289|45290|45293|45294",
            "1703721600|1703808000|1704153600|1704240000", "20231229T0930|20231229T1600|20240102T0930|20240102T1600",
            "2024-01-02 23:00+01:00|2024-01-02T22:30Z|2024-01-02 18:00-05:00|2024-01-03")] string spelled,
        [Values("date", "Stand")] string name)
    {
        string[] rows = [.. spelled.Split('|').Select((date, k) => $"{date},{k + 1}.5")];
        foreach (bool reversed in (bool[])[false, true])
        {
            PriceTable table = Read(Encoding.UTF8.GetBytes($"{name},A\n{string.Join('\n', reversed ? rows.Reverse() : rows)}"));
            Assert.That(table.Prices, Is.EqualTo((double[][])[[1.5], [2.5], [3.5], [4.5]]));
            Assert.That(
                table.Origin, Does.StartWith("prices: 'A'; from").And.Contain(reversed ? "reverse" : "in the file's order"));
        }
    }

    [TestCase("Open,High,Low,Close,Adj Close,Volume,Trades", "Adj Close")]
    [TestCase("Close/Last,Volume,Open", "Close/Last")]
    [TestCase("Price,Open,High,Low,Vol.", "Price")]
    [TestCase("Close_LOW,Close_OPEN,Volume_LOW,Volume_OPEN", "LOW,OPEN")]
    [TestCase("LOW,OPEN,DAY,High Yield,Low Vol,Close Brothers,10 Year", "LOW,OPEN,DAY,High Yield,Low Vol,Close Brothers,10 Year")]
    public void OnlyClosingPricesAreAssets(string header, string assets)
    {
        string cells = string.Concat(header.Split(',').Select(_ => ",1.5"));
        PriceTable table = Read(Encoding.UTF8.GetBytes($"Date,{header}\n2024-01-02{cells}\n2024-01-03{cells}\n"));
        Assert.That(table.Names, Is.EqualTo(assets.Split(',')));
        Assert.That(table.Warnings.Count(warning => warning.Contains("and not from")), Is.EqualTo(header == assets ? 0 : 1));
    }

    [Test]
    public void ASavedFileGivesTheKnownWealthAndSaysWhatWasUsed(
        [Values("close-volume", "ddmmyyyy", "iso-control", "mmm-yy", "yyyymm-column")] string name)
    {
        var run = ToolRun.Of("portfolio", "online", Formats.Samples.PathOf($"Formats/Saved/prices-{name}.csv"), "--json");
        Assert.That(run.Json.GetProperty("bestWealth").GetDouble(), Is.EqualTo(1.5).Within(1e-6));
        Assert.That(run.Error, Does.Match("prices: ('Close'|'Alpha', 'Beta'); from .* by column 1, in the file's order"));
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
