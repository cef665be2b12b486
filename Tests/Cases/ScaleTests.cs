using System.Globalization;
using Dikin.Formats;
using Dikin.Problems;
using Dikin.Tests.Formats;
using Dikin.Tests.Support;

namespace Dikin.Tests.Cases;

/// <summary>Ordinary problems whose data or answers are far from 1, with answers derived on paper or in many digits.</summary>
public class ScaleTests
{
    private static IEnumerable<string[]> Answers() =>
        File.ReadLines(Samples.PathOf("Cases/Scale/answers.csv")).Skip(1).Select(line => line.Split(','));

    [Test]
    public void NoFirmAnswerIsFalseAndNearlyAllAreFirm([Values] SolveRoute route)
    {
        List<string> open = [];
        foreach (string[] cells in Answers())
        {
            var file = ProblemFile.Read(Samples.PathOf("Cases/Scale/" + cells[0]));
            Solution solution = route.Solve(file.Problem);
            if (solution.Status is not (Status.Optimal or Status.PrimalInfeasible or Status.DualInfeasible))
            {
                open.Add(cells[0]);
                continue;
            }

            Assert.That(solution.Status, Is.EqualTo(Enum.Parse<Status>(cells[1].Replace("_", ""), ignoreCase: true)), cells[0]);
            if (solution.Status == Status.Optimal)
            {
                double expected = double.Parse(cells[2], CultureInfo.InvariantCulture);
                Assert.That(
                    file.ToFileObjective(solution.Objective), Is.EqualTo(expected).Within(1e-4 * Math.Abs(expected)), cells[0]);
            }
        }

        Assert.That(open, Has.Count.AtMost(0.05 * Answers().Count()), string.Join(' ', open));
    }
}
