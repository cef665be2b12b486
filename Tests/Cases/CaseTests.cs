using System.Globalization;
using Dikin.Formats;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Formats;

namespace Dikin.Tests.Cases;

/// <summary>Small files with answers derived on paper. Each shows a mistake that solvers or their readers make.</summary>
public class CaseTests
{
    private static IEnumerable<TestCaseData> Answers() =>
        from line in File.ReadLines(Samples.PathOf("Cases/answers.csv")).Skip(1)
        let cells = line.Split(',')
        select new TestCaseData(
            "Cases/Files/" + cells[0],
            Enum.Parse<Status>(cells[1].Replace("_", ""), ignoreCase: true),
            cells[2] == "" ? double.NaN : double.Parse(cells[2], CultureInfo.InvariantCulture));

    [TestCaseSource(nameof(Answers))]
    [TestCase("examples/workshop.mps", Status.Optimal, 2200)]
    [TestCase("examples/portfolio.qps", Status.Optimal, 0.015)]
    [TestCase("examples/eigenvalue.dat-s", Status.Optimal, 3.41421356237)]
    [TestCase("examples/rectangle.cbf", Status.Optimal, 0.69314718056)]
    public void GivesTheKnownAnswer(string path, Status status, double objective)
    {
        var file = ProblemFile.Read(Samples.PathOf(path));
        Solution solution = Solver.Solve(file.Problem);
        Assert.That(solution.Status, Is.EqualTo(status));
        if (status == Status.Optimal)
        {
            Assert.That(
                file.ToFileObjective(solution.Objective), Is.EqualTo(objective).Within(1e-6 * Math.Max(1, Math.Abs(objective))));
        }
    }
}
