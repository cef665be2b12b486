using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace Dikin.Native;

/// <summary>A usable library, or else the reason why there is none.</summary>
internal readonly record struct SearchResult(BlasLibrary? Library, string? Failure);

/// <summary>Finds and loads a native library. Loading is process-wide and never undone, so its outcome is remembered.</summary>
internal static class BlasSearch
{
    private static readonly ConcurrentDictionary<(Vendor, string?, string?), SearchResult> Results = new();
    private static readonly ConcurrentDictionary<(Vendor, nint), SearchResult> Bindings = new();

    /// <summary>Takes the given file or folder, else the one in the vendor's variable, else searches the usual places.</summary>
    public static SearchResult Find(Vendor vendor, string? path) => Find(vendor, path, Environment.GetEnvironmentVariable);

    public static SearchResult Find(Vendor vendor, string? path, Func<string, string?> environment)
    {
        string? named = NullIfEmpty(path ?? environment(vendor.PathVariable));
        string? mklRoot = vendor == Vendor.Mkl ? NullIfEmpty(environment("MKLROOT")) : null;
        if (!Results.TryGetValue((vendor, named, mklRoot), out SearchResult result))
        {
            result = named is null ? Search(vendor, mklRoot) : LoadNamed(vendor, named);

            // A failed search is slow to repeat, but a named file is quick to try and may yet be put right.
            if (named is null || result.Library is not null)
            {
                Results[(vendor, named, mklRoot)] = result;
            }
        }

        return result.Failure is not null && named is not null && path is null
            ? new(null, $"{result.Failure} The path comes from {vendor.PathVariable}.")
            : result;
    }

    /// <summary>Whether the user has said where the library is, by a path or in the vendor's variable.</summary>
    public static bool IsNamed(Vendor vendor, string? path) =>
        path is not null || !string.IsNullOrWhiteSpace(Environment.GetEnvironmentVariable(vendor.PathVariable));

    private static string? NullIfEmpty(string? text) => string.IsNullOrWhiteSpace(text) ? null : text;

    private static SearchResult LoadNamed(Vendor vendor, string path)
    {
        string? file = Directory.Exists(path) ? FilesIn(vendor, [path]).FirstOrDefault() : path;
        return file is null ? new(null, $"The folder '{path}' holds none of {string.Join(", ", vendor.FileNames)}.")
            : !File.Exists(file) ? new(null, $"The file '{file}' does not exist.")
            : LoadFile(vendor, Path.GetFullPath(file));
    }

    private static SearchResult Search(Vendor vendor, string? mklRoot)
    {
        var refusals = new List<string>();
        foreach (SearchResult attempt in Attempts(vendor, mklRoot))
        {
            if (attempt.Library is not null)
            {
                return attempt;
            }

            refusals.Add(attempt.Failure!);
        }

        string cause = refusals.Count > 0
            ? string.Join(' ', refusals.Distinct())
            : $"None of {string.Join(", ", vendor.FileNames)} was found.";
        return new(null, $"{cause} {vendor.Advice}, or name its file in {vendor.PathVariable}.");
    }

    private static IEnumerable<SearchResult> Attempts(Vendor vendor, string? mklRoot)
    {
        string system = OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux";
        string runtime = $"{system}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";
        string[] folders =
        [
            Path.Combine(AppContext.BaseDirectory, "runtimes", runtime, "native"),
            AppContext.BaseDirectory,
            .. mklRoot is null ? [] : Vendor.FoldersOfMkl(mklRoot),
        ];
        foreach (string file in FilesIn(vendor, folders))
        {
            yield return LoadFile(vendor, file);
        }

        // The overload with an assembly looks in the native folders of the application's packages, then asks the system.
        foreach (string name in vendor.FileNames)
        {
            if (NativeLibrary.TryLoad(name, typeof(BlasSearch).Assembly, null, out nint handle))
            {
                yield return Bind(vendor, handle, name);
            }
        }

        foreach (string file in FilesIn(vendor, vendor.InstallFolders))
        {
            yield return LoadFile(vendor, file);
        }
    }

    private static IEnumerable<string> FilesIn(Vendor vendor, string[] folders) =>
        folders.SelectMany(folder => vendor.FileNames.Select(name => Path.Combine(folder, name))).Where(File.Exists);

    private static SearchResult LoadFile(Vendor vendor, string file)
    {
        try
        {
            return Bind(vendor, NativeLibrary.Load(file), file);
        }
        catch (Exception error) when (error is DllNotFoundException or BadImageFormatException)
        {
            // The runtime's general advice comes first, and the loader's own words on the last line.
            string cause = error.Message.TrimEnd().Split('\n')[^1].TrimEnd('.');
            return new(null, $"The file '{file}' could not be loaded: {cause}.");
        }
    }

    // Two paths to one library give one handle, and must share one binding to share its thread limit.
    private static SearchResult Bind(Vendor vendor, nint handle, string name) =>
        vendor == Vendor.Mkl && NativeLibrary.TryGetExport(handle, vendor.VersionExport, out nint address)
        && MklParts.FindFault(handle, LoadedFile.Of(name, address)) is string fault
            ? new(null, fault)
            : Bindings.GetOrAdd((vendor, handle), _ => BlasLibrary.Bind(vendor, handle, name));
}
