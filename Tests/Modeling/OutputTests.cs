using System.Globalization;
using Dikin.Formats;
using Dikin.Modeling;
using Dikin.PathFollowing;
using Dikin.Problems;
using static Dikin.Modeling.Functions;
using static Dikin.Tests.Modeling.Answers;

namespace Dikin.Tests.Modeling;

public class OutputTests
{
    [Test]
    public void TheLogShowsTheModelsOwnObjective([Values] bool warm)
    {
        Model model = Workshop();
        model.Log = new StringWriter();
        int calls = 0;
        var settings = new Settings { Progress = _ => calls++ };
        Assert.That(warm ? model.SolveWarm(settings) : model.Solve(settings), Is.EqualTo(Status.Optimal));

        string[] lines = model.Log.ToString()!.TrimEnd().Split(Environment.NewLine);
        string[] last = lines[^2].Split(' ', StringSplitOptions.RemoveEmptyEntries);
        Assert.That(lines[0], Does.StartWith("maximize: 3 variables"));
        Assert.That(lines.Count(line => line.Contains("e+0", StringComparison.Ordinal)), Is.EqualTo(calls));
        Assert.That(last[1..3].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)), Is.All.EqualTo(21).Within(1e-5));
        Assert.That(lines[^1], Does.Match($@"^Optimal after {model.Solution.Iterations} iterations: objective (21|20\.9999)"));
    }

    [Test]
    public void ALoggedSolveStaysWarm()
    {
        Model model = Workshop();
        model.Log = TextWriter.Null;
        model.SolveWarm();
        int cold = model.Solution.Iterations;
        model.SolveWarm();
        Assert.That(model.Solution.Iterations, Is.LessThan(cold));
    }

    [Test]
    public void AFileHasTheModelsSenseAndOptimum([Values(FileFormat.Mps, FileFormat.Lp, FileFormat.Cbf)] FileFormat format)
    {
        ProblemFile file = WrittenAndRead(Workshop(), format);
        Solution solution = Solver.Solve(file.Problem);
        Assert.That(file.ToFileObjective(solution.Objective), Is.EqualTo(21).Within(1e-6));
    }

    [TestCase(FileFormat.Mps, "made[1]", "market_#0", "floor[1]")]
    [TestCase(FileFormat.Lp, "made(1)", "market_#0", "floor(1)")]
    public void AFileHasTheModelsNames(FileFormat format, string variable, string looped, string entry)
    {
        ProblemFile file = WrittenAndRead(Workshop(), format);
        Solution solution = Solver.Solve(file.Problem);
        Dictionary<string, double> prices = file.Rows(solution).ToDictionary(row => row.Name, row => Math.Abs(row.Dual));
        AssertNear(file.Variables(solution).Single(value => value.Name == variable).Value, 2);
        AssertNear(new[] { prices["labour"], prices[looped], prices[entry] }, new[] { 2.5, 1, 0 });
    }

    [Test]
    public void TheRowsOfAMatrixAreNamedByTheirEntries()
    {
        var model = new Model();
        model.Add(model.Symmetric("S", 3) >= 0, "s");
        model.Add(model.Matrix("M", 2, 2) <= 1, "m");
        model.Add(model.Hermitian("H", 2) == new double[2, 2], "h");
        ProblemFile file = WrittenAndRead(model, FileFormat.Mps);
        Assert.That(
            string.Join(" ", file.Rows(Solver.Solve(file.Problem)).Select(row => row.Name.Replace("_", ""))),
            Is.EqualTo("h[0,0].Real h[1,0].Real h[1,0].Imaginary h[1,1].Real s[0,0] s[1,0] s[2,0] s[1,1] s[2,1] s[2,2] "
                + "m[0,0] m[0,1] m[1,0] m[1,1]"));
    }

    [Test]
    public void AFormatThatCannotHoldTheModelLeavesTheFile()
    {
        string path = Path.GetTempFileName();
        try
        {
            Model model = Workshop();
            model.Write(path, FileFormat.Mps);
            model.Add(Exp(model.Scalar("t")) <= 1);
            AssertRefused<NotSupportedException>(() => model.Write(path, FileFormat.Mps), "CBF can");
            Assert.That(ProblemFile.Read(path).Problem.Variables, Is.EqualTo(3));
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static ProblemFile WrittenAndRead(Model model, FileFormat format)
    {
        using var stream = new MemoryStream();
        model.Write(stream, format);
        stream.Position = 0;
        return ProblemFile.Read(stream, "model");
    }

    /// <summary>The optimum is 21, with 3 and 2 made.</summary>
    private static Model Workshop()
    {
        var model = new Model();
        AffineVector made = model.Vector("made", 2);
        model.Add(made >= 0, "floor");
        model.Add(Sum(made) <= model.Parameter("hours", 5), "labour");
        for (int i = 0; i < 2; i++)
        {
            model.Add(made[i] <= 3, "market");
        }

        model.Maximize(Dot([4, 2], made) - (Abs(made[0] - made[1]) / 2) + 5.5);
        return model;
    }
}
