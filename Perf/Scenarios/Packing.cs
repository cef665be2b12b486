using System.Text;
using Dikin.Batch;
using Dikin.Formats;
using Dikin.Problems;

namespace Dikin.Scenarios.Perf;

/// <summary>A packing LP, and scenarios that change its first supplies and prices, as files and as numbers in memory.</summary>
internal sealed class Packing
{
    private readonly byte[] mps;
    private readonly int changed;

    private Packing(int variables, int rows, double density, int changed)
    {
        var random = new Random(1);
        var text = new StringBuilder("NAME packing\nROWS\n N loss\n");
        text.AppendJoin("", Enumerable.Range(0, rows).Select(i => $" L r{i}\n")).Append("COLUMNS\n");
        for (int j = 0; j < variables; j++)
        {
            text.AppendJoin("", Enumerable.Range(0, rows)
                .Where(i => random.NextDouble() < density || j % rows == i)
                .Select(i => $" x{j} r{i} {0.1 + (2 * random.NextDouble())}\n")
                .Prepend($" x{j} loss {-1 - random.NextDouble()}\n"));
        }

        text.Append("RHS\n").AppendJoin("", Enumerable.Range(0, rows).Select(i => $" s r{i} 7\n")).Append("ENDATA\n");
        mps = Encoding.ASCII.GetBytes(text.ToString());
        this.changed = changed;
        Problem = ProblemFile.Read(new MemoryStream(mps), "packing").Problem;
        Name = $"{variables} × {rows}, {2 * changed} cells";
    }

    /// <summary>The worst case for the tool, where reading and writing weigh most against solving.</summary>
    public static Packing Tiny => new(variables: 2, rows: 2, density: 1, changed: 2);

    public static Packing Small => new(variables: 12, rows: 8, density: 1, changed: 4);

    /// <summary>It takes a little over a millisecond in a batch.</summary>
    public static Packing Medium => new(variables: 280, rows: 140, density: 0.1, changed: 4);

    public string Name { get; }

    public Problem Problem { get; }

    /// <summary>The file's rows come first in the standard form.</summary>
    public void Fill(BatchItem item)
    {
        for (int k = 0; k < changed; k++)
        {
            item.B[k] = Supply(item.Index, k);
            item.Q[k] = Price(item.Index, k);
        }
    }

    /// <summary>Writes packing.mps and scenarios.csv.</summary>
    public void Write(string folder, int count)
    {
        File.WriteAllBytes(Path.Join(folder, "packing.mps"), mps);
        using var table = new StreamWriter(Path.Join(folder, "scenarios.csv"));
        table.WriteLine("scenario" + string.Concat(Enumerable.Range(0, changed).Select(k => $",rhs:r{k},cost:x{k}")));
        for (int s = 0; s < count; s++)
        {
            table.Write($"s{s}");
            for (int k = 0; k < changed; k++)
            {
                table.Write($",{Supply(s, k)},{Price(s, k)}");
            }

            table.WriteLine();
        }
    }

    private static double Supply(long scenario, int k) => (50_000 + (Scatter(scenario, 2 * k) % 50_000)) / 1e4;

    private static double Price(long scenario, int k) => -(10_000 + (Scatter(scenario, (2 * k) + 1) % 10_000)) / 1e4;

    private static long Scatter(long scenario, int column) =>
        (long)(((ulong)((scenario * 8) + column) * 0x9E3779B97F4A7C15) >> 33);
}
