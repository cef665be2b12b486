using System.Collections.Concurrent;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Serialization;

namespace Dikin.Cluster.Tests;

/// <summary>Real workers' services behind a network and a list of members that a test controls.</summary>
internal sealed class FakeCluster : IWorkers, IDisposable
{
    private readonly ConcurrentDictionary<string, FakeWorker> all = [];
    private int joined;

    public static Serializer SharedSerializer { get; } = new ServiceCollection()
        .AddSerializer(builder => builder.AddAssembly(typeof(ClusterSolver).Assembly))
        .BuildServiceProvider()
        .GetRequiredService<Serializer>();

    public ClusterSettings Settings { get; init; } = new();

    public Serializer Serializer => SharedSerializer;

    /// <summary>Sees each piece of a model, and each chunk, before its worker does.</summary>
    public Action<FakeWorker, object>? Arriving { get; set; }

    /// <summary>Whether to lose the next request or reply.</summary>
    public Func<bool>? Loses { get; set; }

    public FakeWorker Join(int threads = 1, ClusterSettings? settings = null)
    {
        string address = $"w{Interlocked.Increment(ref joined)}";
        return all[address] = new FakeWorker(this, new WorkerService(Serializer, settings ?? Settings, threads));
    }

    public Task<string[]> ListAsync() =>
        Task.FromResult(all.Where(pair => pair.Value.IsListed).Select(pair => pair.Key).Order().ToArray());

    public IWorkerGrain Reach(string address, Guid door) => all[address];

    public void Dispose()
    {
        foreach (FakeWorker worker in all.Values)
        {
            worker.Service.Dispose();
        }
    }
}

internal sealed class FakeWorker(FakeCluster cluster, WorkerService service) : IWorkerGrain
{
    public WorkerService Service => service;

    public bool IsListed { get; set; } = true;

    public bool IsSilent { get; set; }

    public void Die()
    {
        IsSilent = true;
        IsListed = false;
    }

    public Task<Reply> LoadAsync(Guid batch, int length, int offset, byte[] piece) =>
        CallAsync(piece.Length > 0 ? piece : null, () => service.LoadAsync(batch, length, offset, piece));

    public Task<Reply> SolveAsync(Guid batch, int slot, long ticket, ChunkMessage? chunk) =>
        CallAsync(chunk, () => service.SolveAsync(batch, slot, ticket, Send(chunk)));

    public Task CloseAsync(Guid batch) => service.CloseAsync(batch);

    private static T Send<T>(T message) =>
        FakeCluster.SharedSerializer.Deserialize<T>(FakeCluster.SharedSerializer.SerializeToArray(message))!;

    private async Task<Reply> CallAsync(object? payload, Func<Task<Reply>> call)
    {
        if (payload is not null && !IsSilent)
        {
            cluster.Arriving?.Invoke(this, payload);
        }

        Cross();
        Reply reply = await call();
        Cross();
        return Send(reply);
    }

    private void Cross()
    {
        if (IsSilent || cluster.Loses?.Invoke() == true)
        {
            throw new TimeoutException();
        }
    }
}
