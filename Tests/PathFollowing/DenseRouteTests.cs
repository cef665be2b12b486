using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;
using Dikin.Tests.ActiveSet;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class DenseRouteTests
{
    [Test]
    public void ItFindsPlantedOptimaInAnyUnits([Values(0.5, 1.5)] double rank, [Values(1, 1e9, 1e-9)] double cost)
    {
        const int Problems = 30;
        int solved = 0;
        for (int seed = 0; seed < Problems; seed++)
        {
            var wandering = new Wandering(300 + seed, rank, (cost, Math.Pow(1e6, (seed % 3) - 1), Math.Pow(1e4, seed % 2)));
            Planted planted = wandering.Next(Status.Optimal);
            Assert.That(DenseRoute.Suits(planted.Problem, new Settings()));

            if (DenseRoute.TrySolve(planted.Problem, new Settings(), new Budget()) is { } solution)
            {
                solved++;
                double accuracy = 1e-9 * Math.Max(wandering.ObjectiveUnit, Math.Abs(planted.Objective));
                Assert.That(solution.Objective, Is.EqualTo(planted.Objective).Within(accuracy), $"seed {seed}");
                Assert.That(new Verifier(planted.Problem).Check(solution).Error, Is.LessThan(1e-8), $"seed {seed}");
            }
        }

        Assert.That(solved, Is.GreaterThan(0.8 * Problems));
    }

    [Test]
    public void TheInteriorPointGivesTheCertificates([Values(Status.PrimalInfeasible, Status.DualInfeasible)] Status status)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            Planted planted = new Wandering(400 + seed, rank: 0.5, (1, 1, 1)).Next(status);

            Assert.That(DenseRoute.TrySolve(planted.Problem, new Settings(), new Budget()), Is.Null);
            planted.Check(Solver.Solve(planted.Problem), $"seed {seed}");
        }
    }

    [Test]
    public void ASolveTakesItUnlessTheIteratesAreWanted()
    {
        // The nearest point to (2, 7) with x₀ + x₁ ≤ 1 is (-2, 3).
        var identity = SparseMatrix.FromDense(new double[,] { { 1, 0 }, { 0, 1 } });
        var sum = SparseMatrix.FromDense(new double[,] { { 1, 1 } });
        var problem = new Problem([-2, -7], sum, [1], [new NonnegativeCone(1)], identity);
        int reports = 0;

        Solution quick = Solver.Solve(problem), watched = Solver.Solve(problem, new Settings { Progress = _ => reports++ });

        Assert.That(quick.X.ToArray(), Is.EqualTo(new[] { -2.0, 3 }).Within(1e-14));
        Assert.That(quick.Iterations, Is.EqualTo(1));
        Assert.That(watched.Iterations, Is.EqualTo(reports - 1).And.GreaterThan(1));
        Assert.That(Solver.Solve(problem, new Settings { MaxIterations = 0 }).Status, Is.EqualTo(Status.IterationLimit));
        Assert.That(Solver.Solve(problem, null, new CancellationToken(canceled: true)).Status, Is.EqualTo(Status.Cancelled));
    }

    [Test]
    public void ALinearProgramIsLeftToTheInteriorPoint()
    {
        Problem problem = Small.Linear([1, 1], 0, [-1, -1, -1], [-1, 0, 0], [0, -1, 0]);

        Assert.That(DenseRoute.Suits(problem, new Settings()), Is.False);
    }
}
