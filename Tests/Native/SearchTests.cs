using System.Runtime.InteropServices;
using Dikin.Dense;
using Dikin.Native;

namespace Dikin.Tests.Native;

public class SearchTests
{
    private DirectoryInfo folder = null!;

    [SetUp]
    public void CreateFolder() => folder = Directory.CreateTempSubdirectory("dikin");

    [TearDown]
    public void DeleteFolder() => folder.Delete(recursive: true);

    [TestCase(Backend.Mkl, "Math Kernel Library")]
    [TestCase(Backend.OpenBlas, "OpenBLAS")]
    public void LibraryReportsItsVersionAndFile(Backend backend, string version)
    {
        var info = BackendInfo.Find(backend, Libraries.PathOf(backend));
        Assert.That(info.Version, Does.Contain(version));
        Assert.That(info.Reason, Is.Null);
        Assert.That(info.ToString(), Does.Contain(info.Version!).And.Contain(info.Path!));
    }

    [Test]
    public void EveryBackEndIsListedAndManagedIsAlwaysThere()
    {
        var all = BackendInfo.FindAll();
        Assert.That(all.Select(info => info.Backend), Is.EqualTo(new[] { Backend.Managed, Backend.Mkl, Backend.OpenBlas }));
        Assert.That(all[0].IsAvailable);
    }

    [TestCase(Backend.Mkl, "Intel MKL")]
    [TestCase(Backend.Auto, "Intel MKL")]
    [TestCase(Backend.OpenBlas, "OpenBLAS")]
    public void MissingLibraryIsAnErrorNotASubstitute(Backend backend, string name)
    {
        string path = Path.Combine(folder.FullName, "absent.so");
        Assert.That(
            () => DenseKernels.Create(backend, 1, path),
            Throws.TypeOf<BackendUnavailableException>()
                .With.Message.Contains(name).And.Message.Contains($"'{path}' does not exist"));
        Assert.That(BackendInfo.Find(backend, path).IsAvailable, Is.False);
    }

    [Test]
    public void EmptyFolderAndBrokenFileAreNamed()
    {
        Assert.That(BackendInfo.Find(Backend.Mkl, folder.FullName).Reason, Does.Contain("holds none of"));
        string file = Path.Combine(folder.FullName, Vendor.Mkl.FileNames[0]);
        File.WriteAllText(file, "not a library");
        Assert.That(BackendInfo.Find(Backend.Mkl, folder.FullName).Reason, Does.Contain($"'{file}' could not be loaded"));
    }

    [TestCase(Backend.Mkl, Backend.OpenBlas, "is not Intel MKL")]
    [TestCase(Backend.OpenBlas, Backend.Mkl, "is not OpenBLAS")]
    public void OtherVendorsLibraryIsRefused(Backend asked, Backend given, string reason) =>
        Assert.That(BackendInfo.Find(asked, Libraries.PathOf(given)).Reason, Does.Contain(reason));

    [Test]
    public void LibraryWithLongIntegersIsRefused()
    {
        if (!NativeLibrary.TryLoad("libopenblas64.so.0", out nint handle))
        {
            Assert.Ignore("There is no ILP64 OpenBLAS here. Debian's is libopenblas64-0-pthread.");
        }

        SearchResult result = BlasLibrary.Bind(Vendor.OpenBlas, handle, "libopenblas64.so.0");
        Assert.That(result.Library, Is.Null);
        Assert.That(result.Failure, Does.Contain("ILP64"));
    }

    [Test]
    public void LibraryWithOnlySuffixedNamesIsRefused() => Assert.That(
        BlasLibrary.Bind(Vendor.OpenBlas, symbol => symbol.EndsWith("_64_", StringComparison.Ordinal) ? 1 : 0, "suffixed")
            .Failure,
        Does.Contain("ILP64"));

    [TestCase(Backend.Mkl, "DIKIN_MKL_PATH")]
    [TestCase(Backend.OpenBlas, "DIKIN_OPENBLAS_PATH")]
    public void VariableBeatsTheSearchAndAPathBeatsTheVariable(Backend backend, string variable)
    {
        Vendor vendor = NativeKernels.VendorOf(backend);
        string real = Libraries.PathOf(backend), absent = Path.Combine(folder.FullName, "absent.so");
        Assert.That(BlasSearch.Find(vendor, null, name => name == variable ? real : null).Library, Is.Not.Null);
        Assert.That(BlasSearch.Find(vendor, null, name => name == variable ? absent : null).Failure, Does.Contain(variable));
        Assert.That(BlasSearch.Find(vendor, real, name => name == variable ? absent : null).Library, Is.Not.Null);
    }

    [TestCase("lib/libmkl_rt.so.2")]
    [TestCase("lib/intel64/libmkl_rt.so")]
    [Platform("Linux")]
    public void MklIsFoundUnderItsRoot(string place)
    {
        // The loader knows a link for the library that is already loaded.
        string real = Libraries.PathOf(Backend.Mkl), link = Path.Combine(folder.FullName, place);
        Directory.CreateDirectory(Path.GetDirectoryName(link)!);
        File.CreateSymbolicLink(link, real);
        SearchResult result = BlasSearch.Find(Vendor.Mkl, null, name => name == "MKLROOT" ? folder.FullName : null);
        Assert.That(result.Library?.FindPath(), Is.EqualTo(real));
    }
}
