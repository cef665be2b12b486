using System.Globalization;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli.Scenarios;

/// <summary>A folder for one batch, whose model is the workshop's until a test writes another.</summary>
public abstract class BatchFolder
{
    protected string Folder { get; private set; } = "";

    protected string Model => Path.Join(Folder, "model");

    protected string Table => Path.Join(Folder, "scenarios.csv");

    protected string Results => Path.Join(Folder, "results.csv");

    [SetUp]
    public void MakeFolder()
    {
        Folder = Directory.CreateTempSubdirectory().FullName;
        File.Copy(Samples.PathOf("examples/workshop.mps"), Model);
    }

    [TearDown]
    public void RemoveFolder() => Directory.Delete(Folder, recursive: true);

    /// <summary>The best of the vertices of the workshop's feasible set.</summary>
    protected static double Profit(double boards = 400, double hours = 450, double tables = 80, double chairs = 45)
    {
        double both = ((2 * boards) - hours) / 25, rest = (boards - (20 * both)) / 5;
        return Math.Max(
            Math.Max(tables * Math.Min(boards / 20, hours / 15), chairs * Math.Min(boards / 5, hours / 10)),
            both >= 0 && rest >= 0 ? (tables * both) + (chairs * rest) : 0);
    }

    protected static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    protected string[] Arguments(params string[] options) => ["batch", Model, Table, "--output", Results, .. options];

    /// <summary>The cells of the results, below the header.</summary>
    protected string[][] Rows() => [.. File.ReadLines(Results).Skip(1).Select(line => line.Split(','))];

    private protected ToolRun Batch(string table, params string[] options)
    {
        File.WriteAllText(Table, table);
        return ToolRun.Of(Arguments(options));
    }
}
