using System.Collections.Concurrent;
using System.Numerics.Tensors;
using Dikin.Cones;
using Dikin.PathFollowing;
using Dikin.Problems;
using Dikin.Sampling;
using Dikin.Sparse;

namespace Dikin.Tests.PathFollowing;

public class SampledThreadTests
{
    [TestCase(new[] { 8 })]
    [TestCase(new[] { 3, 4, 3, 7, 4, 2 })]
    public void GivesTheSameBitsOnAnyNumberOfThreads(int[] dimensions)
    {
        var callers = new ConcurrentDictionary<int, bool>();
        (bool expectsCompany, int calls) = (false, 0);
        Problem problem = Projection(dimensions, () =>
        {
            // On a busy machine the first thread could do all the work before another wakes.
            callers.TryAdd(Environment.CurrentManagedThreadId, true);
            if (expectsCompany && Interlocked.Increment(ref calls) % 100 == 0)
            {
                expectsCompany = callers.Count == 1;
                Thread.Sleep(1);
            }
        });
        Solution alone = Solver.Solve(problem, new Settings { SampledBarrier = true });
        expectsCompany = true;
        Assert.That((alone.Status, callers.Count), Is.EqualTo((Status.Optimal, 1)));
        for (int threads = 2; threads <= 5; threads += 3)
        {
            Solution shared = Solver.Solve(problem, new Settings { SampledBarrier = true, Threads = threads });
            Assert.That(shared.Z.ToArray(), Is.EqualTo(alone.Z.ToArray()));
            Assert.That(shared.MembershipCalls, Is.EqualTo(alone.MembershipCalls));
        }

        Assert.That(callers, Has.Count.GreaterThan(1));
    }

    [TestCase(new[] { 8 })]
    [TestCase(new[] { 4, 4, 4, 4 })]
    public void ReportsATestThatThrowsOnAnyThread(int[] dimensions)
    {
        int calls = 0;
        Problem problem =
            Projection(dimensions, () => _ = Interlocked.Increment(ref calls) < 100_000 ? 0 : throw new IOException("disk full"));
        Assert.That(
            () => Solver.Solve(problem, new Settings { SampledBarrier = true, Threads = 2 }),
            Throws.TypeOf<MembershipTestException>().With.Message.Contains("disk full"));
    }

    private static Problem Projection(int[] dimensions, Action onCall)
    {
        bool Contains(ReadOnlySpan<double> u)
        {
            onCall();
            return u[0] > TensorPrimitives.Norm(u[1..]);
        }

        int n = dimensions.Sum();
        SparseMatrix Diagonal(double value) => SparseMatrix.FromTriplets(n, n, Enumerable.Range(0, n).Select(i => (i, i, value)));
        Cone[] cones =
            [.. dimensions.Select(d => new MembershipCone(Contains, [1, .. new double[d - 1]], [1, .. new double[d - 1]]))];
        return new Problem([.. Enumerable.Range(0, n).Select(i => Math.Sin(i))], Diagonal(-1), new double[n], cones, Diagonal(1));
    }
}
