using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;
using System.Text;

namespace Dikin.Native;

/// <summary>
/// Checks that an MKL is whole. The file mkl_rt only dispatches: at the first call it loads the other parts, and it ends the
/// process if one is missing. So they are looked for before any of its routines is called.
/// </summary>
internal static class MklParts
{
    private const string LayerVariable = "MKL_THREADING_LAYER";

    /// <summary>Why the library, which was loaded from a file, cannot be trusted; null if it can.</summary>
    public static string? FindFault(nint handle, string file)
    {
        string? real = !Path.IsPathRooted(file) ? null : File.ResolveLinkTarget(file, returnFinalTarget: true)?.FullName ?? file;
        if (real is null || Path.GetFileName(real).Split("mkl_rt") is not [string prefix, string suffix])
        {
            return null;
        }

        // Only the dispatcher can choose a threading layer. Another build under its name needs just the parts that it names.
        byte[]? content = NativeLibrary.TryGetExport(handle, "MKL_Set_Threading_Layer", out _) ? null : File.ReadAllBytes(real);
        bool Needs(string name) => content is null || content.AsSpan().IndexOf(Encoding.ASCII.GetBytes(name)) >= 0;

        // The parts carry the version in their names, also where a package has dropped it from the dispatcher's.
        string[] folders = [.. Folders(file, real)];
        string pattern = suffix.Any(char.IsAsciiDigit) ? suffix : $"*{suffix}*";
        var options = new EnumerationOptions { IgnoreInaccessible = true };
        bool Has(string part) => folders.Any(folder => Directory.EnumerateFiles(folder, prefix + part + pattern, options).Any());

        (string layer, string[] runtimes) = ThreadingOf(Environment.GetEnvironmentVariable(LayerVariable));
        string[][] parts = [["mkl_core"], [layer], OperatingSystem.IsWindows() ? [] : ["mkl_intel_lp64"], Kernels()];
        if (Array.Find(parts, choices => choices.Any(Needs) && !choices.Any(Has)) is [string missing, ..])
        {
            return $"'{file}' is only a part of MKL: {prefix}{missing}{suffix} is not in its folder. "
                + "MKL.NET has two packages for Linux, MKL.NET.linux-x64 and MKL.NET.linux-x64.b, and both are needed.";
        }

        // Once it is loaded, the dispatcher finds it by its name.
        return !runtimes.Any(Needs) || runtimes.Any(name => Loads(name, folders)) ? null
            : $"'{file}' needs the threading runtime {runtimes[0]}, which could not be loaded. "
                + $"Put it in the same folder, or set {LayerVariable}=SEQUENTIAL.";
    }

    /// <summary>The threading layer that the variable picks, and the names that its runtime may have.</summary>
    private static (string Layer, string[] Runtimes) ThreadingOf(string? choice) => choice?.Trim().ToUpperInvariant() switch
    {
        "SEQUENTIAL" => ("mkl_sequential", []),
        "GNU" when OperatingSystem.IsLinux() => ("mkl_gnu_thread", ["libgomp.so.1"]),
        "TBB" => ("mkl_tbb_thread", OperatingSystem.IsWindows() ? ["tbb12.dll", "tbb.dll"]
            : OperatingSystem.IsMacOS() ? ["libtbb.12.dylib", "libtbb.dylib"]
            : ["libtbb.so.12", "libtbb.so.2"]),
        _ => ("mkl_intel_thread",
            [OperatingSystem.IsWindows() ? "libiomp5md.dll" : OperatingSystem.IsMacOS() ? "libiomp5.dylib" : "libiomp5.so"]),
    };

    /// <summary>The sets of kernels, of which one will do: the generic one, or the one for this processor.</summary>
    private static string[] Kernels() =>
        ["mkl_def", Avx512F.IsSupported ? "mkl_avx512" : Avx2.IsSupported ? "mkl_avx2" : "mkl_mc3"];

    private static IEnumerable<string> Folders(string file, string real)
    {
        string searched =
            OperatingSystem.IsWindows() ? "PATH" : OperatingSystem.IsMacOS() ? "DYLD_LIBRARY_PATH" : "LD_LIBRARY_PATH";
        string?[] folders =
        [
            Path.GetDirectoryName(file), Path.GetDirectoryName(real), Path.GetDirectoryName(Environment.ProcessPath),
            .. Environment.GetEnvironmentVariable(searched)?.Split(Path.PathSeparator) ?? [],
        ];
        return folders.OfType<string>().Distinct().Where(Directory.Exists);
    }

    private static bool Loads(string name, string[] folders) => NativeLibrary.TryLoad(name, out _)
        || folders.Concat(Vendor.FoldersOfCompiler(folders[0]))
            .Any(folder => NativeLibrary.TryLoad(Path.Join(folder, name), out _));
}
