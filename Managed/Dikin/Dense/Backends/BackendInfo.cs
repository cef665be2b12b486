using System.Runtime.Intrinsics;
using Dikin.Native;

namespace Dikin.Dense;

/// <summary>Whether a back end can run in this process.</summary>
public sealed class BackendInfo
{
    private BackendInfo(Backend backend, string? version, string? path, string? reason) =>
        (Backend, Version, Path, Reason) = (backend, version, path, reason);

    /// <summary>The back end described; never <see cref="Backend.Auto"/>.</summary>
    public Backend Backend { get; }

    /// <summary>Whether it can run.</summary>
    public bool IsAvailable => Reason is null;

    /// <summary>How the library describes itself, or the SIMD width of the managed kernels; null if it is unavailable.</summary>
    public string? Version { get; }

    /// <summary>The native library's file; null if it is managed or unavailable.</summary>
    public string? Path { get; }

    /// <summary>Why it cannot run; null if it can.</summary>
    public string? Reason { get; }

    /// <summary>Describes every back end, loading the native libraries that are in the usual places.</summary>
    public static IReadOnlyList<BackendInfo> FindAll() => [Find(Backend.Managed), Find(Backend.Mkl), Find(Backend.OpenBlas)];

    /// <summary>Describes one back end, loading its library if there is one.</summary>
    /// <param name="backend">The back end. <see cref="Backend.Auto"/> gives the one that it takes for large matrices.</param>
    /// <param name="path">The library's file or folder; null to search the usual places.</param>
    public static BackendInfo Find(Backend backend, string? path = null)
    {
        if (backend == Backend.Auto)
        {
            bool mkl = BlasSearch.IsNamed(Vendor.Mkl, path) || (AutoKernels.MklSuitsProcessor && Find(Backend.Mkl).IsAvailable);
            return Find(mkl ? Backend.Mkl : Backend.Managed, path);
        }

        if (backend == Backend.Managed)
        {
            int bits = Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;
            return new(backend, Vector128.IsHardwareAccelerated ? $"{bits}-bit SIMD" : "no SIMD", null, null);
        }

        (BlasLibrary? library, string? failure) = BlasSearch.Find(NativeKernels.VendorOf(backend), path);
        return new(backend, library?.Version, library?.FindPath(), failure);
    }

    /// <summary>One line: the back end, then its version and file, or the reason why it is unavailable.</summary>
    public override string ToString() =>
        !IsAvailable ? $"{Backend}: not available. {Reason}"
        : Path is null ? $"{Backend}: {Version}"
        : $"{Backend}: {Version} ({Path})";
}
