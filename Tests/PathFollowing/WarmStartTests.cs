using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class WarmStartTests
{
    [Test]
    public void AStartAtTheSolutionSavesIterations([Values(0b11, 0b1111, 0b10010, 0b100011, 0b1000010)] int mix)
    {
        var random = new Random(mix);
        var planted = Planted.Create(Status.Optimal, Planted.Mix(mix, random), random, quadratic: true);
        Solution cold = new ReusableSolver(planted.Problem).Solve();

        Solution warm = new ReusableSolver(planted.Problem).SolveFrom(cold.X, cold.S, cold.Z);

        planted.Check(warm, "warm");
        Assert.That(warm.Iterations, Is.LessThan(cold.Iterations));
    }

    [Test]
    public void ABadGuessStillGivesTheAnswer([Values] bool infeasible, [Values(1e-3, 1, 1e9)] double size)
    {
        for (int mix = 3; mix < 1 << ConePoints.Kinds; mix += 37)
        {
            var random = new Random(mix);
            var planted = Planted.Create(infeasible ? Status.PrimalInfeasible : Status.Optimal, Planted.Mix(mix, random), random);
            (int n, int m) = (planted.Problem.Variables, planted.Problem.Rows);

            Solution solution = new ReusableSolver(planted.Problem)
                .SolveFrom(random.Normals(n).Times(size), random.Normals(m).Times(size), random.Normals(m).Times(size));

            planted.Check(solution, $"mix {mix}");
        }
    }

    [Test]
    public void SettingsFixedAtSetUpSaySo()
    {
        var solver = new ReusableSolver(Small.Linear([1], 0, [-1, 0]));

        solver.Settings = solver.Settings with { MaxIterations = 0 };

        Assert.That(solver.Solve().Status, Is.EqualTo(Status.IterationLimit));
        Assert.That(
            () => solver.Settings = solver.Settings with { Threads = 2 },
            Throws.ArgumentException.With.Message.Contains("after set-up"));
    }
}
