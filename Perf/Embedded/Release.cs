using System.Reflection;
using System.Runtime.Loader;

namespace Dikin.Perf.Embedded;

/// <summary>
/// Runs code of this assembly against an earlier build of the library, in the same process. That code may use only what the
/// earlier build made public.
/// </summary>
internal sealed class Release(string folder) : AssemblyLoadContext
{
    private static readonly Lazy<Assembly> Twin = new(() =>
    {
        string folder = Path.GetFullPath(Environment.GetEnvironmentVariable("DIKIN_RELEASE") ?? "artifacts/release/out");
        return File.Exists(Path.Combine(folder, "Dikin.dll"))
            ? new Release(folder).LoadFromAssemblyPath(typeof(Release).Assembly.Location)
            : throw new FileNotFoundException(
                $"There is no Dikin.dll in {folder}. Run 'dotnet pwsh build.ps1 release', or set DIKIN_RELEASE to its folder.");
    });

    /// <summary>The same static method, bound to the release. Its signature may have none of our own types.</summary>
    public static TMethod Of<TMethod>(TMethod method)
        where TMethod : Delegate =>
        ((MethodInfo)Twin.Value.ManifestModule.ResolveMethod(method.Method.MetadataToken)!).CreateDelegate<TMethod>();

    protected override Assembly? Load(AssemblyName assemblyName) => assemblyName.Name is "Dikin" or "Dikin.Native"
        ? LoadFromAssemblyPath(Path.Combine(folder, assemblyName.Name + ".dll"))
        : null;
}
