using System.Text.RegularExpressions;
using System.Xml.Linq;
using Dikin.Applications;
using Dikin.Cli.Reports;
using Dikin.Problems;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli;

public partial class ReportTests
{
    private const string Markup = "<script>alert(1)</script>";
    private string page;

    [SetUp]
    public void NamePage() => page = Path.Join(Path.GetTempPath(), $"{Path.GetRandomFileName()}.html");

    [TearDown]
    public void RemovePage() => File.Delete(page);

    [TestCase("solve workshop.mps", "chairs", 2)]
    [TestCase("solve eigenvalue.dat-s --max-iter 0", "iteration_limit", 0)]
    [TestCase("ellipsoid kite.ine", "The largest ellipse", 3)]
    [TestCase("portfolio robust prices.csv", "Worst-case frontier", 3)]
    [TestCase("portfolio online prices.csv", "Wealth from 1", 3)]
    [TestCase("cover stations.scp --method subgradient", "stations.scp", 2)]
    [TestCase("flow town_net.tntp town_trips.tntp --method subgradient", "town_trips.tntp", 2)]
    [TestCase("maxcut pentagon.gset", "relaxation", 2)]
    public void EveryCommandWritesAPageThatNeedsNothingElse(string command, string text, int plots)
    {
        Assert.That(ToolRun.Of([.. ToolRun.Words(command), "--report", page]).Exit, Is.LessThan(2));
        string html = File.ReadAllText(page);
        Assert.That(html, Does.Contain(text).And.Not.Match("href=|url\\(|<script|src=\"(?!data:)"));
        Assert.That(Plots(html), Has.Length.EqualTo(plots));
        Assert.That(
            Plots(html).Select(plot => plot.ToString()), Has.All.Contain("<polyline").And.All.Not.Match("NaN|Infinity|xception"));
    }

    [TestCase("x >= 3", "--tol=1e-8", "solved", "Objective: 3")]
    [TestCase("x <= -1", "--tol=1e-8", "unsolvable", "infeasible")]
    [TestCase("x >= 0\nbounds\ny free", "--tol=1e-8", "unsolvable", "unbounded")]
    [TestCase("[ x^2 + y^2 ] - 4 x - 4 y <= -7", "--max-iter=1", "unsure", "iteration limit")]
    public void TheVerdictComesFirstInItsColourAndThenTheAnswer(string row, string option, string kind, string verdict)
    {
        ToolRun.WithInput($"min\nx + y\nst\n{row}\nend", ["solve", "-", option, "--report", page]);
        Assert.That(
            File.ReadAllText(page), Does.Match($"(?s)</h1>.<header class=\"{kind}\">[^\n]*{verdict}.*<td>x</td>.*<dt>status"));
    }

    [Test]
    public void ReturnsAreSaidToBePerPeriod()
    {
        var run = ToolRun.Of([.. ToolRun.Words("portfolio robust prices.csv --frontier 2"), "--report", page]);
        Assert.That(new[] { run.Output, File.ReadAllText(page) }, Has.All.Contain("per period"));
    }

    [Test]
    public void NamesFromAFileStayText()
    {
        string prices = $"date,{Markup},\"B\u001b[2J\"\n2024-01-01,1,2\n2024-01-02,2,1\n2024-01-03,3,2\n2024-01-04,2,3\n";
        string problem = File.ReadAllText(Samples.PathOf("examples/workshop.mps")).Replace("chairs", Markup);
        foreach ((string input, string command) in (ReadOnlySpan<(string, string)>)
            [(prices, "portfolio online"), (prices, "portfolio robust --frontier 2"), (problem, "solve")])
        {
            ToolRun run = ToolRun.WithInput(input, [.. command.Split(' '), "-", "--report", page]);
            Assert.That(File.ReadAllText(page), Does.Contain("&lt;script&gt;alert(1)").And.Not.Contain("<script"));
            Assert.That((File.ReadAllText(page) + run.Output + run.Error).ToCharArray(), Has.No.Member('\u001b'));
        }
    }

    [Test]
    public void AReportReplacesNeitherTheOutputNorAnInput()
    {
        ToolRun.Of([.. ToolRun.Words("solve workshop.mps"), "--report", page, "-o", page]).AssertRefused("name the same file");
        File.Copy(Samples.PathOf("examples/prices.csv"), page);
        ToolRun.Of("portfolio", "robust", page, "--report", page).AssertRefused("would replace the input");
    }

    [Test]
    public void TheSectionOfABoxIsTheRectangleOfItsLongestSides([Values(2, 4)] int n)
    {
        // 1 ≤ xⱼ ≤ 1 + 2(j + 1), so the semi-axes are 1 to n.
        double[,] a = new double[2 * n, n];
        double[] b = new double[2 * n];
        for (int j = 0; j < n; j++)
        {
            (a[j, j], b[j], a[n + j, j], b[n + j]) = (-1, -1, 1, 3 + (2 * j));
        }

        EllipsoidSection section = EllipsoidSection.Of(a, b, InscribedEllipsoid.Solve(a, b))!;
        double[] expected = n == 2 ? [1, 3, 1, 5] : [-4, 4, -3, 3];
        foreach ((double X, double Y)[] shape in new[] { section.Polygon, section.Ellipse })
        {
            double[] extent = [shape.Min(p => p.X), shape.Max(p => p.X), shape.Min(p => p.Y), shape.Max(p => p.Y)];
            Assert.That(extent, Is.EqualTo(expected).Within(1e-6));
        }

        Assert.That(section.Polygon, Has.Length.EqualTo(4));
    }

    [Test]
    public void ALongHistoryIsThinnedButKeepsItsEnds([Values(1, 1001, 2002, 123_457)] int count)
    {
        var history = new History();
        for (int k = 0; k < count; k++)
        {
            history.Add(new IterationInfo { Iteration = k });
        }

        int[] kept = [.. history.Points.Select(info => info.Iteration)];
        Assert.That(kept, Is.Ordered.And.Unique.And.Length.InRange(Math.Min(count, 500), 1001));
        Assert.That((kept[0], kept[^1]), Is.EqualTo((0, count - 1)));
    }

    [Test]
    public void AChartSurvivesValuesThatNoAxisCanShow([Values] bool logarithmic, [Values(0, 1e-14, 1e140)] double spread)
    {
        var chart = new Chart("", "x", "y", logarithmic);
        chart.Line("y", [(0, double.NaN), (1, 1), (2, 1 + spread), (3, double.PositiveInfinity), (4, 1e308)]);
        Assert.That(chart.ToSvg(), Does.Contain("<polyline").And.Not.Match("NaN|Infinity|xception"));
    }

    private static XDocument[] Plots(string html) =>
        [.. Image().Matches(html).Select(
            match => XDocument.Load(new MemoryStream(Convert.FromBase64String(match.Groups[1].Value))))];

    [GeneratedRegex("base64,([^\"]*)")]
    private static partial Regex Image();
}
