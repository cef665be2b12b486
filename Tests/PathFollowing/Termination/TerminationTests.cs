using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class TerminationTests
{
    // Minimize x with x - y ≥ 1 and y ≥ (1 - 1/k)x. The optimum is k.
    [Test]
    public void NarrowWedgeGetsNoCertificate([Values] SolveRoute route, [Values(1e-2, 1e-3, 1e-4, 1e-6, 1e-8)] double tolerance)
    {
        foreach (double k in (double[])[1e2, 1e3, 3e4, 1e5, 1e6, 7e6, 2e7])
        {
            Problem wedge = Small.Linear([1, 0], 0, [-1, 1, -1], [1 - (1 / k), -1, 0]);
            Solution solution = route.Solve(wedge, new Settings { Tolerance = tolerance });
            Assert.That(solution.Status, Is.EqualTo(Status.Optimal), $"k = {k}");
            Assert.That(solution.Objective, Is.EqualTo(k).Within(10 * tolerance * k), $"k = {k}");
        }
    }
}
