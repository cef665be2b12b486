using System.Net;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;

namespace Dikin.Cluster;

/// <summary>Sets up Orleans for a worker or a client, from the settings alone and never from files or the environment.</summary>
internal static class OrleansHosts
{
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(10);

    public static IHost Worker(ClusterSettings settings, int port, int threads) => Builder(settings).UseOrleans(silo =>
    {
        silo.Services.AddSingleton(services => new WorkerService(services.GetRequiredService<Serializer>(), settings, threads));
        silo.ConfigureEndpoints(settings.Address, port, port + 1, listenOnAnyHostAddress: false);
        silo.Configure<SiloMessagingOptions>(messaging => Limit(messaging, settings));
        silo.Configure<ClusterMembershipOptions>(membership =>
        {
            membership.ProbeTimeout = settings.ProbeInterval;

            // After all workers were killed, a new one may join only once their heartbeats in the store are stale.
            membership.IAmAliveTablePublishTimeout = 2 * settings.ProbeInterval;
            membership.TableRefreshTimeout = 2 * settings.ProbeInterval;
        });
        _ = settings.Redis is null
            ? silo.UseDevelopmentClustering(new IPEndPoint(settings.Address, settings.Port))
            : silo.UseRedisClustering(settings.Redis);
        if (settings.Certificate is not null)
        {
            silo.UseTls(tls => MutualTls.Configure(tls, settings));
        }
    }).Build();

    public static IHost Client(ClusterSettings settings, Func<Exception, CancellationToken, Task<bool>> shouldRetry) =>
        Builder(settings).UseOrleansClient(client =>
        {
            client.UseConnectionRetryFilter(shouldRetry);
            client.Configure<ClientMessagingOptions>(messaging => Limit(messaging, settings));
            client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = settings.ProbeInterval);
            _ = settings.Redis is null
                ? client.UseStaticClustering(new IPEndPoint(settings.Address, settings.Port + 1))
                : client.UseRedisClustering(settings.Redis);
            if (settings.Certificate is not null)
            {
                client.UseTls(tls => MutualTls.Configure(tls, settings));
            }
        }).Build();

    /// <summary>Starts a host, or disposes of it and says why not after <paramref name="failure"/>.</summary>
    public static async Task StartAsync(IHost host, TimeSpan patience, string failure, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(patience);
        try
        {
            await host.StartAsync(limit.Token).WaitAsync(limit.Token).ConfigureAwait(false);
        }
        catch (Exception fault)
        {
            string cause = limit.IsCancellationRequested ? "the time ran out" : fault.GetBaseException().Message.Split('\n')[0];
            await StopAsync(host).ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            throw new ClusterException($"{failure} The last error was: {cause}", fault);
        }
    }

    public static async ValueTask StopAsync(IHost host)
    {
        // A cluster that has already gone cannot be left in good order, and that is no reason to fail.
        using var limit = new CancellationTokenSource(LongestStop);
        await host.StopAsync(limit.Token).WaitAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.Run(host.Dispose, CancellationToken.None).WaitAsync(LongestStop)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static IHostBuilder Builder(ClusterSettings settings) => new HostBuilder().ConfigureServices(services =>
    {
        services.AddSingleton<IHostLifetime, QuietLifetime>();
        services.AddSerializer(serializer => serializer.AddAssembly(typeof(OrleansHosts).Assembly));
        services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = settings.Name);
        if (settings.LoggerFactory is not null)
        {
            services.AddSingleton(settings.LoggerFactory);
        }
    });

    private static void Limit(MessagingOptions messaging, ClusterSettings settings)
    {
        messaging.MaxMessageBodySize = Limits.MessageBytes;
        messaging.MaxMessageHeaderSize = Limits.HeaderBytes;
        messaging.ResponseTimeout = WorkerService.LongestHold + (2 * settings.ProbeInterval);
    }

    /// <summary>The default lifetime would take Ctrl-C away from the program that uses this library.</summary>
    private sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
