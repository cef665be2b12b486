using Dikin.Dense;
using Dikin.Tests.Dense;

namespace Dikin.Tests.Native;

public class AutoKernelTests
{
    private static readonly int Large = (int)Math.Ceiling(Math.Cbrt(AutoKernels.LargeVolume));

    [Test]
    public void SearchWaitsForALargeOperationAndHappensOnce()
    {
        int searches = 0;
        var kernels = new AutoKernels(DenseKernels.Create(), () =>
        {
            searches++;
            return null;
        });
        Factor(kernels, Large - 1);
        Assert.That(searches, Is.Zero);
        Factor(kernels, Large);
        Factor(kernels, Large);
        Assert.That((searches, kernels.Used), Is.EqualTo((1, Backend.Managed)));
    }

    [Test]
    public void MklTakesOverAtTheLargeSize()
    {
        var kernels = DenseKernels.Create(Backend.Auto, 1, Libraries.PathOf(Backend.Mkl));
        Factor(kernels, Large - 1);
        Assert.That(kernels.Used, Is.EqualTo(Backend.Managed));
        Factor(kernels, Large);
        Assert.That(kernels.Used, Is.EqualTo(Backend.Mkl));
    }

    private static void Factor(DenseKernels kernels, int n)
    {
        Sheet l = Sheet.Factor(new Random(n), n, n), a = l.Times(l.With(Op.Transpose)).Lower();
        Assert.That(kernels.Cholesky(a.View));
        a.ShouldBe(l.Lower());
    }
}
