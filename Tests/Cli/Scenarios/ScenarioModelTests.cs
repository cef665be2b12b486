using System.Globalization;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cli.Scenarios;

/// <summary>What each kind of column changes, and what the results hold.</summary>
public class ScenarioModelTests : BatchFolder
{
    // Every kind of row and bound. The objective is strictly concave, so values and multipliers are unique.
    private const string Mps = """
        NAME kinds
        OBJSENSE
         MAX
        ROWS
         N gain
         L less
         G more
         E same
         L down
         G up
         E wide
         L ball
        COLUMNS
         a gain {0} less 1
         a same 1 down 1
         b gain {1} more 1
         b same 1 up 1
         c gain 1 same 1
         c less 1 wide 1
         d gain 9 more 1
         e gain 3 same 1
         f gain 5 ball 1
        RHS
         r gain -7 less {2}
         r more {3} same {4}
         r down {5} up {6}
         r wide {7} ball {8}
        RANGES
         r down 1 up 1.5
         r wide -2
        BOUNDS
         LO s a {9}
         UP s b {10}
         MI s c
         LO s d {11}
         UP s d {12}
         LO s e {13}
         UP s e {14}
        QUADOBJ
         a a -1
         b b -2
         c c -1
         d d -3
         e e -1
         f f -1
        QCMATRIX ball
         f f 1
        ENDATA
        """;

    private const string MpsHeadings = "cost:a,cost:b,rhs:less,rhs:more,rhs:same,rhs:down,rhs:up,rhs:wide,rhs:ball,"
        + "lower:a,upper:b,lower:d,upper:d,lower:e,upper:e";

    // Variables that are nonnegative, nonpositive, free and a matrix; rows that are nonpositive, zero and a matrix.
    private const string Cbf = """
        VER
        3
        OBJSENSE
        MAX
        PSDVAR
        1
        2
        VAR
        3 3
        L+ 1
        L- 1
        F 1
        PSDCON
        1
        2
        CON
        2 2
        L- 1
        L= 1
        OBJFCOORD
        1
        0 1 0 {0}
        OBJACOORD
        3
        0 {1}
        1 -1
        2 -1
        FCOORD
        2
        1 0 0 0 1
        1 0 1 1 2
        ACOORD
        2
        0 0 1
        0 1 -3
        BCOORD
        2
        0 {2}
        1 {3}
        HCOORD
        2
        0 2 0 0 1
        0 2 1 1 1
        DCOORD
        2
        0 1 0 {4}
        0 0 0 1
        """;

    private const string Sdpa = "1\n1\n2\n{0}\n0 1 1 1 {1}\n0 1 1 2 {2}\n1 1 1 1 1\n1 1 2 2 1\n";

    private static IEnumerable<TestCaseData> Models =>
    [
        new TestCaseData(Mps, MpsHeadings, new[] { 4, 2, 5, 1, 4, 2, 0.5, 1, 3, 0, 1e30, 1, 1, -1e30, 1e30 })
            .SetArgDisplayNames("MPS"),
        new TestCaseData(Cbf, "\"cost:X0[1,0]\",cost:x0,rhs:r0,rhs:r1,\"rhs:R0[1,0]\"", new[] { 2.0, 3, -4, -5, 2 })
            .SetArgDisplayNames("CBF"),
        new TestCaseData(Sdpa, "cost:x1,\"rhs:block1[1,1]\",\"rhs:block1[2,1]\"", new[] { 2.0, 3, 1 }).SetArgDisplayNames("SDPA"),
    ];

    [TestCaseSource(nameof(Models))]
    public void AScenarioHasTheAnswerOfTheFileWithItsNumbers(string text, string headings, double[] usual)
    {
        string With(IEnumerable<double> numbers) =>
            string.Format(CultureInfo.InvariantCulture, text, [.. numbers.Cast<object>()]);
        var random = new Random(1);
        double?[][] scenarios = [.. Enumerable.Range(0, 60).Select(_ => Array.ConvertAll(usual, value => random.Next(2) == 0
            ? default(double?)
            : Math.Abs(value) > 1e20 ? (Math.Sign(value) * 0.5) + random.NextDouble() : value + random.NextDouble() - 0.5))];
        File.WriteAllText(Model, With(usual));
        ToolRun run = Batch(
            $"name,{headings}\n" + string.Concat(scenarios.Select(row => $"s,{string.Join(',', row)}\n")),
            "--variables", "all", "--duals", "all", "--tol", "1e-9");
        Assert.That((run.Exit, run.Error), Is.EqualTo((0, "")));

        string[][] rows = Rows();
        Assert.That(rows.Count(row => row[1] == "optimal"), Is.GreaterThan(20));
        foreach ((double?[] scenario, string[] row) in scenarios.Zip(rows))
        {
            ProblemFile file = Samples.Read(With(scenario.Select((value, k) => value ?? usual[k])));
            Solution solution = Solver.Solve(file.Problem, new Settings { Tolerance = 1e-9 });
            if (solution.Status == Status.PrimalInfeasible)
            {
                Assert.That(row[1..], Is.EqualTo(row[2..].Select(_ => "").Prepend("primal_infeasible")));
                continue;
            }

            Assert.That(Number(row[2]), Is.EqualTo(file.ToFileObjective(solution.Objective)).Within(1e-5).Percent);
            Assert.That(
                row[3..].Select(Number),
                Is.EqualTo(file.Variables(solution).Select(v => v.Value).Concat(file.Rows(solution).Select(v => v.Dual)))
                    .Within(2e-3));
        }
    }

    [Test]
    public void TheResultsHaveTheColumnsThatWereAskedFor()
    {
        ToolRun run = Batch(
            "scenario,upper:tables,lower:chairs\nbase,,\nfew,10,\nfixed,0,45\n", "--variables", "chairs, t*", "--duals", "hours",
            "--duals", "tables", "--json");
        Assert.That(File.ReadLines(Results).First(), Is.EqualTo(
            "scenario,status,objective,value:chairs,value:tables,dual:hours,dual:tables"));
        Assert.That(Rows()[0][2..].Select(Number), Is.EqualTo(new[] { 2200, 24, 14, 4, 0 }).Within(1e-4));
        Assert.That(Rows()[1][2..].Select(Number), Is.EqualTo(new[] { 2150, 30, 10, 4.5, 12.5 }).Within(1e-4));
        Assert.That(Rows()[2][2..5].Select(Number), Is.EqualTo(new[] { 2025, 45, 0 }).Within(1e-4));
        Assert.That(run.Json.GetProperty("statuses").GetProperty("optimal").GetInt32(), Is.EqualTo(3));
        Assert.That(Directory.GetFiles(Folder), Has.Length.EqualTo(3));
    }

    [Test]
    public void BoundsReplaceTheLinearConesOfConicVariables()
    {
        // Minimize x0 - x1 + x2 - x3, where they are nonnegative, nonpositive, zero and free.
        File.WriteAllText(Model, "VER\n3\nOBJSENSE\nMIN\nVAR\n4 4\nL+ 1\nL- 1\nL= 1\nF 1\nOBJACOORD\n4\n0 1\n1 -1\n2 1\n3 -1\n");
        Batch("s,lower:x0,upper:x1,lower:x2,upper:x3\na,,,,8\nb,-1,2,-4,8\nc,,,,\nd,,,1,8\n", "--duals", "x0,x1,x2,x3");
        Assert.That(
            Rows().Select(row => row[1]), Is.EqualTo(new[] { "optimal", "optimal", "dual_infeasible", "primal_infeasible" }));
        Assert.That(Number(Rows()[0][2]), Is.EqualTo(-8).Within(1e-6));
        Assert.That(Rows()[1][2..].Select(Number), Is.EqualTo(new[] { -15, 1, -1, 1, -1 }).Within(1e-6));
    }

    [TestCase("inf")]
    [TestCase("Infinity")]
    [TestCase("∞")]
    [TestCase("1e20")]
    public void InfinityLiftsALimitAndCannotSetOne(string infinity)
    {
        ToolRun run = Batch($"s,rhs:boards,lower:tables\nlifted,{infinity},\nlow,-{infinity},\nhigh,,{infinity}\n");
        Assert.That(Number(Rows()[0][2]), Is.EqualTo(2400).Within(1e-4));
        Assert.That(Rows()[1..].Select(row => row[1]), Is.All.EqualTo("invalid_data"));
        Assert.That(run.Error, Does.Contain("line 3: scenario 'low': 'rhs:boards' cannot be -infinity").And.Contain("line 4"));
    }

    [TestCase("s,rhs:Boards", "line 1: column 2, 'rhs:Boards': the model has no row 'Boards', but it has 'boards'")]
    [TestCase("s,cost:stools", "the model has no variable 'stools'; its first is 'tables'")]
    [TestCase("s,rhs:hours,rsh:boards", "column 3, 'rsh:boards', must be headed rhs:ROW")]
    [TestCase("s,rhs:hours,boards\na,1,2", "column 3, 'boards', must be headed")]
    [TestCase("s,rhs:hours,RHS: hours", "column 3, 'RHS: hours', repeats an earlier one")]
    [TestCase("rhs:boards,rhs:hours\n1,2", "the first column must name the scenarios")]
    [TestCase("s,boards\na,1", "no header was found")]
    [TestCase("\n", "the file is empty")]
    [TestCase("s;rhs:boards\na;1.234\n", "line 2: '1.234' may have a decimal mark or a thousands separator")]
    [TestCase("s,rhs:hours", "--variables: the model has no variable 'stools'", "--variables", "chairs,stools")]
    public void ATableThatDoesNotFitIsRefusedAndOldResultsStay(string table, string cause, params string[] options)
    {
        File.WriteAllText(Results, "old");
        Batch(table, options).AssertRefused(cause);
        Assert.That(File.ReadAllText(Results), Is.EqualTo("old"));
        Assert.That(Directory.GetFiles(Folder), Has.Length.EqualTo(3));
    }

    [TestCase("rhs:cone")]
    [TestCase("lower:t")]
    public void AChangeThatCouldMakeAConeNonconvexIsRefused(string heading)
    {
        File.WriteAllText(Model, "Minimize\n t + 2 x\nSubject To\n cone: [ x^2 - t^2 ] <= 0\nEnd\n");
        Batch($"s,{heading}\na,-1\n").AssertRefused("could make the row 'cone' nonconvex");
        Batch("s,lower:x\na,2\n", "--duals", "x");
        Assert.That(Rows().Single()[2..].Select(Number), Is.EqualTo(new[] { 6, 3 }).Within(1e-5));
    }

    [Test]
    public void AScenarioWithoutAFirmAnswerSetsTheExitStatus()
    {
        Assert.That(Batch("s,rhs:hours\na,451\n", "--max-iter", "1").Exit, Is.EqualTo(1));
        Assert.That(Rows().Single()[1], Is.EqualTo("iteration_limit"));
    }
}
