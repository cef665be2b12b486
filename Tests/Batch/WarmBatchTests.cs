using Dikin.Batch;
using Dikin.Problems;
using Dikin.Tests.ActiveSet;
using Dikin.Tests.Support;

namespace Dikin.Tests.Batch;

public class WarmBatchTests
{
    [Test]
    public void RelatedProblemsStartWarm([Values(1, 2)] int threads, [Values(0, 1.5)] double rank)
    {
        var wandering = new Wandering(seed: 5, rank, (1, 1, 1));
        Planted[] planted =
            [.. Enumerable.Range(0, 100).Select(k => wandering.Next(k % 25 == 9 ? Status.PrimalInfeasible : Status.Optimal))];

        Assert.That(WarmSolves(planted, threads), Is.EqualTo(planted.Length));
    }

    [Test]
    public void TheLanesTakeOverWhereWarmStartsLose()
    {
        var wandering = new Wandering(seed: 5, rank: 1.5, (1, 1, 1));
        Planted[] planted = [.. Enumerable.Range(0, 100).Select(_ => wandering.Next(Status.PrimalInfeasible))];

        Assert.That(WarmSolves(planted, threads: 1), Is.InRange(1, 30));
    }

    [Test]
    public void OtherConesStartWarmOnlyIfTheyHaveNoLanes([Values(0b110, 0b100010)] int mix)
    {
        Planted[] planted = Variations.Mixed(mix, 10, quadratic: true);

        Assert.That(WarmSolves(planted, threads: 1), Is.EqualTo(mix == 0b110 ? 0 : planted.Length));
    }

    /// <summary>Checks every answer, and counts the warm starts.</summary>
    private static long WarmSolves(Planted[] planted, int threads)
    {
        var solver = new BatchSolver(planted[0].Problem, new Settings { Threads = threads }, lanes: 8) { StartsWarm = true };
        Solution[] solutions = solver.Solve(planted.Problems());
        for (int k = 0; k < planted.Length; k++)
        {
            planted[k].Check(solutions[k], $"problem {k}");
        }

        return solver.WarmSolves;
    }
}
