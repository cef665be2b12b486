using Orleans.Runtime;
using Orleans.Runtime.Placement;
using Orleans.Serialization;

namespace Dikin.Cluster.Tests;

public class PlacementTests
{
    /// <summary>Orleans ignores the hint to place a grain on a worker that has only just joined.</summary>
    [Test]
    public async Task AWorkerIsReachedAlthoughItsFirstGrainWasPlacedElsewhere()
    {
        var settings = new ClusterSettings { Port = WorkerProcess.FreePort() };
        await using ClusterWorker first = await ClusterWorker.StartAsync(settings, threads: 1);
        await using ClusterWorker second = await ClusterWorker.StartAsync(settings, threads: 1);
        await using ClusterConnection cluster = await ClusterConnection.OpenAsync(settings);
        string[] addresses = [.. (await cluster.Workers.ListAsync()).Order()];

        var solver = new ClusterSolver(new Misled(cluster.Workers, addresses[1], addresses[0]), Problems.Disc);
        Problems.AssertDiscs(await solver.SolveAsync(1, Problems.Widen).ToListAsync(), [0]);
    }

    /// <summary>A cluster of one worker, whose first call goes to another.</summary>
    private sealed class Misled(IWorkers real, string meant, string other) : IWorkers
    {
        private int calls;

        public ClusterSettings Settings => real.Settings;

        public Serializer Serializer => real.Serializer;

        public Task<string[]> ListAsync() => Task.FromResult<string[]>([meant]);

        public IWorkerGrain Reach(string address, Guid door)
        {
            IWorkerGrain grain = real.Reach(address, door);
            if (Interlocked.Increment(ref calls) == 1)
            {
                RequestContext.Set(IPlacementDirector.PlacementHintKey, SiloAddress.FromParsableString(other));
            }

            return grain;
        }
    }
}
