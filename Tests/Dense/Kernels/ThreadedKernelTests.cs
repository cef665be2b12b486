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
            foreach (Op op in new[] { Op.None, Op.Transpose })
            {
                kernels.SolveLeft(l.View, op, new MatrixView(result, N, N));
                kernels.SolveRight(l.View, op, new MatrixView(result, N, N));
            }

            var product = new double[N * N];
            kernels.Gemm(1, l.View, Op.Transpose, new MatrixView(result, N, N), Op.None, 0, new MatrixView(product, N, N));
            return [.. result.Concat(product).Select(BitConverter.DoubleToInt64Bits)];
        }
    }

    [Test]
    public void ACrewDoesEveryPartOnce()
    {
        var team = new ThreadTeam(threads: 3);
        var counts = new int[7];
        Action<int> count = part => counts[part]++;
        for (int job = 0; job < 7000; job++)
        {
            team.Run(1 + (job % 7), count);
        }

        Assert.That(counts, Is.EqualTo(Enumerable.Range(0, 7).Select(part => 1000 * (7 - part))));
    }

    [Test]
    public void ACrewPassesOnAnExceptionAndGoesOnWorking()
    {
        var team = new ThreadTeam(threads: 2);
        int done = 0;

        Assert.That(() => team.Run(2, _ => throw new InvalidOperationException()), Throws.InvalidOperationException);
        team.Run(2, _ => Interlocked.Increment(ref done));
        Assert.That(done, Is.EqualTo(2));
    }
}
