using System.Net;
using System.Net.Sockets;

namespace Dikin.Cluster;

/// <summary>
/// Two neighbouring TCP ports that are one worker's alone. Workers that start together would find the same ones free, so each
/// also holds the loopback UDP port of the first number, as a lock that ends with its process.
/// </summary>
internal sealed class PortPair(int first, Socket held) : IDisposable
{
    private const int MostWorkersOnAMachine = 256;

    public int First => first;

    public static PortPair Claim(IPAddress address, int from)
    {
        for (int port = from; port < Math.Min(from + (2 * MostWorkersOnAMachine), IPEndPoint.MaxPort); port += 2)
        {
            var held = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp);
            try
            {
                held.Bind(new IPEndPoint(IPAddress.Loopback, port));
                RequireFree(address, port);
                RequireFree(address, port + 1);
                return new PortPair(port, held);
            }
            catch (SocketException fault)
            {
                held.Dispose();
                if (fault.SocketErrorCode != SocketError.AddressAlreadyInUse)
                {
                    throw new ClusterException(
                        $"The worker cannot listen on {new IPEndPoint(address, port)}: {fault.Message}", fault);
                }
            }
        }

        throw new ClusterException($"The worker finds no two free ports from {from} on.");
    }

    public void Dispose() => held.Dispose();

    private static void RequireFree(IPAddress address, int port)
    {
        using var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(address, port));
    }
}
