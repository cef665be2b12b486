using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;
using Dikin.Tests.Cli;

namespace Dikin.Tests.Native;

/// <summary>
/// Runs the tool, in a process of its own, on a stand-in for MKL's dispatcher that ends the process as that does.
/// </summary>
[Platform("Linux")]
public class StandInTests
{
    private const string Whole = "core intel_thread intel_lp64 def iomp5";

    private const string Source = """
        #define _GNU_SOURCE
        #include <dlfcn.h>
        #include <stdio.h>
        #include <stdlib.h>
        #include <string.h>

        static void need(const char *part) {
            Dl_info self;
            char path[4096];
            dladdr((void *)need, &self);
            snprintf(path, sizeof path, "%.*s/%s", (int)(strrchr(self.dli_fname, '/') - self.dli_fname), self.dli_fname, part);
            if (!dlopen(path, RTLD_LAZY) && !dlopen(part, RTLD_LAZY)) exit(99);
        }

        static void start(void) {
            need("libmkl_core.so.3");
            if (!getenv("MKL_THREADING_LAYER")) need("libiomp5.so");
        }

        int MKL_Set_Threading_Layer(int layer) { return layer; }
        int MKL_Set_Num_Threads_Local(int threads) { return 0; }
        void MKL_Get_Version_String(char *text, int length) { start(); snprintf(text, length, "stand-in"); }
        void dscal_(int *n, double *a, double *x, int *step) { start(); *x *= *a; }
        void dgemm_(void) { exit(99); }
        void dtrsm_(void) { exit(99); }
        """;

    private DirectoryInfo root;

    private string Built => Path.Join(root.FullName, "built.so");

    [OneTimeSetUp]
    public void Build()
    {
        root = Directory.CreateTempSubdirectory("dikin");
        File.WriteAllText(Path.Join(root.FullName, "stand-in.c"), Source);
        try
        {
            using var compiler =
                Process.Start("cc", ["-shared", "-fPIC", "-o", Built, Path.Join(root.FullName, "stand-in.c"), "-ldl"]);
            compiler.WaitForExit();
        }
        catch (Win32Exception)
        {
            Assert.Ignore("The stand-in for MKL needs a C compiler.");
        }
    }

    [OneTimeTearDown]
    public void Remove() => root.Delete(recursive: true);

    [TestCase("core", "MKLROOT", "libmkl_core.so.3 is not in its folder")]
    [TestCase("def", "LD_LIBRARY_PATH", "libmkl_def.so.3 is not in its folder")]
    [TestCase("iomp5", "MKLROOT", "libiomp5.so")]
    public void AMissingPartIsNamedAndTheProcessLives(string part, string variable, string reason)
    {
        string folder = Install(Whole.Replace(part, ""));
        JsonElement info = Info((variable, variable == "MKLROOT" ? Path.GetDirectoryName(folder)! : folder));
        bool supplied = part == "iomp5" && NativeLibrary.TryLoad("libiomp5.so", out _);
        Assert.That(info.GetProperty("backends")[1].GetProperty("reason").GetString(), supplied ? Is.Null : Does.Contain(reason));
    }

    [Test]
    public void AutoTakesAnMklThatItFindsOnlyWhereThatIsFast()
    {
        bool suits = !Vector256.IsHardwareAccelerated
            || (X86Base.IsSupported && File.ReadAllText("/proc/cpuinfo").Contains("GenuineIntel"));
        JsonElement info = Info(("LD_LIBRARY_PATH", Install(Whole)));
        Assert.That(info.GetProperty("backends")[1].GetProperty("path").GetString(), Does.EndWith("/lib/libmkl_rt.so.3"));
        Assert.That(info.GetProperty("autoBackend").GetString(), Is.EqualTo(suits ? "mkl" : "managed"));
    }

    [Test]
    public void AutoTakesANamedMklAnywhereAndTheSequentialLayerNeedsNoRuntime()
    {
        JsonElement info =
            Info(("DIKIN_MKL_PATH", Install("core sequential intel_lp64 def")), ("MKL_THREADING_LAYER", "sequential"));
        Assert.That(info.GetProperty("backends")[1].GetProperty("version").GetString(), Is.EqualTo("stand-in"));
        Assert.That(info.GetProperty("autoBackend").GetString(), Is.EqualTo("mkl"));
    }

    [Test]
    public void AutoRefusesANamedMklThatIsNotWhole() => ToolRun
        .InOwnProcess([("DIKIN_MKL_PATH", Install(""))], "", ToolRun.Words("solve workshop.mps --quiet"))
        .AssertRefused("MKL.NET.linux-x64.b, and both are needed. The path comes from DIKIN_MKL_PATH");

    private static JsonElement Info(params (string, string)[] variables)
    {
        var run = ToolRun.InOwnProcess([("DIKIN_MKL_PATH", ""), ("MKLROOT", ""), .. variables], "", "info", "--json");
        Assert.That(run.Exit, Is.Zero);
        return run.Json;
    }

    /// <summary>A new folder with the dispatcher and some parts, for which any library will do.</summary>
    private string Install(string parts)
    {
        string folder = root.CreateSubdirectory(Path.Join(Path.GetRandomFileName(), "lib")).FullName;
        foreach (string part in $"rt {parts}".Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            File.Copy(Built, Path.Join(folder, part == "iomp5" ? "libiomp5.so" : $"libmkl_{part}.so.3"));
        }

        return folder;
    }
}
