using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Dikin.Native;

/// <summary>Asks the system which file it chose for a library.</summary>
internal static unsafe class LoadedFile
{
    /// <summary>
    /// The file that holds an address; the name that it was loaded by, if that is a path or the system cannot say.
    /// </summary>
    public static string Of(string loadedAs, nint address) =>
        Path.IsPathRooted(loadedAs) ? loadedAs
            : (OperatingSystem.IsWindows() ? FromModules(address) : FromLoader(address)) ?? loadedAs;

    private static string? FromModules(nint address)
    {
        using var process = Process.GetCurrentProcess();
        return process.Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => (nuint)(address - module.BaseAddress) < (nuint)module.ModuleMemorySize)?.FileName;
    }

    private static string? FromLoader(nint address)
    {
        // Dl_info is four pointers, and the first is the file's name.
        nint* info = stackalloc nint[4];
        return NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint dladdr)
            && ((delegate* unmanaged[Cdecl]<nint, nint*, int>)dladdr)(address, info) != 0
            && Marshal.PtrToStringUTF8(info[0]) is string file && File.Exists(file)
            ? Path.GetFullPath(file)
            : null;
    }
}
