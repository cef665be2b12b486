using System.Runtime.InteropServices;

namespace Dikin.Tests.Native;

/// <summary>The copy of Intel MKL that MklFixture.props puts in the package cache. The benchmarks share this file.</summary>
internal static class MklFixture
{
    /// <summary>The library's file; null where it is not restored or cannot run, which leaves MKL to the usual search.</summary>
    public static string? Path { get; } = Find();

    private static string? Find()
    {
        string file = $"{AppContext.GetData("Dikin.MklFixture")}/runtimes/linux-x64/native/libtorch_cpu.so";
        bool runsHere = OperatingSystem.IsLinux()
            && RuntimeInformation.ProcessArchitecture == System.Runtime.InteropServices.Architecture.X64;
        return runsHere && File.Exists(file) ? System.IO.Path.GetFullPath(file) : null;
    }
}
