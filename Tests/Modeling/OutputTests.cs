using System.Globalization;
using Dikin.Modeling;
using Dikin.Problems;
using static Dikin.Modeling.Functions;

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

        model.Maximize(Dot([4, 2], made) - Abs(made[0] - made[1]) / 2 + 5.5);
        return model;
    }
}
