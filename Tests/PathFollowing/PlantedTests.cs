using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class PlantedTests
{
    [Test]
    public void EveryMixOfConesGivesThePlantedAnswer(
        [Values(Status.Optimal, Status.PrimalInfeasible, Status.DualInfeasible)] Status status, [Values(1, 1e6)] double spread)
    {
        using IDisposable all = Assert.EnterMultipleScope();
        for (int mask = 1; mask < 1 << ConePoints.Kinds; mask++)
        {
            var random = new Random(mask + (10_000 * (int)status));
            var planted = Planted.Create(status, Planted.Mix(mask, random), random, quadratic: random.Next(3) == 0, spread);

            planted.Check(Solver.Solve(planted.Problem), $"mix {mask}");
        }
    }
}
