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

    private static ThreadLimit LimitOf(Backend backend) =>
        BlasSearch.Find(NativeKernels.VendorOf(backend), Libraries.PathOf(backend)).Library!.Threads;
}
