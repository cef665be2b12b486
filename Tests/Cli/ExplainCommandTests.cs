using System.Text.Json;

namespace Dikin.Tests.Cli;

public class ExplainCommandTests
{
    private const string Plan = """
        NAME plan
        ROWS
         N cost
         G orders
         L spare
         E blend
        COLUMNS
         x cost 1 orders 2
         x spare 1 blend 1
         y cost 1 blend -1
        RHS
         rhs orders 10 spare 50
        BOUNDS
         UP bnd y 3
        ENDATA
        """;

    [Test]
    public void RowsAndBoundsHaveTheFilesNames()
    {
        JsonElement json = Explain(Plan, "--json").Json;
        Assert.That(Members(json), Is.EquivalentTo(new[] { "orders row lower", "blend row equal", "y bound upper" }));
        Assert.That(json.GetProperty("irreducible").GetBoolean());

        // The three cost the same, and 2 in y or in the blend is 4 in the orders.
        double total = json.GetProperty("relaxation").EnumerateArray().Sum(
            change => change.GetProperty("amount").GetDouble() / (change.GetProperty("name").GetString() == "orders" ? 2 : 1));
        Assert.That(total, Is.EqualTo(2).Within(1e-6));
        Assert.That(Explain(Plan).Output, Does.Contain("primal_infeasible").And.Match(@"y +bound +upper"));
    }

    [Test]
    public void ConesAreNamedByTheirRows()
    {
        // x0 ≥ |x1|, x0 ≤ 1, x1 ≥ 2, and an idle x1 ≤ 9.
        const string Cbf = "VER\n3\nOBJSENSE\nMIN\nVAR\n2 1\nQ 2\nCON\n3 2\nL- 2\nL+ 1\n"
            + "ACOORD\n3\n0 0 1\n1 1 1\n2 1 1\nBCOORD\n3\n0 -1\n1 -9\n2 -2\n";
        Assert.That(
            Members(Explain(Cbf, "--json").Json), Is.EquivalentTo(new[] { "r0 row upper", "r2 row lower", "x0..x1 bound cone" }));
    }

    [Test]
    public void RunawaysAreNamed()
    {
        string unbounded = Plan.Replace("x cost 1", "x cost -3").Replace(" L spare", " N spare").Replace(" spare 50", "");
        JsonElement json = Explain(unbounded.Replace("UP bnd", "LO bnd"), "--json").Json;
        Assert.That(
            json.GetProperty("runaways").EnumerateArray().Select(
                runaway => (runaway.GetProperty("name").GetString(), Math.Round(runaway.GetProperty("rate").GetDouble(), 6))),
            Is.EqualTo(new[] { ("x", 0.5), ("y", 0.5) }));
        Assert.That(Members(json), Is.Empty);
    }

    [Test]
    public void ReportsHaveTheConflict([Values("solve", "explain")] string command)
    {
        string path = Path.Join(Path.GetTempPath(), $"{Guid.NewGuid()}.html");
        Assert.That(ToolRun.WithInput(Plan, [command, "-", "--report", path]).Exit, Is.Zero);
        string page = File.ReadAllText(path);
        File.Delete(path);
        Assert.That(page, Does.Contain("These constraints conflict").And.Contain("least relaxation"));
    }

    [Test]
    public void SolvePolishesOnRequest()
    {
        JsonElement json = ToolRun.Of(ToolRun.Words("solve workshop.mps --polish --json")).Json;
        Assert.That(json.GetProperty("objective").GetDouble(), Is.EqualTo(2200).Within(1e-11));
        Assert.That(json.GetProperty("polished").GetBoolean());
    }

    private static ToolRun Explain(string file, params string[] options) => ToolRun.WithInput(file, ["explain", "-", .. options]);

    private static IEnumerable<string> Members(JsonElement json) => json.GetProperty("conflict").EnumerateArray().Select(
        member => $"{member.GetProperty("name")} {member.GetProperty("kind")} {member.GetProperty("side")}");
}
