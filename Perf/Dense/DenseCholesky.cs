using BenchmarkDotNet.Attributes;
using Dikin.Dense;
using Dikin.Tests.Native;

namespace Dikin.Perf.Dense;

/// <summary>Cholesky on each back end, one thread. Each call first copies the lower triangle of the matrix.</summary>
public class DenseCholesky
{
    private DenseKernels? managed, openBlas, mkl;
    private double[] matrix = [], work = [];

    [Params(32, 64, 128, 256, 500, 1000, 2000)]
    public int N { get; set; }

    [GlobalSetup]
    public void Fill()
    {
        var random = new Random(1);
        matrix = [.. Enumerable.Range(0, N * N).Select(at => at % (N + 1) == 0 ? N : random.NextDouble() - 0.5)];
        work = new double[N * N];
    }

    [Benchmark(Baseline = true)]
    public void Managed() => Factor(managed ??= DenseKernels.Create());

    [Benchmark]
    public void OpenBlas() => Factor(openBlas ??= DenseKernels.Create(Backend.OpenBlas));

    [Benchmark]
    public void Mkl() => Factor(mkl ??= DenseKernels.Create(Backend.Mkl, 1, MklFixture.Path));

    private void Factor(DenseKernels kernels)
    {
        for (int j = 0; j < N; j++)
        {
            matrix.AsSpan(j * (N + 1), N - j).CopyTo(work.AsSpan(j * (N + 1)));
        }

        if (!kernels.Cholesky(new MatrixView(work, N, N)))
        {
            throw new InvalidOperationException("The factorization failed.");
        }
    }
}
