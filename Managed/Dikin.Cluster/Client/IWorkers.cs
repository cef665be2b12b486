using Microsoft.Extensions.DependencyInjection;
using Orleans.Runtime.Placement;
using Orleans.Serialization;

namespace Dikin.Cluster;

/// <summary>What a batch needs of a cluster, so that tests can put one in its place that fails as they choose.</summary>
internal interface IWorkers
{
    ClusterSettings Settings { get; }

    Serializer Serializer { get; }

    /// <summary>The addresses of the live workers. One that is started again has a new address.</summary>
    Task<string[]> ListAsync();

    /// <summary>The worker at an address, for one call that follows at once. Each door is a grain of its own.</summary>
    IWorkerGrain Reach(string address, Guid door);
}

/// <summary>The workers as Orleans lists, places and reaches them.</summary>
internal sealed class OrleansWorkers(IServiceProvider services, ClusterSettings settings) : IWorkers
{
    private readonly IGrainFactory grains = services.GetRequiredService<IGrainFactory>();

    public ClusterSettings Settings => settings;

    public Serializer Serializer { get; } = services.GetRequiredService<Serializer>();

    public async Task<string[]> ListAsync()
    {
        Dictionary<SiloAddress, SiloStatus> hosts =
            await grains.GetGrain<IManagementGrain>(0).GetHosts(onlyActive: true).ConfigureAwait(false);
        return [.. hosts.Keys.Select(silo => silo.ToParsableString())];
    }

    public IWorkerGrain Reach(string address, Guid door)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, SiloAddress.FromParsableString(address));
        return grains.GetGrain<IWorkerGrain>(door, address, null);
    }
}
