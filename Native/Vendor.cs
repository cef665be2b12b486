namespace Dikin.Native;

/// <summary>What sets one native library apart from the other: its names and its homes.</summary>
/// <param name="Name">The name shown to users.</param>
/// <param name="PathVariable">The environment variable that names its file.</param>
/// <param name="VersionExport">The routine that reports its version, which also identifies it.</param>
/// <param name="Advice">How to get it.</param>
internal sealed record Vendor(string Name, string PathVariable, string VersionExport, string Advice)
{
    public static Vendor Mkl { get; } = new(
        "Intel MKL", "DIKIN_MKL_PATH", "MKL_Get_Version_String",
        "Install oneAPI MKL or reference MKL.NET's runtime packages");

    public static Vendor OpenBlas { get; } = new(
        "OpenBLAS", "DIKIN_OPENBLAS_PATH", "openblas_get_config", "Install OpenBLAS with the system's package manager");

    /// <summary>The names that the library's file has on this operating system.</summary>
    public string[] FileNames =>
        OperatingSystem.IsWindows()
            ? Pick(["mkl_rt.dll", "mkl_rt.3.dll", "mkl_rt.2.dll", "mkl_rt.1.dll"], ["libopenblas.dll", "openblas.dll"])
        : OperatingSystem.IsMacOS()
            ? Pick(["libmkl_rt.dylib", "libmkl_rt.2.dylib", "libmkl_rt.1.dylib"], ["libopenblas.dylib", "libopenblas.0.dylib"])
        : Pick(["libmkl_rt.so", "libmkl_rt.so.3", "libmkl_rt.so.2", "libmkl_rt.so.1"], ["libopenblas.so.0", "libopenblas.so"]);

    /// <summary>Where installers put the library, outside the system's search path.</summary>
    public string[] InstallFolders => Pick(
        OperatingSystem.IsWindows()
            ? FoldersOfMkl(Path.Combine(
                Environment.GetFolderPath(Environment.SpecialFolder.ProgramFilesX86), "Intel", "oneAPI", "mkl", "latest"))
            : FoldersOfMkl("/opt/intel/oneapi/mkl/latest"),
        OperatingSystem.IsMacOS() ? ["/opt/homebrew/opt/openblas/lib", "/usr/local/opt/openblas/lib", "/opt/local/lib"]
        : OperatingSystem.IsWindows() ? []
        : ["/opt/OpenBLAS/lib"]);

    /// <summary>The library folders under an MKL root, in the layouts since and before oneAPI 2024.</summary>
    public static string[] FoldersOfMkl(string root) => OperatingSystem.IsWindows()
        ? [Path.Combine(root, "bin"), Path.Combine(root, "redist", "intel64")]
        : [Path.Combine(root, "lib"), Path.Combine(root, "lib", "intel64")];

    /// <summary>Where oneAPI keeps its OpenMP runtime, seen from one of <see cref="FoldersOfMkl"/>.</summary>
    public static string[] FoldersOfCompiler(string mklFolder) => OperatingSystem.IsWindows()
        ? [
            Path.Join(mklFolder, "../../../compiler/latest/bin"),
            Path.Join(mklFolder, "../../../../compiler/latest/windows/redist/intel64_win/compiler"),
        ]
        : [
            Path.Join(mklFolder, "../../../compiler/latest/lib"),
            Path.Join(mklFolder, "../../../../compiler/latest/linux/compiler/lib/intel64_lin"),
        ];

    private string[] Pick(string[] mkl, string[] openBlas) => this == Mkl ? mkl : openBlas;
}
