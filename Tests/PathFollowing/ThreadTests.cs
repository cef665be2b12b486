using Dikin.Dense;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.PathFollowing;

public class ThreadTests
{
    [Test]
    public void ALargeSparseProgramGetsTheSameBitsFromAnyNumberOfThreads([Values(0, 0.5)] double curvature)
    {
        (Problem problem, double optimum) = SparsePrograms.Plant(2001, 1500, 20_003, reach: 60, curvature);

        Solution alone = Solver.Solve(problem, new Settings { Backend = Backend.Managed });
        Solution shared = Solver.Solve(problem, new Settings { Backend = Backend.Managed, Threads = 2 });

        Assert.That(alone.Status, Is.EqualTo(Status.Optimal));
        Assert.That(alone.Objective, Is.EqualTo(optimum).Within(1e-7 * Math.Abs(optimum)));
        Assert.That(shared.Iterations, Is.EqualTo(alone.Iterations));
        Assert.That(shared.X.SequenceEqual(alone.X) && shared.Z.SequenceEqual(alone.Z));
    }

    [Test]
    public void ASecondJobCountsOnlyIfTheFirstCallsForIt([Values(1, 2)] int threads, [Values] bool isNeeded)
    {
        using Passes.Loan loan = Passes.On(new ThreadTeam(threads));

        Assert.That(
            Passes.AndMaybe(Passes.Long, () => "first", Second, _ => isNeeded),
            Is.EqualTo(("first", isNeeded ? "second" : null)));

        string Second()
        {
            // If it is not needed, it ends only by being abandoned.
            while (!isNeeded)
            {
                Interruption.Check();
            }

            return "second";
        }
    }

    [Test]
    public void PassesKeepTheirTeamOnlyWhileItIsLentAndFree()
    {
        var team = new ThreadTeam(2);
        var seen = new int[2];
        using (Passes.On(team))
        {
            Assert.That(Passes.Threads, Is.EqualTo(team.Size));
            Passes.Both(Passes.Long, () => seen[0] = Passes.Threads, () => seen[1] = Passes.Threads);
            Assert.That(
                () => Passes.Both(Passes.Long, () => throw new InvalidOperationException(), () => { }),
                Throws.InvalidOperationException);
            Assert.That(Passes.Threads, Is.EqualTo(team.Size));
        }

        Assert.That(seen, Has.All.EqualTo(1));
        Assert.That(Passes.Threads, Is.EqualTo(1));
    }
}
