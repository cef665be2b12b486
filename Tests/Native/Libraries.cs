using System.Runtime.InteropServices;
using Dikin.Dense;

namespace Dikin.Tests.Native;

/// <summary>The real native libraries. Asking for one that is absent skips the test, which .ci/run counts as a failure.</summary>
internal static class Libraries
{
    public static string PathOf(Backend backend)
    {
        var info = BackendInfo.Find(backend, backend == Backend.Mkl ? MklFixture.Path : null);
        if (!info.IsAvailable)
        {
            Assert.Ignore($"{info} docs/contributing.md says how to provide it for the tests.");
        }

        return info.Path!;
    }

    public static DenseKernels Kernels(Backend backend) => DenseKernels.Create(backend, 1, PathOf(backend));

    public static nint Export(Backend backend, string symbol) =>
        NativeLibrary.TryGetExport(NativeLibrary.Load(PathOf(backend)), symbol, out nint address) ? address : 0;
}
