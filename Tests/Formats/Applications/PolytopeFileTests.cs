using System.Text;
using Dikin.Applications;
using Dikin.Formats;
using Dikin.Tests.Support;

namespace Dikin.Tests.Formats;

internal sealed class PolytopeFileTests
{
    private const string Triangle = "a triangle\nH-representation\nbegin\n3 3 rational\n0 1 0\n0 0 1\n1/2 -1 -3/4\nend\n";

    [TestCase(Triangle)]
    [TestCase("* begin\nbegin with free text\nlinearity is absent\r\nBEGIN\r\n* note\r\n 3\t3 Real\r\n"
        + "0 1. 0 0\r\n0 1\r\n.5 -1D0 -7.5e-1 * last\r\nEND\r\nmaximize 0 1 1\r\nincidence")]
    [TestCase("*lrs\nbegin\n***** 3 rational\n0 1 0\n0 0 1\n2/4 -1 3/-4\nend\n*Totals: facets=3\n")]
    public void EverySpellingGivesTheSameRows(string text)
    {
        PolytopeFile file = Read(text);
        Assert.That(file.A, Is.EqualTo(new[,] { { -1, 0 }, { 0, -1 }, { 1, 0.75 } }));
        Assert.That(file.B.ToArray(), Is.EqualTo((double[])[0, 0, 0.5]));
    }

    [TestCase("linearity 1 3\n" + Triangle)]
    [TestCase(Triangle + "equality 1\n3\n")]
    public void AnEqualityIsTwoInequalities(string text)
    {
        PolytopeFile file = Read(text);
        Assert.That((double[])[.. file.A.Row(3), file.B[3]], Is.EqualTo((double[])[-1, -0.75, -0.5]));
        Assert.That(InscribedEllipsoid.Solve(file.A, file.B).Polytope, Is.EqualTo(PolytopeKind.Flat));
    }

    [Test]
    public void NonnegativeAddsBoundsAndLongFractionsKeepTheirValue()
    {
        string zeros = new('0', 400);
        PolytopeFile file = Read($"nonnegative\nbegin\n1 2 rational\n3{zeros}/2{zeros} -1\nend\n");
        Assert.That((double[])[.. file.A.Cast<double>(), .. file.B], Is.EqualTo((double[])[1, -1, 1.5, 0]).Within(1e-15));
    }

    [TestCase("3 3 real\n", 0, "no line 'begin'")]
    [TestCase("V-representation\nbegin\n1 2 real\n1 0\nend\n", 1, "vertices")]
    [TestCase("begin\n2 2 real\n1 1\n1 -1\n", 4, "cut short")]
    [TestCase("begin\n3 2 real\n1 1\n1 -1\nend\n", 5, "need 6 numbers")]
    [TestCase("begin\n1 2 real\n1 1\n1 -1\nend\n", 5, "there are 4")]
    [TestCase("begin\n1 2 rational\n1/0 1\nend\n", 3, "no finite value")]
    [TestCase("begin\n1 2 real\n1,5 1\nend\n", 3, "decimal point")]
    [TestCase("begin\n1 2 complex\n1 1\nend\n", 2, "number type")]
    [TestCase("begin\n2000000000 2000000000 real\nend\n", 2, "limit")]
    [TestCase("linearity 1 4\n" + Triangle, 1, "only 3 rows")]
    [TestCase(Triangle + Triangle, 11, "only one polytope")]
    public void AFaultIsNamedAndPlaced(string text, int line, string cause)
    {
        InputFileException fault = Assert.Throws<InputFileException>(() => Read(text))!;
        Assert.That(fault.Cause, Does.Contain(cause));
        Assert.That(fault.Line, Is.EqualTo(line));
    }

    [Test]
    public void AMutatedFileGivesAnAnswerOrALocatedError()
    {
        var random = new Random(1);
        int read = 0;
        for (int trial = 0; trial < 2000; trial++)
        {
            try
            {
                byte[] bytes = Mutations.Of(Encoding.UTF8.GetBytes("linearity 0\n" + Triangle), random);
                PolytopeFile file = PolytopeFile.Read(new MemoryStream(bytes), "p.ine");
                Assert.That(InscribedEllipsoid.Solve(file.A, file.B).Polytope, Is.Not.EqualTo(PolytopeKind.Unknown));
                read++;
            }
            catch (InputFileException fault)
            {
                Assert.That(fault.Message, Does.StartWith("p.ine"));
            }
        }

        Assert.That(read, Is.InRange(100, 1900));
    }

    private static PolytopeFile Read(string text) => PolytopeFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "p.ine");
}
