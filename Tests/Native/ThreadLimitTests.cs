using System.Runtime.InteropServices;
using Dikin.Dense;
using Dikin.Native;

namespace Dikin.Tests.Native;

[NonParallelizable]
public unsafe class ThreadLimitTests
{
    [Test]
    public void MklIsLimitedOnTheCallingThreadAlone()
    {
        int Count() => ((delegate* unmanaged[Cdecl]<int>)Libraries.Export(Backend.Mkl, "MKL_Get_Max_Threads"))();
        var setLocal = (delegate* unmanaged[Cdecl]<int, int>)Libraries.Export(Backend.Mkl, "MKL_Set_Num_Threads_Local");
        int usual = Count(), elsewhere = 0, original = setLocal(3);
        using (LimitOf(Backend.Mkl).Hold(1))
        {
            var other = new Thread(() => elsewhere = Count());
            other.Start();
            other.Join();
            Assert.That((Count(), elsewhere), Is.EqualTo((1, usual)));
        }

        Assert.That(setLocal(original), Is.EqualTo(3));
    }

    [Test]
    public void OpenBlasGetsItsCountBackAfterOverlappingCalls()
    {
        var get = (delegate* unmanaged[Cdecl]<int>)Libraries.Export(Backend.OpenBlas, "openblas_get_num_threads");
        var set = (delegate* unmanaged[Cdecl]<int, void>)Libraries.Export(Backend.OpenBlas, "openblas_set_num_threads");
        int original = get();
        set(3);
        ThreadLimit.Scope first = LimitOf(Backend.OpenBlas).Hold(2);
        int alone = get();
        ThreadLimit.Scope second = LimitOf(Backend.OpenBlas).Hold(1);
        first.Dispose();
        int overlapped = get();
        second.Dispose();
        int after = get();
        set(original);
        Assert.That((alone, overlapped, after), Is.EqualTo((2, 1, 3)));
    }

    [TestCase(1, 1, 1)]
    [TestCase(1, 3, 3)]
    [TestCase(2, 3, 2)]
    [TestCase(3, 2, 1)]
    public void AnOpenMpBuildIsLimitedOnEachCallingThread(int first, int second, int granted)
    {
        // Both builds have one name, so the usual one has to be found before this one is loaded.
        const string OpenMpBuild = "/usr/lib/x86_64-linux-gnu/openblas-openmp/libopenblas.so.0";
        Libraries.PathOf(Backend.OpenBlas);
        if (BlasSearch.Find(Vendor.OpenBlas, OpenMpBuild).Library is not BlasLibrary library)
        {
            Assert.Ignore("There is no OpenMP build of OpenBLAS here. Debian's is libopenblas0-openmp.");
            return;
        }

        nint handle = NativeLibrary.Load(OpenMpBuild);
        int Count() => ((delegate* unmanaged[Cdecl]<int>)NativeLibrary.GetExport(handle, "omp_get_max_threads"))();
        int before = Count(), during = 0, after = 0;
        var other = new Thread(() =>
        {
            ((delegate* unmanaged[Cdecl]<int, void>)NativeLibrary.GetExport(handle, "omp_set_num_threads"))(8);
            using (library.Threads.Hold(second))
            {
                during = Count();
            }

            after = Count();
        });
        using (library.Threads.Hold(first))
        {
            other.Start();
            other.Join();
            Assert.That((Count(), during, after), Is.EqualTo((first, granted, 8)));
        }

        Assert.That(Count(), Is.EqualTo(before));
    }

    private static ThreadLimit LimitOf(Backend backend) =>
        BlasSearch.Find(NativeKernels.VendorOf(backend), Libraries.PathOf(backend)).Library!.Threads;
}
