using Dikin.Problems;

namespace Dikin.Cluster.Tests;

/// <summary>Lost messages, and workers that come and go at chosen moments.</summary>
public sealed class FailureTests : IDisposable
{
    private readonly FakeCluster cluster = new();

    public void Dispose() => cluster.Dispose();

    [Test]
    public async Task EachResultComesOnceWhateverIsLost([Range(1, 4)] int seed)
    {
        var random = new Random(seed);
        var gate = new Lock();
        int chunks = 0, losses = 0;
        int[] mishaps = [.. Enumerable.Range(0, 4).Select(k => (10 * k) + 1 + random.Next(10))];
        random.Shuffle(mishaps);
        cluster.Loses = () =>
        {
            lock (gate)
            {
                return random.Next(20) == 0 && ++losses < 8;
            }
        };
        cluster.Arriving = (worker, payload) =>
        {
            int mishap = payload is ChunkMessage ? Array.IndexOf(mishaps, Interlocked.Increment(ref chunks)) : -1;
            Action[] effects = [worker.Die, worker.Die, worker.Service.Dispose, () => worker.Service.Forget(TimeSpan.Zero)];
            if (mishap >= 0)
            {
                effects[mishap]();
                cluster.Join(threads: 1 + mishap);
            }
        };
        cluster.Join(threads: 2);
        cluster.Join();

        Problems.AssertDiscs(await SolveDiscsAsync(2000), Enumerable.Range(0, 2000));
        Assert.That(Math.Min(chunks - 40, losses), Is.Positive);
    }

    [Test]
    public async Task AScenarioThatKillsWorkersIsReportedAndItsNeighboursAreSolved()
    {
        const int Fatal = 45;
        int deaths = 0;
        cluster.Arriving = (worker, payload) =>
        {
            if (payload is ChunkMessage chunk && chunk.Values.Contains(Fatal + 2))
            {
                Interlocked.Increment(ref deaths);
                worker.Die();
                cluster.Join();
            }
        };
        cluster.Join(threads: 2);

        List<ClusterResult> results = await SolveDiscsAsync(200);
        Assert.That(deaths, Is.EqualTo(3));
        Assert.That(results[Fatal].Fault, Does.StartWith("3 workers died"));
        Assert.That(
            (results[Fatal].Solution.Status, results[Fatal].Solution.X[0]), Is.EqualTo((Status.NumericalTrouble, double.NaN)));
        Problems.AssertDiscs(results.Where(result => result.Index != Fatal), Enumerable.Range(0, 200).Except([Fatal]));
    }

    [Test]
    public async Task WorkersThatLeaveInGoodOrderCountAgainstNoScenario()
    {
        int left = 0;
        cluster.Arriving = (worker, payload) =>
        {
            if (payload is ChunkMessage && ++left <= 4)
            {
                worker.Service.Dispose();
                cluster.Join();
            }
        };
        cluster.Join();
        Problems.AssertDiscs(await SolveDiscsAsync(1), [0]);
    }

    [Test]
    public async Task AModelThatKillsWorkersEndsTheBatch()
    {
        cluster.Arriving = (worker, _) =>
        {
            worker.Die();
            cluster.Join();
        };
        cluster.Join();
        await Assert.ThatAsync(
            () =>
                SolveDiscsAsync(1), Throws.TypeOf<ClusterException>().With.Message.Contains("died while they loaded the model"));
    }

    [Test]
    public async Task ABatchWithoutWorkersEndsWhenItsPatienceDoes([Values] bool hasSilentWorker)
    {
        using var idle = new FakeCluster { Settings = new ClusterSettings { Patience = TimeSpan.FromSeconds(0.3) } };
        (hasSilentWorker ? idle.Join() : null)?.IsSilent = true;
        await Assert.ThatAsync(
            () => new ClusterSolver(idle, Problems.Disc).SolveAsync(1, Problems.Widen).ToListAsync().AsTask(),
            Throws.TypeOf<ClusterException>().With.Message.Contains("No worker has taken the batch"));
    }

    private Task<List<ClusterResult>> SolveDiscsAsync(int count) =>
        new ClusterSolver(cluster, Problems.Disc) { ChunkSeconds = 0 }.SolveAsync(count, Problems.Widen).ToListAsync().AsTask();
}
