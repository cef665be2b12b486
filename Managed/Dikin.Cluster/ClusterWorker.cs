using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Dikin.Cluster;

/// <summary>
/// A member of a cluster that solves its clients' problems, until it is disposed. Orleans ends the whole process of a worker
/// that the others have declared dead, so give a worker a process of its own, which something restarts.
/// </summary>
public sealed class ClusterWorker : IAsyncDisposable
{
    private readonly IHost host;
    private readonly PortPair ports;
    private readonly WorkerService service;

    private ClusterWorker(IHost host, PortPair ports, IPAddress address)
    {
        this.host = host;
        this.ports = ports;
        service = host.Services.GetRequiredService<WorkerService>();
        Endpoint = new IPEndPoint(address, ports.First);
    }

    /// <summary>Where the other workers reach this one. Clients use the next port.</summary>
    public IPEndPoint Endpoint { get; }

    /// <summary>Starts a worker, which joins its cluster or founds it.</summary>
    /// <param name="settings">The cluster; null for the one on this machine's loopback address.</param>
    /// <param name="threads">How many threads solve problems; null for one on each processor.</param>
    /// <param name="cancellation">Gives up the joining.</param>
    /// <exception cref="ArgumentException">
    /// The settings are out of range, or would have the worker listen beyond loopback without mutual TLS.
    /// </exception>
    /// <exception cref="ClusterException">The worker cannot listen, or cannot join.</exception>
    public static async Task<ClusterWorker> StartAsync(
        ClusterSettings? settings = null, int? threads = null, CancellationToken cancellation = default)
    {
        settings ??= new ClusterSettings();
        settings.Check();
        ArgumentOutOfRangeException.ThrowIfLessThan(threads ?? 1, 1, nameof(threads));
        PortPair ports = PortPair.Claim(settings.Address, settings.Port);
        try
        {
            IHost host = OrleansHosts.Worker(settings, ports.First, threads ?? Environment.ProcessorCount);
            string cluster = settings.Redis is null ? $"at {new IPEndPoint(settings.Address, settings.Port)}"
                : $"'{settings.Name}'";
            await OrleansHosts.StartAsync(host, settings.Patience, $"The worker cannot join the cluster {cluster}.", cancellation)
                .ConfigureAwait(false);
            return new ClusterWorker(host, ports, settings.Address);
        }
        catch
        {
            ports.Dispose();
            throw;
        }
    }

    /// <summary>Leaves the cluster. Clients give this worker's unfinished problems to the others.</summary>
    public async ValueTask DisposeAsync()
    {
        service.Dispose();
        await OrleansHosts.StopAsync(host).ConfigureAwait(false);
        ports.Dispose();
    }
}
