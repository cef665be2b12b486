using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Tests.PathFollowing;

public class SetUpTests
{
    [Test]
    public void ALargeProblemStopsBeforeItsFirstIterate([Values(Status.Cancelled, Status.TimeLimit)] Status reason)
    {
        // A smoothing problem on a cube, whose ordering is long enough to look up from.
        const int Side = 12, N = Side * Side * Side;
        SparseMatrix p = SparseMatrix.FromTriplets(N, N,
            from v in Enumerable.Range(0, N)
            from step in new[] { 1, Side, Side * Side }
            where v / step % Side > 0
            from entry in new[] { (v, v, 1.1), (v - step, v - step, 1.1), (v, v - step, -1), (v - step, v, -1) }
            select entry);
        var problem = new Problem(
            [.. Enumerable.Range(0, N).Select(v => Math.Sin(v))],
            SparseMatrix.FromTriplets(N, N, Enumerable.Range(0, N).Select(v => (v, v, -1.0))), new double[N],
            [new NonnegativeCone(N)], p);
        int reports = 0;
        var settings = new Settings { TimeLimit = reason == Status.TimeLimit ? TimeSpan.Zero : null, Progress = _ => reports++ };

        Solution solution = Solver.Solve(problem, settings, new CancellationToken(reason == Status.Cancelled));

        Assert.That((solution.Status, reports, solution.Gap, solution.X.Length), Is.EqualTo((reason, 0, double.NaN, N)));
        Assert.That(Solver.Solve(problem).Status, Is.EqualTo(Status.Optimal));
    }
}
