using System.Diagnostics;
using System.Net;
using Microsoft.Extensions.Hosting;

namespace Dikin.Cluster;

/// <summary>A client's way into a cluster, for any number of <see cref="ClusterSolver"/>s. It listens on no port.</summary>
public sealed class ClusterConnection : IAsyncDisposable
{
    /// <summary>Long enough for a worker that was started at the same moment, and short enough to show a mistake.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly IHost host;

    private ClusterConnection(IHost host, ClusterSettings settings)
    {
        this.host = host;
        Workers = new OrleansWorkers(host.Services, settings);
    }

    internal IWorkers Workers { get; }

    /// <summary>Connects to a cluster, trying for ten seconds or the settings' patience, whichever is less.</summary>
    /// <exception cref="ArgumentException">The settings are incomplete or out of range.</exception>
    /// <exception cref="ClusterException">No worker can be reached, or none accepts this client.</exception>
    public static async Task<ClusterConnection> OpenAsync(
        ClusterSettings? settings = null, CancellationToken cancellation = default)
    {
        settings ??= new ClusterSettings();
        settings.Check();
        var started = new Stopwatch();
        IHost host = OrleansHosts.Client(settings, async (_, stop) =>
        {
            started.Start();
            await Task.Delay(TimeSpan.FromSeconds(0.5), stop).ConfigureAwait(false);
            return started.Elapsed < LongestWait && started.Elapsed < settings.Patience;
        });
        string place = settings.Redis is null
            ? $"at {new IPEndPoint(settings.Address, settings.Port)}"
            : $"of the cluster '{settings.Name}'";
        string advice = settings.Certificate is null
            ? "Is one running, and does it require a certificate?"
            : "Is one running, and does each side trust the other's certificate?";
        await OrleansHosts.StartAsync(
            host, Timeout.InfiniteTimeSpan, $"No worker {place} accepts this client. {advice}", cancellation)
            .ConfigureAwait(false);
        return new ClusterConnection(host, settings);
    }

    /// <summary>Closes the connection. The workers go on.</summary>
    public ValueTask DisposeAsync() => OrleansHosts.StopAsync(host);
}
