using System.Runtime.InteropServices;

namespace Dikin.Perf.Peers;

/// <summary>A peer's shared library, loaded at run time.</summary>
/// <param name="path">Its name or path.</param>
/// <param name="remedy">The command that provides it.</param>
internal sealed class PeerLibrary(string path, string remedy)
{
    private readonly nint handle = NativeLibrary.TryLoad(path, out nint loaded)
        ? loaded
        : throw new DllNotFoundException($"{path} could not be loaded. Run '{remedy}'.");

    public nint this[string name] => NativeLibrary.GetExport(handle, name);
}
