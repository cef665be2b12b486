using System.Collections.Concurrent;
using Dikin.Batch;
using Dikin.Cones;
using Dikin.Problems;
using Dikin.Sparse;

namespace Dikin.Cluster.Tests;

/// <summary>What a batch gives on a cluster that works.</summary>
public sealed class SolverTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Test]
    public async Task AnswersAreThoseOfTheLocalBatchToTheLastBit()
    {
        var random = new Random(1);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => 0.5 + random.NextDouble())];
        Problem[] problems = [.. Enumerable.Range(0, 300).Select(k => new Problem(
            [.. Draw(2).Select(value => -1e3 * value)], SparseMatrix.FromDense(3, 2, k % 2 == 0 ? Draw(6) : [1, 2, 3, 4, 5, 6]),
            [k % 5 == 0 ? double.PositiveInfinity : 1, .. Draw(2)], [new NonnegativeCone(3)],
            SparseMatrix.FromDense(new[,] { { k % 7 == 1 ? -1 : 1 + (k % 3), 0 }, { 0, 2.0 } }), constant: 7))];
        var settings = new Settings { Tolerance = 1e-6 };
        cluster.Join(threads: 2);
        cluster.Join();

        List<ClusterResult> results = await new ClusterSolver(cluster, problems[0], settings).SolveAsync(problems).ToListAsync();
        static double[] Numbers(Solution s) =>
            [(int)s.Status, s.Objective, s.DualObjective, s.PrimalResidual, s.DualResidual, s.Gap, s.Iterations, .. s.X, .. s.S,
                .. s.Z];
        Assert.That(
            results.Select(result => Numbers(result.Solution)),
            Is.EqualTo(new BatchSolver(problems[0], settings).Solve(problems).Select(Numbers)));
        Assert.That(results[1].Fault, Does.Contain("convex"));
        Assert.That(results[2].Solution.Status, Is.EqualTo(Status.Optimal));
    }

    [Test]
    public async Task OnlyTheChosenPartsComeBack()
    {
        cluster.Join();
        Solution solution = (await new ClusterSolver(cluster, Problems.Disc) { Parts = SolutionParts.X | SolutionParts.Z }
            .SolveAsync(1, Problems.Widen).SingleAsync()).Solution;
        Assert.That(solution.X.ToArray(), Is.EqualTo(new[] { 1.2, 1.6 }).Within(1e-6));
        Assert.That(solution.Z.ToArray(), Is.EqualTo(new[] { 5.0, -3, -4 }).Within(1e-6));
        Assert.That(solution.S.ToArray(), Is.All.NaN);
    }

    [Test]
    public async Task AModelOfSeveralPiecesGoesToEachWorkerOnce()
    {
        const int Size = 60_000;
        var problem = new Problem(
            [1], SparseMatrix.FromTriplets(Size, 1, Enumerable.Range(0, Size).Select(i => (i, 0, -1.0 - (i / 3.0)))),
            [.. Enumerable.Range(0, Size).Select(i => (i + 1) / 7.0)], [new NonnegativeCone(Size)]);
        var pieces = new ConcurrentBag<(FakeWorker Worker, int Bytes)>();
        cluster.Arriving = (worker, payload) => pieces.Add((worker, (payload as byte[])?.Length ?? 0));
        FakeWorker only = cluster.Join();

        // Unsound numbers are answered without a solve, and with all its parts each answer is a chunk of its own.
        List<ClusterResult> results =
            await new ClusterSolver(cluster, problem).SolveAsync(5, item => item.B[Size - 1] = double.NaN).ToListAsync();
        Assert.That(results.Select(result => result.Fault), Has.Exactly(5).Contains($"b[{Size - 1}] is NaN"));
        Assert.That(pieces.Count(piece => piece.Bytes == 0), Is.EqualTo(5));
        Assert.That(
            pieces.Where(piece => piece.Worker == only).Sum(piece => piece.Bytes),
            Is.EqualTo(
                cluster.Serializer.SerializeToArray(ModelMessage.Of(problem, new Settings(), cluster.Settings.Cones)).Length)
                .And.GreaterThan(Limits.PieceBytes));
    }

    [TestCase(1e-3, 1, 200)]
    [TestCase(10, 1, 1)]
    [TestCase(0.1, 8, 32)]
    [TestCase(1e-9, 8, 5000)]
    public void ChunksSettleAtTheSizeThatTheSolveTimeCallsFor(double secondsEach, int lanes, int size)
    {
        var source = new ChunkSource(Problems.Disc, _ => true, new AnswerLayout(2, 3, SolutionParts.None), chunkSeconds: 0.2);
        for (int round = 0; round < 8; round++)
        {
            int count = source.Next(lanes)!.Count;
            source.Measure(count, count * secondsEach);
        }

        Assert.That(source.Next(lanes)!.Count, Is.EqualTo(size).Within(0.5).Percent);
    }

    [Test]
    public async Task AnEndlessStreamIsFilledOnlyABoundedWayAhead()
    {
        var lines = new ConcurrentQueue<string>();
        cluster.Join(settings: new ClusterSettings { Log = lines.Enqueue });
        long filled = 0, ahead = 0;
        using var stop = new CancellationTokenSource();
        var solver = new ClusterSolver(cluster, Problems.Disc) { ChunkSeconds = 0 };
        async Task TakeSlowly()
        {
            await foreach (ClusterResult result in solver.SolveStreamAsync(_ => ++filled > 0, stop.Token))
            {
                ahead = Math.Max(ahead, filled - result.Index);
                await Task.Delay(result.Index % 32 == 0 ? 2 : 0);
                await (result.Index == 3000 ? stop.CancelAsync() : Task.CompletedTask);
            }
        }

        await Assert.ThatAsync(TakeSlowly, Throws.InstanceOf<OperationCanceledException>());
        Assert.That(ahead, Is.InRange(2, 34 * 32));
        Assert.That(lines.Last(), Does.StartWith("a batch ends"));
    }

    [Test]
    public async Task AUsersConeNeedsRegisteringOnBothSides()
    {
        Cone quadrant = Problems.Quadrant();
        static ClusterSettings With(Cone cone) => new() { Cones = new Dictionary<string, Cone> { ["quadrant"] = cone } };
        Assert.That(
            () => new ClusterSolver(cluster, Problems.Corner(quadrant)),
            Throws.TypeOf<NotSupportedException>().With.Message.Contains("MembershipCone is made from your code"));

        using var registered = new FakeCluster { Settings = With(quadrant) };
        var solver = new ClusterSolver(registered, Problems.Corner(quadrant), new Settings { Tolerance = 1e-4 });
        async Task<ClusterResult> Solve() => await solver.SolveAsync(1, _ => { }).SingleAsync();
        registered.Join(settings: new ClusterSettings());
        await Assert.ThatAsync(
            Solve, Throws.TypeOf<ClusterException>().With.Message.Contains("not registered the cone 'quadrant'"));

        // One worker that can is enough.
        registered.Join(settings: With(Problems.Quadrant()));
        Assert.That((await Solve()).Solution.Objective, Is.EqualTo(3).Within(0.1).Percent);
    }

    [Test]
    public async Task WorkersKeepToTheLimitOnMembershipCalls()
    {
        Cone quadrant = Problems.Quadrant();
        using var registered = new FakeCluster { Settings = new() { Cones = new Dictionary<string, Cone> { ["q"] = quadrant } } };
        registered.Join(settings: registered.Settings);
        var solver = new ClusterSolver(registered, Problems.Corner(quadrant), new Settings { MaxMembershipCalls = 100 });
        Solution solution = (await solver.SolveAsync(1, _ => { }).SingleAsync()).Solution;
        Assert.That(solution.Status, Is.EqualTo(Status.CallLimit));
        Assert.That(solution.MembershipCalls, Is.InRange(1, 100));
    }

    [Test]
    public void WhatCannotTravelIsRefused()
    {
        foreach (Settings settings in new Settings[] { new() { BackendPath = "lib.so" }, new() { Progress = _ => { } } })
        {
            Assert.That(() => new ClusterSolver(cluster, Problems.Disc, settings), Throws.TypeOf<NotSupportedException>());
        }

        Assert.That(
            () => new ClusterSolver(cluster, Problems.Disc).SolveAsync([Problems.Corner(new NonnegativeCone(2))]),
            Throws.ArgumentException.With.Message.Contains("differs from the template"));
    }
}
