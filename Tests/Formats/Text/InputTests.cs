using System.Text;
using System.Text.RegularExpressions;
using Dikin.Formats;
using Dikin.Problems;
using static Dikin.Tests.Formats.Samples;

namespace Dikin.Tests.Formats;

public class InputTests
{
    private const string Workshop = "examples/workshop.mps";

    [TestCaseSource(typeof(Samples), nameof(WithSaved))]
    [SetCulture("de-DE")]
    public void HowAFileIsSavedDoesNotMatter(string name)
    {
        string text = TextOf(name);
        byte[] Marked(Encoding encoding) => [.. encoding.Preamble, .. encoding.GetBytes(text)];
        string[] spellings =
        [
            text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), text.TrimEnd(), text + "\x1A", text.Replace("\n", " \n\n"),
            Regex.Replace(text, " +", "\t"), text.ToLowerInvariant(), text.Replace(' ', '\u00A0'),
            Regex.Replace(text, @"(?<=\d)e(?=\d)", "D+"),
            Regex.Replace(text, "(?m)^ +", ""), Regex.Replace(text, "(?m)^", "  "),
        ];
        byte[] plain = Encoding.UTF8.GetBytes(text);
        byte[][] files =
        [
            .. spellings.Select(Encoding.UTF8.GetBytes), Marked(Encoding.UTF8), Marked(Encoding.Unicode),
            Marked(Encoding.BigEndianUnicode),
            Marked(Encoding.UTF32), Encoding.Unicode.GetBytes(text), Gzip(plain), Gzip(Marked(Encoding.Unicode)),
            [.. Gzip(plain[..40]), .. Gzip(plain[40..])], [.. Gzip(plain), 0, 0, 0],
        ];
        var relaxed = new ReadOptions { Relax = true };
        Problem expected = Read(plain, relaxed).Problem;
        foreach (byte[] file in files)
        {
            AssertSame(Read(file, relaxed).Problem, expected);
            AssertSame(ProblemFile.Read(new Trickle(file), "pipe", relaxed).Problem, expected);
        }
    }

    [Test]
    public void AccentedNamesSurviveInUtf8AndInALegacyCodePage()
    {
        string text = TextOf(Workshop).Replace("chairs", "stühle");
        ProblemFile modern = Read(text), legacy = Read(Encoding.Latin1.GetBytes(text));
        Assert.That(modern.VariableNames, Is.EqualTo(new[] { "tables", "stühle" }).And.EqualTo(legacy.VariableNames));
        Assert.That(modern.Warnings, Is.Empty);
        Assert.That(legacy.Warnings.Single(), Does.Contain("Windows-1252"));
    }

    [TestCase(Workshop)]
    [TestCase("examples/eigenvalue.dat-s")]
    public void AnArchiveThatIsCutOrDamagedIsRefused(string name)
    {
        byte[] whole = Gzip(File.ReadAllBytes(PathOf(name)));

        // The very last byte is the zero top byte of the length, and the checksum has been checked by then.
        for (int length = 0; length < whole.Length - 1; length++)
        {
            Assert.Throws<InputFileException>(() => Read(whole[..length]), $"{length} bytes");
        }

        whole[^6] ^= 1;
        Assert.That(() => Read(whole), Throws.TypeOf<InputFileException>().With.Message.Contains("damaged"));
    }

    [Test]
    public void LinesAreCountedAcrossBuffers()
    {
        string comments = string.Concat(Enumerable.Repeat("* x\r\n", 50_000)) + "*" + new string('x', 300_000) + "\r\n";
        AssertRefused(comments + "NAME\nROWS\n X r", 50_004, "row type");
    }

    [Test]
    public void LimitsHoldBeforeAnyLargeAllocation()
    {
        byte[] bomb = Gzip([.. Enumerable.Repeat((byte)'*', 20_000_000)]);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.That(
            () => Read(bomb, new ReadOptions { MaxLineLength = 100_000 }),
            Throws.Exception.Message.Contains("line 1: the line is longer"));
        Assert.That(
            () => Read(bomb, new ReadOptions { MaxBytes = 100_000 }), Throws.Exception.Message.Contains("limit of 100000 bytes"));
        AssertRefused("2000000000|1|1|1", 1, "limit");
        AssertRefused("1|1|2000000000|1", 3, "limit");
        AssertRefused("VER|1|OBJSENSE|MIN|VAR|2000000000 1|F 2000000000", 6, "limit");
        AssertRefused("VER|1|PSDVAR|1|50000", 5, "limit");
        AssertRefused("VER|1|OBJSENSE|MIN|VAR|5000000 1|F 5000000|OBJACOORD|2000000000|0 1", 10, "cut short");
        AssertRefused(TextOf(Workshop), 16, "limit of 1", new ReadOptions { MaxDimension = 1 });
        Assert.That(GC.GetAllocatedBytesForCurrentThread() - before, Is.LessThan(3_000_000));
    }

    [TestCase("", 0, "empty")]
    [TestCase("* only|# comments", 0, "empty")]
    [TestCase("|param n;| var x;", 2, "no known format")]
    [TestCase("PK\u0003\u0004....", 0, "zip")]
    public void OtherContentIsNamed(string text, int line, string cause) => AssertRefused(text, line, cause);

    [TestCaseSource(typeof(Samples), nameof(WithSaved))]
    public void MutationsEndInAResultOrALocatedError(string name)
    {
        string[] words =
        [
            "", "0", "-1", "1", "2", "3", "1e308", "1e-320", "1e999", "NaN", "-inf", "2147483647", "-2147483648",
            "x", "y", "r", "obj",
            "\0", "$", "{",
            "\n", "'MARKER'", "\nRANGES\n", "\nBOUNDS\n", "\nQCMATRIX r\n", "\nQSECTION\n", "ROWS", "N", "FX", "QR", "@0:POW*",
            "@:POW", "PSDVAR",
            "PSDCON", "FCOORD", "HCOORD", "DCOORD", "OBJFCOORD", "INT", "CHANGE", "GMEAN", "GMEAN*", "SVECPSD",
            "\nCSECTION k 0.5 PPOW\n", "[", "]", "^", "*", "/", ":", "<=", "=", "free", "\nBounds\n", "\nBinary\n", "\nEnd\n",
        ];
        var random = new Random(name.Sum(c => c));
        string[] clean = [.. TextOf(name).Split('\n').Where(line => line is not ['*' or '#' or '\\', ..])];
        int refused = 0;
        for (int round = 0; round < 400; round++)
        {
            List<string> lines = [.. clean];
            for (int change = random.Next(3); change >= 0; change--)
            {
                Mutate(lines, words, random);
            }

            string text = string.Join('\n', lines);
            try
            {
                Read(text, new ReadOptions { Relax = true });
            }
            catch (InputFileException fault)
            {
                Assert.That(fault.Line, Is.InRange(fault.Cause.Contains("too large") ? 0 : 1, text.Count('\n') + 1), text);
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(100, 399));
    }

    private static void Mutate(List<string> lines, string[] words, Random random)
    {
        int at = random.Next(lines.Count);
        string[] fields = lines[at].Split(' ');
        switch (random.Next(6))
        {
            case 0:
                lines.RemoveAt(at);
                break;
            case 1:
                lines.Insert(random.Next(lines.Count), lines[at]);
                break;
            case 2:
                lines[at] = lines[at].Insert(random.Next(lines[at].Length + 1), ((char)random.Next(200)).ToString().Trim('\r'));
                break;
            default:
                fields[random.Next(fields.Length)] = words[random.Next(words.Length)];
                lines[at] = string.Join(' ', fields);
                break;
        }
    }

    /// <summary>Gives one byte at a time, as a slow pipe may.</summary>
    private sealed class Trickle(byte[] bytes) : MemoryStream(bytes)
    {
        public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 1));
    }
}
