using System.Diagnostics;
using System.Net;

namespace Dikin.Cluster.Tests;

/// <summary>A worker in a process of its own, which is killed at the end.</summary>
internal sealed class WorkerProcess : IDisposable
{
    private static int lastPort = 20_000 + (Environment.ProcessId % 50 * 200);

    private readonly Process process;
    private readonly Transcript output = new();

    public WorkerProcess(Type inProgram, params string[] args)
    {
        string host = Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";
        process = Process.Start(new ProcessStartInfo(host, [inProgram.Assembly.Location, .. args])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
        process.OutputDataReceived += (_, line) => output.WriteLine(line.Data);
        process.ErrorDataReceived += (_, line) => output.WriteLine(line.Data);
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
        Ended = process.WaitForExitAsync();
    }

    public Task Ended { get; }

    /// <summary>
    /// A free port with room above it for a test's workers, below those that systems give to outgoing connections.
    /// </summary>
    public static int FreePort()
    {
        using PortPair pair = PortPair.Claim(IPAddress.Loopback, Interlocked.Add(ref lastPort, 10));
        return pair.First;
    }

    /// <summary>Waits until the worker has joined, and returns its address.</summary>
    public async Task<string> ReadyAsync() => (await WaitForAsync("is ready")).Split(' ')[1];

    public Task<string> WaitForAsync(string text) => output.WaitForAsync(text, Ended);

    public void Kill()
    {
        process.Kill();
        process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
        output.Dispose();
    }
}
