using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Tests.Support;

namespace Dikin.Tests.Presolve;

/// <summary>Problems whose Z has no interior, for a reason that no single variable shows, and whose x has no limit.</summary>
public class FaceTests
{
    private const int Order = 30, Equalities = 3;

    [Test]
    public void AFaceWithWholeCoefficientsIsFoundAndSolvedOn([Values(1, 2, 3)] int seed, [Values(1, 1e4)] double scale)
    {
        Planted planted = Plant(new Random(seed), scale, isWhole: true);
        List<IterationInfo> log = [];
        Solution solution = Solver.Solve(planted.Problem, new Settings { Progress = log.Add });

        planted.Check(solution, "", accuracy: 1e-6);
        Assert.That(solution.Objective, Is.EqualTo(planted.Objective).Within(1e-5).Percent);

        // Only the search for a face takes iterations that the log does not show.
        Assert.That(log.DistinctBy(info => info.Iteration).Count(), Is.LessThan(solution.Iterations));
        Assert.That(log.Count(info => info.Step == 0), Is.EqualTo(2));
        Assert.That(log[^1].Iteration - log.Last(info => info.Step == 0).Iteration, Is.LessThan(18));
    }

    [Test]
    public void AFaceThatCannotBeRoundedIsLeftToTheOtherRemedies()
    {
        Planted planted = Plant(new Random(4), 1, isWhole: false);
        Solution solution = Solver.Solve(planted.Problem);

        Assert.That(solution.Status, Is.AnyOf(Status.Optimal, Status.NearOptimal));
        Assert.That(solution.Objective, Is.EqualTo(planted.Objective).Within(1e-2).Percent);
    }

    [Test]
    public void ALimitDuringTheSearchIsReportedWithTheBestPoint()
    {
        Planted planted = Plant(new Random(1), 1, isWhole: true);
        List<IterationInfo> log = [];
        Solver.Solve(planted.Problem, new Settings { Progress = log.Add });
        int cut = log[log.FindLastIndex(info => info.Step == 0) - 1].Iteration;
        using var cancellation = new CancellationTokenSource();
        void CancelOnTheFace(IterationInfo info)
        {
            if (info.Iteration > cut)
            {
                cancellation.Cancel();
            }
        }

        Solution limited = Solver.Solve(planted.Problem, new Settings { MaxIterations = cut + 2 });
        Solution cancelled = Solver.Solve(planted.Problem, new Settings { Progress = CancelOnTheFace }, cancellation.Token);

        Assert.That((limited.Status, cancelled.Status), Is.EqualTo((Status.IterationLimit, Status.Cancelled)));
        Assert.That(new[] { limited.Objective, cancelled.Objective }, Is.All.EqualTo(planted.Objective).Within(1).Percent);
    }

    /// <summary>
    /// Z has the trace n and TZ = 0, which two constraints say together. The optimum is Z = uuᵀ with u of signs, for
    /// S = nI - uuᵀ + TᵀG + GᵀT. The last terms vanish on the face, and only an infinite multiple of TᵀT makes up for them.
    /// </summary>
    private static Planted Plant(Random random, double scale, bool isWhole)
    {
        double[] u = [.. Enumerable.Range(0, Order).Select(_ => (2.0 * random.Next(2)) - 1)], x = random.Normals(3);
        double[][] t = [.. Enumerable.Range(0, Equalities).Select(_ => new double[Order])];
        double[][] g = [.. t.Select(_ => random.Normals(Order))];
        for (int i = 0; i < 8 * Equalities; i += 2)
        {
            double size = isWhole ? 1 : random.Between(0.7, 1.3);
            (t[i / 8][i], t[i / 8][i + 1]) = (size * u[i], -size * u[i + 1]);
        }

        double Data(int k, int i, int j) => k == 0 ? (i == j ? 1 : 0)
            : (Math.Abs(i - j) == 1 ? (2 * k) - 3 : 0) + (k == 1 ? t.Sum(row => row[i] * row[j]) : 0);
        double Slack(int i, int j) =>
            (i == j ? Order : 0) - (u[i] * u[j]) + t.Zip(g, (a, b) => (a[i] * b[j]) + (a[j] * b[i])).Sum();
        double[] q = [.. x.Select((_, k) => u.Select((a, i) => a * u.Select((b, j) => b * Data(k, i, j)).Sum()).Sum())];
        Problem problem = Small.Semidefinite(q, Order, (k, i, j) =>
            k > 0 ? Data(k - 1, i, j) : scale * (x.Select((entry, v) => entry * Data(v, i, j)).Sum() - Slack(i, j)));
        return new Planted(problem, Status.Optimal, scale * q.Dot(x));
    }
}
