using System.Net;
using System.Security.Cryptography.X509Certificates;
using Dikin.Cones;
using Microsoft.Extensions.Logging;

namespace Dikin.Cluster;

/// <summary>How a worker or a client finds its cluster. The defaults mean a cluster on this machine's loopback address.</summary>
public sealed record ClusterSettings
{
    /// <summary>The cluster's name, which keeps apart the clusters that share one Redis.</summary>
    public string Name { get; init; } = "dikin";

    /// <summary>
    /// The connection string of the Redis server that lists the workers, such as "host:6379,password=…". With null, the worker
    /// at <see cref="Port"/> keeps the list, so the cluster ends with that worker and stays on one machine.
    /// </summary>
    public string? Redis { get; init; }

    /// <summary>Where a worker listens and is reached. Any address but loopback needs mutual TLS and Redis.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>
    /// A worker takes the first two free ports from this one on: one for other workers, and the next for clients.
    /// </summary>
    public int Port { get; init; } = 11111;

    /// <summary>This member's certificate for mutual TLS, with its private key; null for no TLS.</summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>
    /// Whoever has a certificate from one of these authorities is a member. The machine's own list is not used.
    /// </summary>
    public IReadOnlyList<X509Certificate2> TrustedAuthorities { get; init; } = [];

    /// <summary>
    /// The cones that are made from your code, by name. Only the name travels, so a client lists the objects that its problems
    /// hold, and each worker's host lists its own equal cones under the same names.
    /// </summary>
    public IReadOnlyDictionary<string, Cone> Cones { get; init; } = new Dictionary<string, Cone>();

    /// <summary>
    /// How often the workers probe each other, from 1 second to 1 hour. Three missed probes make a worker dead.
    /// </summary>
    public TimeSpan ProbeInterval { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>How long a worker tries to join, and how long a batch waits while no worker answers; at most a week.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromMinutes(2);

    /// <summary>Gets a line when a worker joins or leaves a batch. A worker calls it from any thread.</summary>
    public Action<string>? Log { get; init; }

    /// <summary>Gets Orleans's own log; null for none.</summary>
    public ILoggerFactory? LoggerFactory { get; init; }

    internal void Check()
    {
        string? fault =
            string.IsNullOrWhiteSpace(Name) ? "The cluster needs a name."
            : Port is < 1 or >= IPEndPoint.MaxPort ? $"The port is {Port}; it must lie between 1 and 65534."
            : ProbeInterval < TimeSpan.FromSeconds(1) || ProbeInterval > TimeSpan.FromHours(1)
                ? "The probe interval must lie between 1 second and 1 hour."
            : Patience <= TimeSpan.Zero || Patience > TimeSpan.FromDays(7) ? "The patience must be positive, and at most a week."
            : (Certificate is null) != (TrustedAuthorities.Count == 0)
                ? "Mutual TLS needs both a certificate and a trusted authority."
            : Certificate is { HasPrivateKey: false } ? "The certificate comes without its private key."
            : IPAddress.IsLoopback(Address) ? null
            : Certificate is null
                ? $"Listening on {Address}, beyond loopback, requires mutual TLS: give a certificate and a trusted authority."
            : Address.Equals(IPAddress.Any) || Address.Equals(IPAddress.IPv6Any)
                ? $"Nobody can reach a worker at {Address}; give the one address at which the others find this machine."
            : Redis is null ? "A cluster beyond loopback needs Redis, to list its workers."
            : null;
        if (fault is not null)
        {
            throw new ArgumentException(fault);
        }
    }
}
