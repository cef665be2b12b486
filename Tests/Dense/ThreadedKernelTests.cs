using Dikin.Dense;

namespace Dikin.Tests.Dense;

public class ThreadedKernelTests
{
    [Test]
    public void TheBitsDoNotDependOnTheThreadCount()
    {
        const int N = 517;
        Sheet l = Sheet.Factor(new Random(3), N, N);

        Assert.That(Inverse(threads: 2).SequenceEqual(Inverse(threads: 1)));

        long[] Inverse(int threads)
        {
            DenseKernels kernels = DenseKernels.Create(Backend.Managed, threads);
            var result = new double[N * N];
            kernels.Syrk(1, l.View, Op.None, 0, new MatrixView(result, N, N));
            Assert.That(kernels.Cholesky(new MatrixView(result, N, N)));
            Assert.That(result[^1], Is.EqualTo(l[N - 1, N - 1]).Within(1e-12));
            kernels.InvertFromCholesky(new MatrixView(result, N, N));
            Assert.That(result[^1], Is.EqualTo(Math.Pow(l[N - 1, N - 1], -2)).Within(1e-12));
            return Array.ConvertAll(result, BitConverter.DoubleToInt64Bits);
        }
    }
}
