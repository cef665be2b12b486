using System.Runtime.InteropServices;

namespace Dikin.Native;

/// <summary>A loaded MKL or OpenBLAS that has passed the checks: the right vendor, and 32-bit integers.</summary>
internal sealed unsafe class BlasLibrary
{
    private readonly string loadedAs;
    private readonly nint anyAddress;
    private string? path;

    private BlasLibrary(string version, string loadedAs, ThreadLimit threads, Func<string, nint> export)
    {
        this.loadedAs = loadedAs;
        anyAddress = export("dscal_");
        Version = version;
        Threads = threads;
        Routines = new BlasRoutines(export);
    }

    public string Version { get; }

    public ThreadLimit Threads { get; }

    public BlasRoutines Routines { get; }

    public static SearchResult Bind(Vendor vendor, nint handle, string name) =>
        Bind(vendor, symbol => NativeLibrary.TryGetExport(handle, symbol, out nint address) ? address : 0, name);

    /// <summary>Binds through <paramref name="export"/>, which gives the address of a routine, or 0 if it is missing.</summary>
    public static SearchResult Bind(Vendor vendor, Func<string, nint> export, string name)
    {
        // Builds with 64-bit integers either rename their routines or keep the usual names.
        nint scale = export("dscal_");
        if (scale == 0 ? export("dscal_64_") != 0 : ReadsLongIntegers(scale))
        {
            string hint = vendor == Vendor.Mkl ? " Is MKL_INTERFACE_LAYER set?" : "";
            return new(null, $"'{name}' uses 64-bit integers (ILP64); Dikin needs 32-bit integers (LP64).{hint}");
        }

        string[] threading = vendor == Vendor.Mkl
            ? ["MKL_Set_Num_Threads_Local"]
            : ["openblas_get_num_threads", "openblas_set_num_threads"];
        string[] required = [vendor.VersionExport, "dscal_", "dgemm_", "dtrsm_", .. threading];
        if (required.FirstOrDefault(symbol => export(symbol) == 0) is { } missing)
        {
            return new(null, $"'{name}' is not {vendor.Name}: it does not export {missing}.");
        }

        nint version = export(vendor.VersionExport);
        BlasLibrary library = vendor == Vendor.Mkl
            ? new(MklVersion(version), name, new MklThreadLimit(export(threading[0])), export)
            : new(OpenBlasVersion(version), name, OpenBlasLimit(export), export);
        return new(library, null);
    }

    /// <summary>The library's file. Where the system chose it and cannot say which, the name it was asked for.</summary>
    public string FindPath() => path ??= LoadedFile.Of(loadedAs, anyAddress);

    private static ThreadLimit OpenBlasLimit(Func<string, nint> export)
    {
        // The OpenMP runtime's routines are found through the library that depends on it.
        const int OpenMp = 2;
        nint parallel = export("openblas_get_parallel"), get = export("omp_get_max_threads"), set = export("omp_set_num_threads");
        return parallel != 0 && get != 0 && set != 0 && ((delegate* unmanaged[Cdecl]<int>)parallel)() == OpenMp
            ? new OpenMpThreadLimit(get, set)
            : new OpenBlasThreadLimit(export("openblas_get_num_threads"), export("openblas_set_num_threads"));
    }

    // The length is 1 if read as 32 bits and negative if read as 64, for which dscal does nothing. Both readings are safe.
    private static bool ReadsLongIntegers(nint dscal)
    {
        long length = long.MinValue + 1, step = 1;
        double factor = 2, x = 1;
        ((delegate* unmanaged[Cdecl]<long*, double*, double*, long*, void>)dscal)(&length, &factor, &x, &step);
        return x == 1;
    }

    private static string MklVersion(nint getVersionString)
    {
        const int Capacity = 256;
        byte* text = stackalloc byte[Capacity];
        ((delegate* unmanaged[Cdecl]<byte*, int, void>)getVersionString)(text, Capacity - 1);
        text[Capacity - 1] = 0;
        return Marshal.PtrToStringUTF8((nint)text)!.Trim();
    }

    private static string OpenBlasVersion(nint getConfig) =>
        Marshal.PtrToStringUTF8(((delegate* unmanaged[Cdecl]<nint>)getConfig)())!.Trim();
}
